#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The workload code on this machine's own CPUs, where cache misses count.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/bench.sh
. "$SELFTESTS/lib/bench.sh"

small=$(draw_workload clock 1000 10 1) || die "draw_workload failed"
large=$(draw_workload clock 1000000 100000 1)
heap=$(draw_workload heap 1000000 100000 1)
figure "Drawing an I/O natively, 1,000 BSU on 10 GB" "$small" ns
figure "  1,000,000 BSU on 100 TB" "$large" ns
figure "  the same on each of two threads" "$(draw_workload clock 1000000 100000 2)" ns
figure "  the same from a binary heap of timers" "$heap" ns
figure "  the heap against blkgen" "$(calculate "$heap / $large")" times

finish
