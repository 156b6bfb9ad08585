#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A sweep from an rc file against the kernel's counters.

# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"

require_command jq
require_cpus 2
load_blkgen
first='' second=''
create_null_blk first irqmode=0
create_null_blk second irqmode=0
cd "$TMP" || die "no folder"

ios() {
	echo $(($(block_stat "$first" read_ios write_ios) + $(block_stat "$second" read_ios write_ios)))
}

printf '[stream random]\nworkload = mix\nread = 70%%\n' >mix.ini
printf 'LOAD=200\nINCR_LOAD=200\nNUM_RUNS=10\nWARMUP_TIME=1\nRUNTIME=4\n' >sweep.rc
storage=(--asu1 "$first,$second" --plan mix.ini --yes)

echo "PROCS=$(($(nproc) + 1))" | cat sweep.rc - >many.rc
check_exit "more workers than CPUs are refused" 2 blkgen sweep "${storage[@]}" -o many --rc many.rc
check_contains "with the reason" "each on its own CPU" "$STDERR"

echo PROCS=2 >>sweep.rc
# Looking for signatures reads the devices, and --force leaves that out.
before=$(ios)
check_exit "a sweep runs" 0 \
	blkgen sweep "${storage[@]}" -o swept --rc sweep.rc --time-scale 0.1 --force
check_contains "and states its result" "IOPS with an overall response time of" "$STDOUT"
counted=$(($(ios) - before))
blkgen-report swept --format json >report.json
check_equal "the kernel counted the same I/O" "$counted" \
	"$(jq '[.phases[].total_ios] | add' report.json)"
check_equal "ten points ran, each with PROCS workers" "[2,2,2,2,2,2,2,2,2,2]" \
	"$(jq -c '[.phases[].workers | length]' report.json)"
check_equal "they were evenly spaced and unbroken" '["pass","pass"]' \
	"$(jq -c '[.checks[] | select(.rule | test("sweep-(spacing|durations)")).result]' report.json)"

finish
