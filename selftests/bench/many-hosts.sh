#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What rank 0 spends on 64 hosts that report 30 million IOPS, with 5 workers each. The intervals are
# simulated; all from there to the results file is real. Two runs that differ only in the number
# of intervals separate the cost of an interval from that of waiting.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/bench.sh
. "$SELFTESTS/lib/bench.sh"
# shellcheck source=selftests/mpi/mpi.sh
. "$SELFTESTS/mpi/mpi.sh"

RANKS=64
WATCH_SECONDS=10

# The CPU time of all threads of a process, in nanoseconds.
cpu_ns() {
	awk '{ sum += $1 } END { printf "%.0f\n", sum }' /proc/"$1"/task/*/schedstat
}

# Sets "leader" and "follower" to their shares of a CPU while the load runs. watch INTERVAL
watch() {
	local results=$TMP/$1 launcher pids before start seconds

	printf '%s\n' "[plan]" "interval = $1" "[phase warm]" "bsu = 600000" "measure = 1s" \
		"[phase load]" "bsu = 600000" "measure = $((WATCH_SECONDS + 6))s" >"$TMP/plan.ini"
	SIMULATED_CPUS=5 BLKGEN_TIMEOUT=60s "${MPIEXEC[@]}" -n $RANKS \
		simulated-mpi run "$TMP/plan.ini" -o "$results" &>"$TMP/log" &
	launcher=$!
	wait_for 600 has_intervals "$results" 1 || die "the run did not start" "$(<"$TMP/log")"
	pids=("$(rank_pid $launcher 0)" "$(rank_pid $launcher 1)")

	before=("$(cpu_ns "${pids[0]}")" "$(cpu_ns "${pids[1]}")") start=$EPOCHREALTIME
	sleep $WATCH_SECONDS
	seconds=$(calculate "$EPOCHREALTIME - $start")
	leader=$(calculate "($(cpu_ns "${pids[0]}") - ${before[0]}) / 1e9 / $seconds")
	follower=$(calculate "($(cpu_ns "${pids[1]}") - ${before[1]}) / 1e9 / $seconds")
	wait $launcher || die "the run failed" "$(<"$TMP/log")"
}

watch 60s
waiting=$leader
figure "64 hosts: rank 0 between intervals" "$(calculate "100 * $leader")" "% of a CPU" "<=" 5
figure "  another rank" "$(calculate "100 * $follower")" "% of a CPU" "<=" 1

watch 100ms
figure "  rank 0, for each interval" "$(calculate "($leader - $waiting) * 100")" ms
figure "  as a share of a 1 s interval" "$(calculate "($leader - $waiting) * 10")" % "<=" 5
figure "  results for each interval" "$(grep '^{"type":"interval".*"measure"' \
	"$TMP/100ms/results.jsonl" | awk '{ bytes += length + 1 } END { print bytes / NR / 1000 }')" kB
figure "  IOPS in the report, of 30 million" \
	"$(blkgen-report "$TMP/100ms" --format json | jq '.phases[1].iops / 1e6')" million ">=" 30

finish
