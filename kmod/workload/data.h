/* SPDX-License-Identifier: GPL-2.0 */
/* What blkgen writes. None of it compresses, and no two blocks of it are equal. */
#ifndef BLKGEN_DATA_H
#define BLKGEN_DATA_H

#include "random.h"
#include "uapi/blkgen.h"

#define BLKGEN_BLOCK_BYTES 4096
#define BLKGEN_BLOCK_WORDS (BLKGEN_BLOCK_BYTES / 8)

void blkgen_data_randomise(__le64 *words, size_t count, u64 *random);

/* The second word of a stamp. It lets a verifier tell a stamped block from a corrupt one. */
static inline u64 blkgen_stamp_seal(u64 stamp)
{
	return ~stamp * 0xd6e8feb86659fd93ULL;
}

/* Makes a block of random bytes differ from all that it was before, at the cost of two stores. */
static inline void blkgen_data_stamp(__le64 *block, u64 *serial)
{
	*serial += BLKGEN_GOLDEN_GAMMA;
	block[0] = cpu_to_le64(*serial);
	block[1] = cpu_to_le64(blkgen_stamp_seal(*serial));
}

/* What a self-describing block says of itself. */
struct blkgen_label {
	u64 run_id;
	u64 sector;
	u32 unit;
	u32 pattern;
	u32 generation;
};

void blkgen_block_write(__le64 *block, const struct blkgen_label *label);

/* Says how @block differs from the one @expected. @found is valid for a misplaced block. */
enum blkgen_fault blkgen_block_check(const __le64 *block, const struct blkgen_label *expected,
				     struct blkgen_label *found);

#endif
