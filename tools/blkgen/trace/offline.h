/* SPDX-License-Identifier: GPL-2.0 */
/* A workload drawn in userspace, by the very code that the module runs. */
#ifndef BLKGEN_TRACE_OFFLINE_H
#define BLKGEN_TRACE_OFFLINE_H

#include "blkgen/node/job.h"

/* The streams that the workers share. */
struct offline_workload {
	struct blkgen_load load;
	unsigned int nr_streams;
	struct blkgen_stream streams[BLKGEN_MAX_STREAMS];
};

struct offline_worker {
	struct blkgen_generator generator;
	struct blkgen_io ios[BLKGEN_BATCH];
	unsigned int next;
};

/* Adds a stream over a unit of @sectors to the workload and to its load. */
int offline_add_stream(struct offline_workload *workload, const struct blkgen_stream_spec *spec,
		       uint64_t sectors, struct error *error);
void offline_workload_free(struct offline_workload *workload);

/* Worker @index of @workers, which must have a share of the load. Its time starts at 0. */
struct offline_worker *offline_worker_new(const struct offline_workload *workload,
					  unsigned int index, unsigned int workers);
void offline_worker_free(struct offline_worker *worker);

static inline const struct blkgen_io *offline_next(struct offline_worker *worker)
{
	struct blkgen_io *io = &worker->ios[worker->next++ % BLKGEN_BATCH];

	if (io == worker->ios)
		blkgen_generate(&worker->generator, worker->ios);
	blkgen_generator_finish(&worker->generator, io);
	return io;
}

#endif
