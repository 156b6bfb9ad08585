/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a worker waits. Deadlines are absolute, so a late wake-up never shifts later arrivals.
 * Any wait may end early; the caller looks at the clock again.
 */
#ifndef BLKGEN_PACE_H
#define BLKGEN_PACE_H

#include <linux/types.h>

struct blkgen_worker;

struct blkgen_pace {
	u32 lead_ns; /* how early to wake for an arrival; learnt from how late the timer is */
	u64 spin_ns;
	u64 starved_ns;
};

/* Waits for @deadline_ns, roughly, for a poke, and if @for_completion for that too. */
void blkgen_wait(struct blkgen_worker *worker, u64 deadline_ns, bool for_completion);
/* Sleeps while @due_ns is far, and spins when it is near. */
void blkgen_wait_for_arrival(struct blkgen_worker *worker, u64 now_ns, u64 due_ns);

#endif
