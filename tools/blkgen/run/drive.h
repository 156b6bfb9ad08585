/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BLKGEN_RUN_DRIVE_H
#define BLKGEN_RUN_DRIVE_H

#include "blkgen/run/run.h"

/* Records that @phase begins, and gives it its place in run->totals. */
void drive_announce(struct run *run, const struct plan_phase *phase);
/* Runs run->job, compiled from @phases, and records it. The first phase has been announced. */
void drive_job(struct run *run, const struct plan_phase *phases);

#endif
