/* SPDX-License-Identifier: GPL-2.0 */
/* One worker's share of a workload, as a sequence of I/Os at a constant cost each. */
#ifndef BLKGEN_GENERATOR_H
#define BLKGEN_GENERATOR_H

#include "arrivals.h"
#include "walk.h"

/* I/Os drawn at a time. It decides the order of the draws, and so what a seed yields. */
#define BLKGEN_BATCH 32

/* What all workers together offer in one phase. */
struct blkgen_load {
	u64 streams; /* a bit for each */
	u64 seed;
	u64 milli_iops; /* 0 in a closed loop */
	u32 instances; /* of each stream */
};

struct blkgen_generator {
	/* The owner sets these two, once. Instances carry on from phase to phase. */
	const struct blkgen_stream *streams;
	union blkgen_instance *instances[BLKGEN_MAX_STREAMS]; /* for the streams that have state */

	/* Apart, so that a seed gives the same arrivals, streams and sizes on any storage. */
	u64 random, address_random;
	u32 nr_instances;
	struct blkgen_arrivals arrivals;
	u8 chosen[BLKGEN_MAX_STREAMS]; /* from a choice to the stream's number */
	struct blkgen_choice choice;
};

/* Instances are dealt out in turn: a worker's instance i is number i * workers + worker. */
static inline u32 blkgen_share(u32 instances, u32 worker, u32 workers)
{
	return (instances + workers - 1 - worker) / workers;
}

/* Begins a phase at @start_ns. Returns false if this worker has no part in it. */
bool blkgen_generator_start(struct blkgen_generator *generator, const struct blkgen_load *load,
			    u32 worker, u32 workers, u32 lane, u64 start_ns);

/* Draws the next BLKGEN_BATCH I/Os. Pass each, in order, to blkgen_generator_finish(). */
void blkgen_generate(struct blkgen_generator *generator, struct blkgen_io *ios);

static inline void blkgen_generator_finish(struct blkgen_generator *generator, struct blkgen_io *io)
{
	if (io->walk_rule)
		blkgen_walk_finish(&generator->streams[io->stream],
				   &generator->instances[io->stream][io->instance], io);
}

#endif
