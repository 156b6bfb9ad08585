/* SPDX-License-Identifier: GPL-2.0 */
/* Digests of a few blocks of every volume, for one host to take and another to check. */
#ifndef BLKGEN_MPI_SAMPLES_H
#define BLKGEN_MPI_SAMPLES_H

#include "blkgen/node/node.h"

#define SAMPLES_PER_VOLUME 3
#define SAMPLE_DIGEST_BYTES 16

struct sample {
	uint32_t device, bytes;
	uint64_t offset;
	unsigned char digest[SAMPLE_DIGEST_BYTES];
};

struct samples {
	bool nonces; /* the leader has just written these blocks */
	uint32_t count;
	struct sample samples[BLKGEN_MAX_VOLUMES * SAMPLES_PER_VOLUME];
};

/* Picks @per_volume blocks of each volume, evenly from its first to its last. */
void samples_place(struct samples *samples, const struct storage *storage, unsigned int per_volume);
/* Reads the blocks, and fills in their digests. */
int samples_take(struct samples *samples, const struct storage *storage, struct error *error);
/* Reads the blocks, and fails if any has another digest. */
int samples_check(const struct samples *samples, const struct storage *storage,
		  struct error *error);

/* A zeroed buffer for direct I/O. */
void *sample_buffer(const struct sample *sample);
int sample_read(const struct sample *sample, const struct storage *storage, void *buffer,
		struct error *error);
int sample_write(const struct sample *sample, const struct storage *storage, const void *buffer,
		 struct error *error);
void sample_digest(struct sample *sample, const void *buffer);

#endif
