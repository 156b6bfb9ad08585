#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The module's own refusals, which hold whatever program talks to it.

# shellcheck source=selftests/lib/kernel.sh
. "${BASH_SOURCE[0]%/*}/../lib/kernel.sh"

require_command blkgen offer_device setpriv unshare
require_cpus 2
load_blkgen
disk='' zoned='' read_only=''
create_null_blk disk
create_null_blk zoned zoned=1 zone_size=64
create_loop read_only 8M --read-only
truncate -s 8M "$TMP/file"

# refused NAME STATUS REASON COMMAND...
refused() {
	check_exit "$1 is refused" "$2" "${@:4}"
	check_contains "$1 is told why" "$3" "$STDERR"
}

# unprivileged NAME REASON WRAPPER...
unprivileged() {
	refused "$1" 4 "$2" "${@:3}" blkgen run smoke --device "$disk" -o /tmp/blkgen-refused.$$ --yes
}

needs="needs CAP_SYS_ADMIN and CAP_NET_ADMIN in the initial user namespace"
unprivileged "a user other than root" "$needs" setpriv --reuid 65534 --regid 65534 --clear-groups
unprivileged "CAP_NET_ADMIN alone" "$needs" setpriv --bounding-set -all,+net_admin
unprivileged "CAP_SYS_ADMIN alone" "$needs" setpriv --bounding-set -all,+sys_admin
unprivileged "root in a user namespace" "$needs" unshare --map-root-user
unprivileged "root in a container" "initial network namespace" unshare --map-root-user --net
check "the two capabilities are enough" \
	setpriv --bounding-set -all,+net_admin,+sys_admin blkgen status
check "every command is refused once root is given up" offer_device unprivileged

refused "writing by a read-only descriptor" 1 "read-only" offer_device "$disk" ro write
refused "reading by a write-only descriptor" 1 "write-only" offer_device "$disk" wo read
refused "writing to a read-only device" 1 "read-only" offer_device "$read_only" rw write
refused "a regular file" 1 "not a block device" offer_device "$TMP/file" rw write
refused "a character device" 1 "not a block device" offer_device /dev/null rw write
refused "a zoned device" 1 "zoned" offer_device "$zoned" rw write
check "reading by a read-only descriptor is allowed" offer_device "$disk" ro read
check "reading a read-only device is allowed" offer_device "$read_only" rw read
check_equal "nothing was written" 0 "$(block_stat "$disk" write_ios)"
finish
