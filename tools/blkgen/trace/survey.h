/* SPDX-License-Identifier: GPL-2.0 */
/* The pass over a trace before its replay: what it needs, and what will be done with it. */
#ifndef BLKGEN_TRACE_SURVEY_H
#define BLKGEN_TRACE_SURVEY_H

#include "blkgen/trace/fit.h"
#include "blkgen/trace/input.h"

struct survey_unit {
	uint64_t requests[2]; /* reads and writes */
	uint64_t end_sector; /* of the highest record, before any wrapping */
	uint32_t max_sectors; /* of a request */
};

struct survey {
	struct trace_counts counts;
	uint64_t bytes; /* as the trace gives them */
	uint64_t first_ns, last_ns;
	uint64_t zero_length, unaligned, split, wrapped; /* records */
	uint64_t requests[2], request_bytes; /* as they will be issued */
	struct survey_unit units[TRACE_MAX_UNITS];
};

/* Prints the reader's warnings if @warn is set. */
int survey_trace(struct survey *survey, struct input *input, const struct fit *fit, bool warn,
		 struct error *error);

#endif
