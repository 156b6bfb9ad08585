# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Storage that takes snapshots or replicates, for a guest. Source it after kernel.sh.
#
#   create_thin_volume GROUP NAME   /dev/GROUP/NAME, of 32 MiB, in the LVM pool GROUP/pool
#   create_drbd_pair PEER           /dev/drbd0, the primary, and /dev/drbd1 at the address PEER
#   drbd_in_state PATTERN           of /dev/drbd0's line in /proc/drbd

create_thin_volume() {
	local disk=''

	require_guest
	require_command lvm
	require_dm_target thin-pool
	create_null_blk disk size=256 memory_backed=1

	export LVM_SYSTEM_DIR=$TMP DM_DISABLE_UDEV=1
	cat >"$TMP/lvm.conf" <<-CONF
		devices { filter = ["a|^$disk\$|", "r|.*|"] types = ["nullb", 1] obtain_device_list_from_udev = 0 }
		activation { udev_sync = 0 udev_rules = 0 monitoring = 0 }
		global { thin_check_executable = "" locking_dir = "$TMP" }
		backup { backup = 0 archive = 0 }
	CONF
	lvm >"$TMP/lvm.log" 2>&1 <<-LVM
		vgcreate $1 $disk
		lvcreate --size 200m --thinpool pool $1
		lvcreate --virtualsize 32m --name $2 --thin $1/pool
	LVM
	defer vgchange --quiet --activate n "$1"
	[[ -b /dev/$1/$2 ]] || die "$(<"$TMP/lvm.log")"
}

drbd_in_state() {
	grep -q "^ *0: $1" /proc/drbd
}

# create_drbd_end MINOR ADDRESS PEER
create_drbd_end() {
	local disk=''

	create_null_blk disk size=16 memory_backed=1
	drbdmeta --force "$1" v08 "$disk" internal create-md &&
		drbdsetup new-resource "end$1" && defer drbdsetup down "end$1" &&
		drbdsetup new-minor "end$1" "$1" 0 &&
		drbdsetup attach "$1" "$disk" "$disk" internal --c-plan-ahead=0 --resync-rate=100M &&
		drbdsetup connect "end$1" "$2" "$3" --protocol=C \
			--timeout=15 --ping-int=2 --ping-timeout=15 --connect-int=2
}

create_drbd_pair() {
	local here=127.0.0.1:7788 there=$1:7789

	require_guest
	require_command drbdsetup drbdmeta ip
	require_driver drbd
	# The kernel would run drbdadm, which has no configuration here, at each change of state.
	echo /bin/true >/sys/module/drbd/parameters/usermode_helper
	ip address add "$1/32" dev lo
	defer ip address delete "$1/32" dev lo

	{ create_drbd_end 0 $here "$there" && create_drbd_end 1 "$there" $here &&
		wait_for 30 drbd_in_state cs:Connected && drbdsetup new-current-uuid 0 --clear-bitmap &&
		drbdsetup primary 0; } >"$TMP/drbd.log" 2>&1 || die "$(<"$TMP/drbd.log")"
	# The hook's rule must come before the one for local addresses, since the peer has one of those.
	ip rule add priority 2 lookup local
	defer ip rule delete priority 2
	ip rule delete priority 0
	defer ip rule add priority 0 lookup local
	defer ip rule delete priority 1
}
