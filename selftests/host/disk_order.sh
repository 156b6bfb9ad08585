#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Virtio disks with and without serial numbers, and an NVMe disk, are found again after a boot into
# another kernel with the disks in another order.

# shellcheck source=selftests/lib/tap.sh
. "${BASH_SOURCE[0]%/*}/../lib/tap.sh"

require_command jq qemu-system-x86_64

# guest KERNEL COMMAND DISK...
guest() {
	local disk options=(--kernel "$1" --out "$TMP/out" --nvme)

	for disk in "${@:3}"; do
		options+=(--disk "$TMP/$disk")
	done
	"$SELFTESTS/vm/run" "${options[@]}" -- bash -c "modprobe -a virtio_blk nvme &&
		until [ -b /dev/nvme0n1 ]; do sleep 0.1; done && $2"
}

# Only the disks with no serial number can be recognised by their data.
echo "device 2" >"$TMP/c"
echo "device 3" >"$TMP/d"
truncate -s 8M "$TMP"/{a,b,c,d}

check "the first boot records the disks" guest 6.12 \
	"hold_storage record /dev/vda,/dev/vdb,/dev/vdc,/dev/vdd,/dev/nvme0n1 >$TMP/out/recorded" \
	a,serial=first b,serial=second c d
check_equal "with their serial numbers" '["first","second",null,null,"scratch"]' \
	"$(jq -c '[.devices[].serial]' "$TMP/out/recorded")"
check "the second boot finds them" guest 6.1 "hold_storage find $TMP/out/recorded >$TMP/out/found" \
	b,serial=second a,serial=first d c
check_equal "under their new names" "vdb vda vdd vdc nvme0n1" \
	"$(jq -r '[.devices[].name] | join(" ")' "$TMP/out/found")"
finish
