#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# How well blkgen keeps time: the load delivered, what it adds to a response time, and its cost
# when there is little to do.
#
# vm: --exact

# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"
# shellcheck source=selftests/lib/bench.sh
. "$SELFTESTS/lib/bench.sh"

disk='' ios=''
require_command jq
bench_device disk
load_blkgen

# offer IOPS SECONDS
offer() {
	printf '[plan]\ninterval = 60s\n[phase reads]\nworkload = reads\niops = %s\nmeasure = %ss\n' \
		"$1" "$2" >"$TMP/plan.ini"
	printf '[stream random]\nworkload = reads\n' >>"$TMP/plan.ini"
	blkgen_figure ios '.phases[0].ios' "$TMP/plan.ini" --device "$disk" --seed 1
}

reported() {
	blkgen-report "$TMP/run" --format json | jq ".phases[0] | $1"
}

# bias IOPS SECONDS: the target is 0.1%, or three standard deviations of a Poisson count.
bias() {
	local offered=$(($1 * $2))

	offer "$1" "$2"
	figure "Delivered against $1 IOPS offered, off by" \
		"$(calculate "100 * sqrt(($ios / $offered - 1) ^ 2)")" % "<=" \
		"$(calculate "int(1000 * ($offered > 9e6 ? 0.1 : 300 / sqrt($offered))) / 1000")"
}

bias 50 2000
bias 1000 100
figure "  response time of a device that answers at once" "$(reported '.response_ms.mean * 1000')" \
	us "<=" 2
figure "  the worker's share of its CPU" \
	"$(reported '.workers[0] | 100 * (.busy_share + .spin_share)')" % "<=" 5
bias 100000 4
bias 300000 10

finish
