/* SPDX-License-Identifier: GPL-2.0 */
/* The pass over a trace during its replay: it keeps every worker's queue in the module full. */
#ifndef BLKGEN_TRACE_FEED_H
#define BLKGEN_TRACE_FEED_H

#include "blkgen/run/run.h"
#include "blkgen/trace/survey.h"

/* What is to be fed. It must outlive the run. */
struct feed_source {
	struct input input;
	struct fit fit;
	struct survey survey;
	uint8_t streams[TRACE_MAX_UNITS]; /* where each unit's I/O is counted */
	uint64_t origin_ns; /* the timestamp at which the replay starts */
	double speed; /* 0 is flat out */
};

/* When a record with this timestamp is due, from the start of the phase. */
static inline double feed_due_ns(const struct feed_source *source, uint64_t timestamp_ns)
{
	return source->speed ? (timestamp_ns - source->origin_ns) / source->speed : 0;
}

/* Adds the sidecar. */
void feed_begin(struct run *run, struct feed_source *source);

#endif
