#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# However the device or the tool fares, an answer takes less than 2 s.
#
# kernels: 6.1 6.12 debug

# shellcheck source=selftests/lib/kernel.sh
. "${BASH_SOURCE[0]%/*}/../lib/kernel.sh"
# shellcheck source=selftests/lib/disturb.sh
. "$SELFTESTS/lib/disturb.sh"

load_blkgen
disk='' lower=''

# in_time NAME COMMAND...   COMMAND must succeed
in_time() {
	local start=${EPOCHREALTIME/./}

	if "${@:2}"; then
		check_between "$1, in ms" 0 2000 $(((${EPOCHREALTIME/./} - start) / 1000))
	else
		fail "$1, in ms" "Failed: ${*:2}"
	fi
}

stop_says() {
	[[ $(blkgen stop) == *"$1"* ]]
}

is_closed() {
	[[ $(dmsetup info --columns --noheadings -o open "${disk##*/}") == 0 ]]
}

kill_and_await_close() {
	kill_run
	wait_for 10 is_closed
}

# start_on_dm NULL_BLK_ATTRIBUTE...
start_on_dm() {
	create_null_blk lower irqmode=2 "$@"
	create_dm disk "0 $(sectors "$lower") linear $lower 0"
	start_run "$disk" --set load.depth=8 --force
}

check_answers() {
	sleep 1
	in_time "$1: status says what is stuck" has_status "is stuck"
	in_time "$1: stop says what is stuck" stop_says "is stuck"
	in_time "$1: the tool is killed" kill_run
}

start_on_dm completion_nsec=10000000
in_time "SIGKILL: the device is free" kill_and_await_close
check_equal "SIGKILL: nothing is in flight" 0 "$(block_stat "$lower" in_flight)"

start_on_dm completion_nsec=10000000
dm suspend "$disk" --nolockfs
check_answers suspended
dm resume "$disk"
in_time "resumed: the device is free" wait_for 10 is_closed

# Here the worker itself is stuck, waiting for a tag within submit_bio().
start_on_dm completion_nsec=4000000000 hw_queue_depth=4
check_answers "out of tags"
sleep 10
check "out of tags: the device is free once it has answered" wait_for 100 is_closed

create_null_blk disk irqmode=0
start_run "$disk" --set load.depth=32
in_time "saturated: stop ends the run" stop_says "state: idle"
await_run
finish
