#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Two workers against one, on two emulated CPUs that really run side by side. This takes the
# host's time, which is noisy: each figure is the best of three runs, taken in turns.
#
# vm: --cpus 2

# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"
# shellcheck source=selftests/lib/bench.sh
. "$SELFTESTS/lib/bench.sh"

disk='' iops=''
best=(0 0)
require_command jq
require_cpus 2
create_null_blk disk size=256000 irqmode=0 submit_queues=2
set_queue "$disk" scheduler=none iostats=0 nomerges=2 wbt_lat_usec=0
load_blkgen

printf '[phase mix]\ndepth = 32\ninstances = 1000\nstartup = 1s\nmeasure = 3s\n' >"$TMP/plan.ini"
for _ in 1 2 3; do
	for last in 0 1; do
		BENCH_CPU=0-$last blkgen_figure iops '.phases[0].iops | floor' "$TMP/plan.ini" \
			--device "$disk" --yes
		((iops <= best[last])) || best[last]=$iops
	done
done
figure "SPC-1 mix in real time, two workers against one" \
	"$(calculate "${best[1]} / ${best[0]}")" times ">=" 1.8

finish
