/* SPDX-License-Identifier: GPL-2.0 */
/* Where a device's bytes really lie, through partitions, loop devices, dm and multiple paths. */
#ifndef BLKGEN_STORAGE_FOOTPRINT_H
#define BLKGEN_STORAGE_FOOTPRINT_H

#include <sys/types.h>

struct footprint;

struct footprint *footprint_read(dev_t number);
void footprint_free(struct footprint *footprint);
/* Names a device, file or WWID of which both cover a byte, or returns NULL. @a owns the text. */
const char *footprint_overlap(const struct footprint *a, const struct footprint *b);

#endif
