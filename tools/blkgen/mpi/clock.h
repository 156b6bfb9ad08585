/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How far another host's monotonic clock is ahead of the leader's. No message arrives before it
 * was sent, so one in each direction bounds the offset on both sides, whatever the network does.
 * The quickest in each direction give the tightest bounds.
 */
#ifndef BLKGEN_MPI_CLOCK_H
#define BLKGEN_MPI_CLOCK_H

#include <stdlib.h>
#include <sys/param.h>

#include "lib/util.h"

#define CLOCK_ROUND_TRIPS 32

/* Zeroed for the leader itself. */
struct clock {
	int64_t offset_ns;
	uint64_t uncertainty_ns;
	/* The comparison under way. */
	unsigned int trips_left;
	int64_t least_ns, most_ns;
};

static inline void clock_begin(struct clock *clock)
{
	clock->trips_left = CLOCK_ROUND_TRIPS;
	clock->least_ns = INT64_MIN;
	clock->most_ns = INT64_MAX;
}

/* Each time is that of a message's arrival less that of its departure, as the two clocks read. */
static inline void clock_add_trip(struct clock *clock, int64_t there_ns, int64_t back_ns)
{
	clock->most_ns = MIN(clock->most_ns, there_ns);
	clock->least_ns = MAX(clock->least_ns, -back_ns);
	if (--clock->trips_left)
		return;
	clock->offset_ns = clock->least_ns + (clock->most_ns - clock->least_ns) / 2;
	clock->uncertainty_ns = DIV_ROUND_UP(llabs(clock->most_ns - clock->least_ns), 2);
}

#endif
