#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Every CPU submits flat out for a minute, to a device that never makes a worker sleep. The kernel
# must not complain, and the bytes and summed times of that one interval pass 2^32.
# shellcheck disable=SC2016 # the variables in single quotes are those of jq

# shellcheck source=selftests/lib/kernel.sh
. "${BASH_SOURCE[0]%/*}/../lib/kernel.sh"
# shellcheck source=selftests/lib/disturb.sh
. "$SELFTESTS/lib/disturb.sh"

load_blkgen
disk=''
cpus=$(</sys/devices/system/cpu/online)

idle_ticks() {
	local idle iowait

	read -r _ _ _ _ idle iowait _ </proc/stat
	echo $((idle + iowait))
}

create_null_blk disk irqmode=0 hw_queue_depth=1024 submit_queues="$(nproc)"
set_queue "$disk" scheduler=none
probed=$(block_stat "$disk" read_sectors)
start_run "$disk" --cpus "$cpus" --set plan.interval=1h --set plan.buffers=8MiB \
	--set load.depth=4 --set mix.read=1 --set mix.size=1MiB

idle=$(idle_ticks)
sleep 60
check_between "no CPU is idle: ticks in the minute" 0 60 $(($(idle_ticks) - idle))
blkgen stop >/dev/null
check_ended "stop after a minute of saturation" "blkgen stop"

check_json "the bytes pass 2^32, and are those that the kernel counted" "$results.json" '
	.phases[0] | .bytes > pow(2; 32) and .total_bytes == $sectors * 512' \
	--argjson sectors $(($(block_stat "$disk" read_sectors) - probed))
# Little's law: from one to four I/Os of each worker are in flight at most times.
check_json "the response times sum to more than 2^32 ns, and fit the depth" "$results.json" '
	.phases[0] | .seconds >= 60 and
	(.response_ms.mean * .ios / 1000 / .seconds / $workers | . > 0.25 and . <= 4)' \
	--argjson workers "$(nproc)"
finish
