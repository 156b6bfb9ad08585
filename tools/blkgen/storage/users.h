/* SPDX-License-Identifier: GPL-2.0 */
/* Who is using a block device. */
#ifndef BLKGEN_STORAGE_USERS_H
#define BLKGEN_STORAGE_USERS_H

#include <sys/types.h>

#include "blkgen/storage/footprint.h"
#include "lib/util.h"

/*
 * Returns -1, with the user and the remedy in @error, if the device is a member of another, or if
 * any of its bytes are mounted or swapped to. O_EXCL would not say why, and does not see through
 * a loop device or a second path.
 */
int users_check(dev_t number, const struct footprint *footprint, struct error *error);
/* Explains an EBUSY that users_check() did not foresee. Returns -1. */
int users_explain_busy(dev_t number, struct error *error);

#endif
