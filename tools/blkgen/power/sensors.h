/* SPDX-License-Identifier: GPL-2.0 */
/* Reads the power meters and the thermometer of the plan's [power] section beside the phases. */
#ifndef BLKGEN_POWER_SENSORS_H
#define BLKGEN_POWER_SENSORS_H

#include "blkgen/run/run.h"

/* Tries each once, so that no long run starts with one that cannot work. Returns an exit code. */
int sensors_attach(struct run *run);

#endif
