/* SPDX-License-Identifier: GPL-2.0 */
/* Where each host stands in a job, and the one status that all of them amount to. */
#ifndef BLKGEN_MPI_STANDING_H
#define BLKGEN_MPI_STANDING_H

#include "blkgen/module/module.h"

/* Zeroed for a host that has not reported yet. Times are on the leader's clock. */
struct standing {
	struct module_status latest;
	struct module_status earlier, recent; /* the rates are taken from the first of these on */
	uint64_t ios, bytes, response_ns; /* as last estimated */
};

/* @status is from a host whose clock is @offset_ns ahead. */
void standing_update(struct standing *standing, const struct module_status *status,
		     int64_t offset_ns);
/* Takes the job for finished on this host. */
void standing_close(struct standing *standing);
/* Returns the host that has the oldest I/O in flight, or else flushes. Host 0 must have reported. */
unsigned int standings_add_up(struct standing *standings, unsigned int count, uint64_t now_ns,
			      struct module_status *sum);

#endif
