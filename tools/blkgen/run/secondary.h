/* SPDX-License-Identifier: GPL-2.0 */
/* Verifying on a replica: the secondary's devices stand in for the run's, one for one. */
#ifndef BLKGEN_RUN_SECONDARY_H
#define BLKGEN_RUN_SECONDARY_H

#include "blkgen/run/run.h"

/* What can be known before the secondary is readable. Returns an exit code. */
int secondary_check(struct run *run);
/* Does @phase need other devices than those that are claimed? */
bool secondary_must_switch(const struct run *run, const struct plan_phase *phase);
/* Claims those, or fails the run. */
void secondary_switch(struct run *run, const struct plan_phase *phase);

#endif
