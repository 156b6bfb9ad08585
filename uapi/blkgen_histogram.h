/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* The two scales on which blkgen counts times. Stored results depend on both. */
#ifndef _UAPI_BLKGEN_HISTOGRAM_H
#define _UAPI_BLKGEN_HISTOGRAM_H

#include <linux/types.h>

/* The fine scale: 32 bins to each power of two, from 1 ns to 18 minutes. */
#define BLKGEN_BIN_BITS 5
#define BLKGEN_BINS 1152

static inline unsigned int blkgen_bin(__u64 ns)
{
	unsigned int shift = 63 - BLKGEN_BIN_BITS - __builtin_clzll(ns | 1 << BLKGEN_BIN_BITS);
	unsigned int bin = (shift << BLKGEN_BIN_BITS) + (unsigned int)(ns >> shift);

	return bin < BLKGEN_BINS ? bin : BLKGEN_BINS - 1;
}

/* The shortest time that falls into @bin. */
static inline __u64 blkgen_bin_start(unsigned int bin)
{
	unsigned int shift = bin >> BLKGEN_BIN_BITS;

	if (shift)
		shift--;
	return (__u64)(bin - (shift << BLKGEN_BIN_BITS)) << shift;
}

/* The coarse scale: 24 ranges, each of which includes its upper limit. */
#define BLKGEN_RANGES 24

/* The upper limit of @range. The last range has none. */
static inline __u64 blkgen_range_limit(unsigned int range)
{
	if (range < 8)
		return (range + 1) * 250000ULL;
	if (range < 14)
		return (range - 3) * 500000ULL;
	if (range < 19)
		return (range - 8) * 1000000ULL;
	return range < 23 ? (range - 16) * 5000000ULL : ~0ULL;
}

static inline unsigned int blkgen_range(__u64 ns)
{
	__u32 below = (__u32)ns - 1;

	if (ns <= 250000)
		return 0;
	if (ns <= 2000000)
		return below / 250000;
	if (ns <= 5000000)
		return below / 500000 + 4;
	if (ns <= 10000000)
		return below / 1000000 + 9;
	return ns <= 30000000 ? below / 5000000 + 17 : 23;
}

#endif
