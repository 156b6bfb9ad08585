/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BLKGEN_COMMANDS_TRACE_STATS_H
#define BLKGEN_COMMANDS_TRACE_STATS_H

/* "blkgen trace stats". Returns an exit code. */
int trace_stats_command(int argc, char **argv);

#endif
