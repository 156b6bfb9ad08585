/* SPDX-License-Identifier: GPL-2.0 */
/* Laying the units of a trace out on devices. Units that share a device lie side by side. */
#ifndef BLKGEN_TRACE_PLACE_H
#define BLKGEN_TRACE_PLACE_H

#include "blkgen/storage/storage.h"
#include "blkgen/trace/survey.h"

struct unit_map {
	char *paths[TRACE_MAX_UNITS]; /* from --map */
	const char *rest; /* for every other unit, or NULL */
	bool wrap;
};

/* Claims the devices and gives each unit that has I/O a volume. Returns as storage.h says. */
int place_units(struct storage *storage, const struct unit_map *map, const struct survey *survey,
		struct error *error);
/* Lays the units out on the claimed devices; unit number U goes on device @devices[U]. */
int place_on_devices(struct storage *storage, const unsigned int *devices, bool wrap,
		     const struct survey *survey, struct error *error);
/* What one device with 512-byte blocks must hold to take all the units. */
uint64_t place_needed_bytes(const struct survey *survey);

#endif
