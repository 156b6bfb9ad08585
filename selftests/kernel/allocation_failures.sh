#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Each allocation of each set-up command fails in turn, from the slab or of pages.
#
# kernels: debug

# shellcheck source=selftests/lib/kernel.sh
. "${BASH_SOURCE[0]%/*}/../lib/kernel.sh"

DEBUGFS=/sys/kernel/debug

require_command fail_allocations
require_cpus 2
require_file $DEBUGFS/failslab
require_file $DEBUGFS/fail_page_alloc
load_blkgen
disk=''
create_null_blk disk

write_setting() {
	echo "$2" >"$DEBUGFS/$1"
}

# By default, allocations that may sleep are spared, and each fault is logged with a call trace.
for setting in {failslab,fail_page_alloc}/{ignore-gfp-wait,verbose} \
	fail_page_alloc/{ignore-gfp-highmem,min-order}; do
	defer write_setting "$setting" "$(<"$DEBUGFS/$setting")"
	write_setting "$setting" 0
done
# A task that asks for it gets no pages at all.
for setting in fail_page_alloc/{task-filter=1,times=-1,probability=100}; do
	defer write_setting "${setting%=*}" "$(<"$DEBUGFS/${setting%=*}")"
	write_setting "${setting%=*}" "${setting#*=}"
done

check_exit "each fault gives a clean error, and the job then runs" 0 fail_allocations "$disk"
note "command, faults, and those that the module reported:" $'\n'"$(<"$STDOUT")"
check_equal "the faults reached every command that allocates" \
	"JOB_NEW PHASE_ADD JOB_PREPARE JOB_START" "$(awk '$3 { print $1 }' "$STDOUT" | xargs)"
check "the module unloads" rmmod blkgen
finish
