#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The examples of the snapshot and replication plans, unscaled, on LVM and DRBD.
#
# vm: --exact --preload lvm --preload drbdsetup --preload ip --preload grep --preload script
# timeout: 3600

# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"
# shellcheck source=selftests/lib/manual.sh
. "$SELFTESTS/lib/manual.sh"
# shellcheck source=selftests/lib/stacks.sh
. "$SELFTESTS/lib/stacks.sh"

# check_rules NAME PATTERN: the rules that match it were judged, and all pass.
check_rules() {
	check_equal "$1" '["pass"]' "$(blkgen-report results --format json |
		jq -c --arg rules "$2" '[.checks[] | select(.rule | test($rules)).result] | unique')"
	note "$(blkgen-report results --format tap | grep -A3 '^not ok')"
}

require_command jq script
load_blkgen
(cd "$ROOT" && cp -r --parents tools/plans/hooks "$TMP")
cd "$TMP" || die "no folder"

create_thin_volume vg thin
check_example docs/extensions.md "hooks/lvm-thin" typing y/N yes
check_rules "the snapshot rules hold" '^snapshot|duration|runout'
rm -r results

create_drbd_pair 10.1.0.2
check_example docs/extensions.md "hooks/drbd" typing y/N yes
check_rules "the replication rules hold" '^replication|baseline|link-cut|resync|duration|unbroken'

finish
