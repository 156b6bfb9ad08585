#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# With no module, or one of another protocol version, the tool says what to do.

# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"

# A lab's module may be signed, or may load by itself.
require_guest

disk=''
create_null_blk disk

unload_blkgen
check_exit "no module: no run starts" 4 blkgen run smoke --device "$disk" -o "$TMP/none" --yes
check_contains "no module: how to load it" '"modprobe blkgen"' "$STDERR"

load_blkgen
read -r _ release _ protocol < <(blkgen --version | tr -d '()')
check_equal "the module has the tool's version" "$release" "$(</sys/module/blkgen/version)"
unload_blkgen

# In struct genl_family, the version follows the 16 bytes of the name.
LC_ALL=C sed "s/\(blkgen\x00\{10\}\)\d$protocol\(\x00\{3\}\)/\1\d99\2/" "$BLKGEN_MODULE" \
	>"$TMP/blkgen.ko"
BLKGEN_MODULE=$TMP/blkgen.ko load_blkgen
check_exit "another protocol: exit 4" 4 blkgen status
check_contains "another protocol: both versions" \
	"protocol version 99 and this tool version $protocol" "$STDERR"
check_contains "another protocol: what to do" \
	"run \"rmmod blkgen\", then load the module of blkgen $release" "$STDERR"
check_exit "another protocol: no run starts" 4 blkgen run smoke --device "$disk" -o "$TMP/run" --yes
check_equal "another protocol: nothing is written" 0 "$(block_stat "$disk" write_ios)"
finish
