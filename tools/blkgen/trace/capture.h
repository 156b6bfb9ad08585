/* SPDX-License-Identifier: GPL-2.0 */
/* "run --trace": every I/O that the module issues, as a line of an SPC trace. */
#ifndef BLKGEN_TRACE_CAPTURE_H
#define BLKGEN_TRACE_CAPTURE_H

#include "blkgen/run/run.h"

/* Both return -1 with the cause in run->cause. The first changes nothing. */
int capture_check(struct run *run);
/* Opens the file and adds the sidecar, once the results have been created. */
int capture_begin(struct run *run);

#endif
