/* SPDX-License-Identifier: GPL-2.0 */
/* The lists of devices in a [storage] section. */
#ifndef BLKGEN_STORAGE_PATHS_H
#define BLKGEN_STORAGE_PATHS_H

#include "blkgen/storage/storage.h"

/*
 * Claims each device of @list, which has commas between its paths, so that they follow those
 * already in @storage. Refuses one that is there already.
 */
int paths_claim(struct storage *storage, const char *list, struct error *error);
bool paths_given(const struct plan *plan);

#endif
