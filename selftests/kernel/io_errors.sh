#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A failed I/O is counted, listed with its place and errno, and never given a response time.
# shellcheck disable=SC2016 # the variables in single quotes are those of jq

# shellcheck source=selftests/lib/kernel.sh
. "${BASH_SOURCE[0]%/*}/../lib/kernel.sh"
# shellcheck source=selftests/lib/disturb.sh
. "$SELFTESTS/lib/disturb.sh"

load_blkgen
disk='' lower=''
MIB=2048

# failing_run DEVICE [OPTION]...
failing_run() {
	new_run
	run_status=0
	"${run_command[@]}" --device "$@" --set load.until= >"$results.out" 2>"$results.err" ||
		run_status=$?
	reduce
}

# Bad from 32 to 40 MiB of 64.
create_bad_patch() {
	create_null_blk lower
	create_dm disk "0 $((32 * MIB)) linear $lower 0
		$((32 * MIB)) $((8 * MIB)) error
		$((40 * MIB)) $((24 * MIB)) linear $lower $((40 * MIB))"
}

test_stop() {
	create_bad_patch
	failing_run "$disk"
	check_equal "a failed I/O ends an hour's run with exit 1" 1 "$run_status"
	check_json "the summary is JSON, and gives the place and errno" "$results.out" '
		.status == "failed" and .phases[0].failed_ios > 0 and
		(.cause | test("failed at byte [0-9]+ of " + $disk + ".*errno 5"))' --arg disk "$disk"
	check_json "the report fails its check" "$results.json" '
		(.complete | not) and any(.checks[]; .rule == "failed-io" and .result == "fail")'
}

test_continue() {
	local completed

	create_bad_patch
	failing_run "$disk" --set plan.on_error=continue --set load.iops=1000 --set load.measure=2s
	completed=$(block_stat "$lower" write_ios)
	check_equal "a run that continues still exits with 1" 1 "$run_status"
	check_json "it runs to its end" "$results.json" '.phases[0].seconds == 2'
	check_json "an eighth of the I/Os fail" "$results.json" '
		.phases[0] | .failed_ios / (.failed_ios + .total_ios) | . > 0.07 and . < 0.18'
	check_json "the writes that count are those that reached the disk" "$results.json" '
		.phases[0] | .total_ios - .total_reads == $completed' --argjson completed "$completed"
	check_json "the first 16 are listed, all in the bad patch" "$results.json" '
		.failures | length == 16 and all(.errno == 5 and .device == $disk and
			.device_offset >= 32 * 1048576 and .device_offset < 40 * 1048576)' \
		--arg disk "$disk"
	check_json "only I/Os that succeeded have a response time" "$results/results.jsonl" '
		map(select(.type == "interval")) |
		([.[].response.bins | .[range(1; length; 2)]] | add) ==
		([.[].streams[] | .read.ios, .write.ios] | add)' --slurp
}

test_nothing_succeeds() {
	create_dm disk "0 $((64 * MIB)) error"
	failing_run "$disk" --set plan.on_error=continue --set load.depth=8 --set load.measure=1s
	check_json "if all fail, the summary has no response time" "$results.out" '
		.phases[0] | .failed_ios > 0 and .ios == 0 and all(.response_ms[]; . == null)'
	check_json "nor has the report" "$results.json" '
		.phases[0] | .failed_ios > 0 and .ios == 0 and all(.response_ms[]; . == null)'
}

test_flakey() {
	create_null_blk lower
	create_dm disk "0 $((64 * MIB)) flakey $lower 0 1 1 1 error_writes"
	failing_run "$disk" --set plan.on_error=continue --set load.measure=3s
	check_json "dm-flakey: writes fail now and then, and reads never" "$results.json" '
		(.phases[0] | .failed_ios > 0 and .writes > 0 and .total_ios - .total_reads == $completed)
		and all(.failures[]; .op == "write")' \
		--argjson completed "$(block_stat "$lower" write_ios)"
}

test_stop
test_continue
test_nothing_succeeds
test_flakey
finish
