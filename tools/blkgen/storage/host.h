/* SPDX-License-Identifier: GPL-2.0 */
/* What this machine is, and which of its CPUs should drive the storage. */
#ifndef BLKGEN_HOST_H
#define BLKGEN_HOST_H

#include "blkgen/storage/storage.h"

struct cpu_list {
	uint32_t *cpus; /* the caller frees it */
	unsigned int count;
};

/* Reads a list such as "0,2-5". Refuses a CPU that is not online, or is named twice. */
int cpu_list_parse(const char *text, struct cpu_list *list, struct error *error);
/*
 * Picks up to @wanted online CPUs: on the devices' NUMA node first, spread over their hardware
 * queues, and one to a core before any sibling thread.
 */
void cpu_list_choose(const struct storage *storage, unsigned int wanted, struct cpu_list *list);

/* The "host" object of docs/results-format.md. */
json_t *host_to_json(const struct cpu_list *workers);

#endif
