/* SPDX-License-Identifier: GPL-2.0 */
/*
 * SplitMix64 (Steele, Lea and Flood, 2014): one word of state, and the same numbers on every
 * kernel and in userspace. Blocks on disk are checked against it, so it must never change.
 */
#ifndef BLKGEN_RANDOM_H
#define BLKGEN_RANDOM_H

#include "portable.h"

#define BLKGEN_GOLDEN_GAMMA 0x9e3779b97f4a7c15ULL

/* A bijection in which every input bit affects every output bit. */
static inline u64 blkgen_mix(u64 value)
{
	value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9ULL;
	value = (value ^ value >> 27) * 0x94d049bb133111ebULL;
	return value ^ value >> 31;
}

static inline u64 blkgen_random(u64 *state)
{
	return blkgen_mix(*state += BLKGEN_GOLDEN_GAMMA);
}

/* Uniform from 0 to @bound - 1, without a division. */
static inline u64 blkgen_random_below(u64 *state, u64 bound)
{
	return mul_u64_u64_shr(blkgen_random(state), bound, 64);
}

/* The seed of child number @index, unrelated to its parent's and to its siblings'. */
static inline u64 blkgen_derive(u64 seed, u64 index)
{
	return blkgen_mix(blkgen_mix(seed + BLKGEN_GOLDEN_GAMMA) + index);
}

#endif
