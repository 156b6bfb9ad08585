#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# uapi/blkgen.yaml is a valid YNL spec, and says what the headers say.
#
# make: build/ynl

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

kernel=$ROOT/build/ynl
export PYTHONPATH=$kernel/tools/net/ynl
compare=$SELFTESTS/cli/protocol_spec.py

check "the spec fits the kernel's schema" /usr/bin/python3 -c \
	'import lib, sys; lib.SpecFamily(*sys.argv[1:])' \
	"$ROOT/uapi/blkgen.yaml" "$kernel/Documentation/netlink/genetlink-legacy.yaml"
check "the spec matches the headers" "$compare" "$ROOT/uapi"

cp -r "$ROOT/uapi" "$TMP"
sed -i -e 's/^\tBLKGEN_CMD_NEWS,/&\n\tBLKGEN_CMD_EXTRA,/' \
	-e 's/^#define BLKGEN_MAX_SIZES .*/& + 1/' \
	-e 's/^\t__u64 starved_ns;/& __u64 extra;/' \
	-e 's/__u64 spin_ns;/__s64 spin_ns;/' \
	-e 's|\(BLKGEN_A_PHASE_SEED, /\* \)u64|\1u32|' "$TMP/uapi/blkgen.h"
sed -i -e 's/startup, measure, runout/measure, startup, runout/' \
	-e 's/^ *- { name: lost, type: u64 }/&\n      - { name: extra, type: u32 }/' \
	"$TMP/uapi/blkgen.yaml"
check_exit "a spec and a header that have drifted apart do not match" 1 "$compare" "$TMP/uapi"
check_contains "a command missing from the spec shows" "CMD_EXTRA is only in the header" "$STDERR"
check_contains "an attribute missing from the header shows" "EXTRA is only in the spec" "$STDERR"
check_contains "an attribute in no message shows" "capture.extra is not both" "$STDERR"
check_contains "another constant shows" "BLKGEN_MAX_SIZES ==" "$STDERR"
check_contains "another order shows" "BLKGEN_STAGE_MEASURE == 0" "$STDERR"
check_contains "a longer structure shows" "sizeof(struct blkgen_worker_times)" "$STDERR"
check_contains "another type of member shows" "spin_ns), __u64)" "$STDERR"
check_contains "another type of attribute shows" "SEED is u32 in the header" "$STDERR"

finish
