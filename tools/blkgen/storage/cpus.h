/* SPDX-License-Identifier: GPL-2.0 */
/* The choice of CPUs for the workers. */
#ifndef BLKGEN_STORAGE_CPUS_H
#define BLKGEN_STORAGE_CPUS_H

#include "blkgen/storage/host.h"

#define MAX_CPUS 8192 /* the kernel's own limit */

/* cpu_list_choose(), among the CPUs that are true in @allowed. */
void cpu_list_choose_among(const struct storage *storage, const bool allowed[MAX_CPUS],
			   unsigned int wanted, struct cpu_list *list);

#endif
