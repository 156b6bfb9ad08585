#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A trace of 4 KiB random reads, flat out, with the tool that feeds it on the worker's CPU.
#
# vm: --exact
# device: yes

# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"
# shellcheck source=selftests/lib/bench.sh
. "$SELFTESTS/lib/bench.sh"

disk='' floor=''
require_command jq
bench_device disk
floor_iops floor "$disk"

# What is queued before the start is fed for free, so the trace is 15 times as long as that, unless
# the device is too slow for it.
awk -v blocks=$(($(sectors "$disk") / 8)) -v floor="$floor" -v seconds="$BENCH_SECONDS" 'BEGIN {
	records = seconds * (3 * floor < 1000000 ? 3 * floor : 1000000)
	for (i = 0; i < records; i++)
		printf "0,%.0f,4096,R,%d.%06d\n", int(rand() * blocks) * 8, i / 1000, i % 1000 * 1000
}' >"$TMP/reads.spc"

load_blkgen
taskset -c "$BENCH_CPU" blkgen trace replay "$TMP/reads.spc" --device "$disk" --speed max \
	--cpus "$BENCH_CPU" -o "$TMP/run" &>"$TMP/run.log" || die "blkgen failed" "$(<"$TMP/run.log")"
replay=$(blkgen-report "$TMP/run" --format json | jq '.phases[0].iops')
figure "4 KiB random reads, replayed flat out" "$replay" IOPS
figure "  against the floor" "$(calculate "100 * $replay / $floor")" % ">=" 70

finish
