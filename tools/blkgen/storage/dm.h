/* SPDX-License-Identifier: GPL-2.0 */
/* The tables of device-mapper devices. */
#ifndef BLKGEN_STORAGE_DM_H
#define BLKGEN_STORAGE_DM_H

#include <sys/types.h>

#include "lib/util.h"

/* @bytes from @start of a dm device lie at @offset of the device @below. */
struct dm_mapping {
	uint64_t start, bytes;
	dev_t below;
	uint64_t offset;
	unsigned int stripes; /* above 1, @below holds only its share of @bytes, interleaved */
};

/*
 * Returns how many mappings it put in @mappings, which the caller frees. It leaves out targets
 * that place their data themselves, such as thin and raid.
 */
unsigned int dm_read_mappings(dev_t number, struct dm_mapping **mappings);

#endif
