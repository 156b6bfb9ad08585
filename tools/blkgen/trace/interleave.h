/* SPDX-License-Identifier: GPL-2.0 */
/* The captured I/Os of several workers as one sequence in order of time, in bounded memory. */
#ifndef BLKGEN_TRACE_INTERLEAVE_H
#define BLKGEN_TRACE_INTERLEAVE_H

#include "blkgen/module/module.h"

/* As module_captured(): some of @worker's next records, and a time that no later one precedes. */
typedef int interleave_fetch(void *context, uint32_t worker, struct module_records *records,
			     uint64_t *horizon_ns, struct error *error);

struct interleave;

struct interleave *interleave_new(unsigned int nr_workers, interleave_fetch *fetch, void *context);
void interleave_free(struct interleave *workers);

/*
 * Returns 1 and the next record, or -1. Returns 0 if the next is not before @until_ns, or if a
 * worker may still have an earlier one to come. An @until_ns of UINT64_MAX waits for no worker.
 */
int interleave_next(struct interleave *workers, uint64_t until_ns, struct blkgen_captured *record,
		    struct error *error);

#endif
