/* SPDX-License-Identifier: GPL-2.0 */
/* The lists of devices in a [storage] section. */
#ifndef BLKGEN_STORAGE_PATHS_H
#define BLKGEN_STORAGE_PATHS_H

#include "blkgen/storage/storage.h"

/*
 * Claims each device of @list, which has commas between its paths, so that they follow those
 * already in @storage. Refuses one that is there already. @flag names the list in messages.
 */
int paths_claim(struct storage *storage, const char *list, const char *flag, struct error *error);
/* Refuses a plan that has both "device" and an ASU's list. Returns 0 or -1. */
int paths_check_form(const struct plan *plan, struct error *error);
bool paths_given(const struct plan *plan);
/* "--asu1" for 0. */
const char *paths_asu_flag(unsigned int asu);

#endif
