#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# One BSU leaves most short intervals empty. They have no response time, rather than one of 0 ms.
# shellcheck disable=SC2016 # the variables in single quotes are those of jq

# shellcheck source=selftests/lib/kernel.sh
. "${BASH_SOURCE[0]%/*}/../lib/kernel.sh"
# shellcheck source=selftests/lib/disturb.sh
. "$SELFTESTS/lib/disturb.sh"

load_blkgen
disk=''
create_null_blk disk irqmode=2 completion_nsec=1000000

cat >"$TMP/sparse.ini" <<EOF
[plan]
interval = 20ms
buffers = 4MiB

[phase nothing]
iops = 0.001
measure = 40ms

[phase one]
bsu = 1
measure = 2s
EOF
new_run
check_exit "one BSU runs" 0 blkgen run "$TMP/sparse.ini" --device "$disk" -o "$results" --yes --seed 1
cp "$STDERR" "$results.err"
check "the summary has no response time for a phase without I/O" \
	grep -E '^nothing .* - +- +0$' "$STDOUT"

reduce
check_json "nor has the report" "$results.json" \
	'.phases[0] | .ios == 0 and all(.response_ms[], .from_schedule_ms[]; . == null)'
check_json "the writes are those that the kernel counted" "$results.json" '
	.phases[1] | .total_ios > 60 and .total_ios < 140 and .total_ios - .total_reads == $writes' \
	--argjson writes "$(block_stat "$disk" write_ios)"
check_json "empty intervals have no time, and the others at least the device's" "$results.json" '
	.phases[1] | .response_ms.mean >= 1 and (.intervals | any(.ios == 0) and
		all(if .ios == 0 then .mean_ms == null else .mean_ms >= 1 end))'
check_equal "in CSV, their times are empty cells" "empty " "$(blkgen-report "$results" --format csv |
	awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }
		NR > 1 && !$column["ios"] { print "empty", $column["mean_ms"] $column["max_ms"] }' |
	sort -u)"
finish
