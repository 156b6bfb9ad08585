#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A worker too busy to sleep gives way at once to the kworker that completes its I/O on a loop
# device. Otherwise that one's wait for the CPU would pass for the device's response time.

# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"

require_command jq
instant='' loop=''
load_blkgen
create_null_blk instant irqmode=0
create_loop loop 16M
set_queue "$instant" scheduler=none
set_queue "$loop" scheduler=none

cat >"$TMP/plan.ini" <<'PLAN'
[phase busy]
workload = both
iops = 250000
measure = 200ms

[stream instant]
workload = both
asu = 1
intensity = 1000

[stream loop]
workload = both
asu = 2
PLAN
check_exit "the run succeeds" 0 blkgen run "$TMP/plan.ini" --asu1 "$instant" --asu2 "$loop" \
	--cpus 0 --seed 1 -o "$TMP/run"
check_between "the loop device answers in tens of microseconds" 0.001 0.05 \
	"$(blkgen-report "$TMP/run" --format json | jq '.phases[0].streams[1].mean_ms')"

finish
