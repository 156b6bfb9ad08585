#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The devices that the other tests stand on behave as asked, and go away again.

# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"

disk='' loop='' mapped='' scsi=''
before=$(ls /sys/block)

create_null_blk disk size=64 blocksize=4096
check_equal "null_blk has the size asked for" 131072 "$(sectors "$disk")"
dd if=/dev/zero of="$disk" bs=8k count=5 oflag=direct status=none
check_equal "the kernel's counters are read" "5 80" \
	"$(block_stat "$disk" write_ios) $(block_stat "$disk" write_sectors)"

create_dm mapped "0 2048 linear $disk 0"
check_equal "dm has the size asked for" 2048 "$(sectors "$mapped")"

create_scsi_debug scsi sector_size=4096
check_equal "scsi_debug has the sectors asked for" 4096 "$(blockdev --getss "$scsi")"

create_loop loop 8M
check_equal "loop has the size asked for" 16384 "$(sectors "$loop")"

tap_run_deferred
check_equal "the devices are gone" "$(grep -v ^loop <<<"$before")" \
	"$(find /sys/block -mindepth 1 ! -name 'loop*' -printf '%f\n' | sort)"
check_equal "the loop device is detached" 0 "$(sectors "$loop")"

finish
