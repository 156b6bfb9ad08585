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

intervals() {
	grep -c '^{"type":"interval"' "$1/results.jsonl"
}

# While the load runs, sets "leader" and "follower" to their shares of a CPU, and "rate" to the
# intervals recorded each second. watch INTERVAL
watch() {
	local results=$TMP/$1 launcher pids before after seconds

	printf '%s\n' "[plan]" "interval = $1" "[phase load]" "bsu = 600000" "startup = 1s" \
		"measure = 10min" "until = cat '$TMP/watched'" >"$TMP/plan.ini"
	SIMULATED_CPUS=5 BLKGEN_TIMEOUT=60s "${MPIEXEC[@]}" -n $RANKS \
		simulated-mpi run "$TMP/plan.ini" -o "$results" &>"$TMP/log" &
	launcher=$!
	wait_for 600 has_intervals "$results" 1 || die "the run did not start" "$(<"$TMP/log")"
	pids=("$(rank_pid $launcher 0)" "$(rank_pid $launcher 1)")

	before=("$(cpu_ns "${pids[0]}")" "$(cpu_ns "${pids[1]}")" "$(intervals "$results")"
		"$EPOCHREALTIME")
	sleep $WATCH_SECONDS
	after=("$(cpu_ns "${pids[0]}")" "$(cpu_ns "${pids[1]}")" "$(intervals "$results")"
		"$EPOCHREALTIME")
	: >"$TMP/watched"
	wait $launcher || die "the run failed" "$(<"$TMP/log")"

	seconds=$(calculate "${after[3]} - ${before[3]}")
	leader=$(calculate "(${after[0]} - ${before[0]}) / 1e9 / $seconds")
	follower=$(calculate "(${after[1]} - ${before[1]}) / 1e9 / $seconds")
	rate=$(calculate "(${after[2]} - ${before[2]}) / $seconds")
}

mkfifo "$TMP/watched"
watch 60s
waiting=$leader
figure "64 hosts: rank 0 between intervals" "$(calculate "100 * $leader")" "% of a CPU" "<=" 5
figure "  another rank" "$(calculate "100 * $follower")" "% of a CPU" "<=" 1

watch 100ms
each=$(calculate "($leader - $waiting) / $rate")
figure "  rank 0, for each interval" "$(calculate "1000 * $each")" ms
figure "  as a share of a 1 s interval" "$(calculate "100 * $each")" % "<=" 5
figure "  results for each interval" "$(grep '^{"type":"interval".*"measure"' \
	"$TMP/100ms/results.jsonl" | awk '{ bytes += length + 1 } END { print bytes / NR / 1000 }')" kB
figure "  IOPS in the report, of 30 million" \
	"$(blkgen-report "$TMP/100ms" --format json | jq '.phases[0].iops / 1e6')" million ">=" 29.9

finish
