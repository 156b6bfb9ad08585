#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Devices are recorded, found again under other names, and watched for changes.

# shellcheck source=selftests/lib/kernel.sh
. "${BASH_SOURCE[0]%/*}/../lib/kernel.sh"
# shellcheck source=selftests/lib/storage.sh
. "$SELFTESTS/lib/storage.sh"

require_command hold_storage jq addpart

disk='' first='' second='' copy='' upper=''

# Marks each device as hold_storage recognises it, and records them.
mark_and_record() {
	local index=0 device

	for device; do
		dd of="$device" conv=fsync status=none <<<"device $index"
		index=$((index + 1))
	done
	record "$@"
}

record() {
	hold_storage record "$(commas "$@")" >"$TMP/recorded" || die "cannot record $*"
}

# found NAME DEVICE...
found() {
	check_equal "$1" "$(commas "${@:2}")" \
		"$(hold_storage find "$TMP/recorded" | jq -r '[.devices[].path] | join(",")')"
}

# not_found NAME REASON
not_found() {
	check_exit "$1" 2 hold_storage find "$TMP/recorded"
	check_contains "$1: the reason" "$2" "$STDERR"
}

test_loop() {
	truncate -s 21M "$TMP/a" "$TMP/b"
	create_loop first "$TMP/a"
	create_loop second "$TMP/b"
	mark_and_record "$first" "$second"
	losetup -d "$first" "$second"
	create_loop second "$TMP/b"
	create_loop first "$TMP/a"
	found "loop devices that swapped names" "$first" "$second"

	cp "$TMP/a" "$TMP/c"
	create_loop copy "$TMP/c"
	not_found "two copies, neither under the old name" "2 could be it"
	record "$first" "$second"
	found "the old name settles it between copies" "$first" "$second"
}

test_null_blk() {
	create_null_blk first size=22 memory_backed=1
	create_null_blk second size=22 memory_backed=1
	mark_and_record "$second" "$first"
	found "null_blk devices" "$second" "$first"
	dd if=/dev/zero of="$first" count=1 conv=fsync status=none
	not_found "the old name with other data" "$first (22 MiB, no serial number)"
}

test_partitions() {
	truncate -s 23M "$TMP/parted"
	create_loop disk "$TMP/parted" --partscan
	partition "$disk" 1:10 11:10
	mark_and_record "${disk}p2" "${disk}p1"
	create_loop copy "$TMP/parted" --partscan
	losetup -d "$disk"
	partition "$copy" 1:10 11:10
	found "partitions of a renamed disk" "${copy}p2" "${copy}p1"
}

test_dm() {
	create_null_blk disk size=24 memory_backed=1
	create_dm upper "0 49152 linear $disk 0"
	mark_and_record "$upper"
	remove_dm "$upper"
	create_dm upper "0 49152 linear $disk 0"
	found "a dm device, rather than its member with the same data" "$upper"

	create_null_blk disk size=50
	create_dm first "0 51200 linear $disk 0"
	create_dm second "0 51200 linear $disk 51200"
	dm rename "$first" --setuuid "bgtest-$$"
	record "$first"
	check_equal "the stack is recorded" '["dm","disk"]' \
		"$(jq -c '[.devices[0].stack[].kind]' "$TMP/recorded")"
	remove_dm "$first"
	not_found "a dm device that is gone" "uuid bgtest-$$"
	dm rename "$second" --setuuid "bgtest-$$"
	found "a dm device by its UUID alone" "$second"
}

test_changes() {
	create_null_blk disk
	create_dm upper "0 65536 linear $disk 0"
	check "a hung device is unchanged, and asking does not hang" \
		timeout 30 hold_storage during "$upper" "dmsetup --noudevsync suspend $upper"
	dm resume "$upper"

	truncate -s 16M "$TMP/shrinks"
	create_loop disk "$TMP/shrinks"
	check_exit "a shrunk device is a change" 1 \
		hold_storage during "$disk" "truncate -s 12M $TMP/shrinks; losetup -c $disk"
	check_contains "it says by how much" "from 16,777,216 to 12,582,912" "$STDERR"
	check "a released device is free for a hook" \
		hold_storage release "$disk" "hold_storage record $disk"
	check_exit "a device that a hook shrank is not taken back" 2 \
		hold_storage release "$disk" "truncate -s 8M $TMP/shrinks; losetup -c $disk"
}

test_scsi() {
	create_scsi_debug disk
	record "$disk"
	check_equal "a SCSI disk's facts are recorded" \
		"$(lsblk -Jdo VENDOR,MODEL,REV "$disk" | jq -c '[.blockdevices[0][] | sub(" +$"; "")]')" \
		"$(jq -c '.devices[0] | [.vendor, .model, .firmware]' "$TMP/recorded")"
	sed -i "s|$disk|/dev/bgtest-gone|" "$TMP/recorded"
	found "a SCSI disk by its WWID alone" "$disk"
	check_exit "a deleted device is a change" 1 \
		hold_storage during "$disk" "echo 1 >$(sysfs_folder "$disk")/device/delete"
	check_contains "it says that it vanished" "$disk has vanished" "$STDERR"
}

test_loop
test_null_blk
test_partitions
test_dm
test_changes
test_scsi
finish
