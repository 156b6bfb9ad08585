#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The tool is killed, hung up on, or left without its output.

# shellcheck source=selftests/lib/kernel.sh
. "${BASH_SOURCE[0]%/*}/../lib/kernel.sh"
# shellcheck source=selftests/lib/disturb.sh
. "$SELFTESTS/lib/disturb.sh"

load_blkgen
disk=''

test_killed() {
	local writes

	create_null_blk disk
	start_run "$disk"
	await_intervals 3
	kill_run
	check "SIGKILL: the module lets go" wait_for 30 has_status "state: idle"
	writes=$(block_stat "$disk" write_ios)
	reduce
	check_json "SIGKILL: the results reduce, marked incomplete" "$results.json" '
		(.complete | not) and .phases[0].ios > 0 and
		any(.checks[]; .rule == "complete" and .result == "fail")'
	check_equal "SIGKILL: the load has stopped" "$writes" "$(block_stat "$disk" write_ios)"
	new_run
	check "SIGKILL: the next run works" "${run_command[@]}" --device "$disk" \
		--set load.until= --set load.measure=100ms
}

test_hangup() {
	create_null_blk disk
	start_run "$disk"
	kill -HUP "$run_pid"
	await_intervals 2
	check_unharmed SIGHUP "$disk"
}

# The reader has gone before the tool says its first word.
test_closed_pipe() {
	local pipe

	create_null_blk disk
	exec {pipe}> >(:)
	wait $!
	new_run
	: >"$results.err"
	"${run_command[@]}" --device "$disk" >&"$pipe" 2>&1 &
	run_pid=$!
	exec {pipe}>&-
	await_start
	await_intervals 2
	check_unharmed "closed pipe" "$disk"
}

# A device or the results could be given their numbers, and then their messages.
test_closed_descriptors() {
	create_null_blk disk
	new_run
	: >"$results.err"
	"${run_command[@]}" --device "$disk" <&- >&- 2>&- &
	run_pid=$!
	await_start
	check_equal "closed descriptors: nothing takes their place" "/dev/null" \
		"$(readlink /proc/"$run_pid"/fd/[012] | sort -u)"
	await_intervals 2
	check_unharmed "closed descriptors" "$disk"
}

test_killed
test_hangup
test_closed_pipe
test_closed_descriptors
finish
