#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What "trace replay" and "run --trace" check before they need the module.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

require_command jq xz

# planned FILTER ARGUMENT...
planned() {
	blkgen trace replay --dry-run --format json "${@:2}" 2>/dev/null | jq -c "$1"
}

# refused NAME TEXT ARGUMENT...
refused() {
	check_exit "$1 is refused" 2 blkgen "${@:3}" --dry-run
	check_contains "$1 is explained" "$2" "$STDERR"
}

trace=$TMP/trace.spc
printf '%s\n' 0,8,4096,R,2.0 1,0,0,W,3.0 1,1,100,W,4.0 0,0,5242880,R,10.0 >"$trace"
counts='.replay | [.records, .ios, .zero_length, .unaligned, .split, .skipped, .clamped]'

check_equal "a dry run counts the awkward records" "[4,4,1,1,1,0,0]" "$(planned "$counts" "$trace")"
check_equal "a compressed pipe reads the same" "[4,4,1,1,1,0,0]" "$(xz <"$trace" | planned "$counts" -)"
check_equal "it gives the size needed" $((5242880 + 1024)) "$(planned .needed_bytes "$trace")"
check_equal "--speed scales the schedule" 2.5 "$(planned .seconds "$trace" --speed 4)"
check_equal "--from-first and --time-scale shorten it" 4 \
	"$(planned .seconds "$trace" --from-first --time-scale 0.5)"
check_equal "flat out, large transfers lower the default depth" "[9,64]" \
	"$({ planned '.phases[0].depth' "$trace" --speed max
		planned '.phases[0].depth' "$trace" --speed MAX --depth 64; } | jq -sc)"

refused "a speed of 0" "above 0" trace replay "$trace" --speed 0
refused "a unit mapped twice" twice trace replay "$trace" --map 1=a,1=b
refused "a mapping with no unit" UNIT=DEV trace replay "$trace" --map disk
refused "an ASU's storage" --map trace replay "$trace" --set storage.asu1=disk
refused "a trace with dates for times" --from-first trace replay - <<<0,0,512,R,1700000000.0
refused "a trace with no transfer" "length of zero" trace replay - <<<0,0,0,R,0.0
refused "an impossible address" "input:1: the address" trace replay - <<<0,900000000000000000,512,R,0.0
TMPDIR=$TMP/absent refused "a pipe with nowhere to be kept" TMPDIR trace replay <(cat "$trace")
echo 0,0,512,R,1.0 >>"$trace"
refused "a timestamp that runs backwards" trace.spc:5: trace replay "$trace"
check_equal "--bad-records clamp keeps it" "[5,5,1,1,1,0,1]" \
	"$(planned "$counts" "$trace" --bad-records clamp)"

echo "[plan]" >"$TMP/plan.ini"
refused "tracing over another file" "is no trace" run smoke --trace "$TMP/plan.ini"
refused "tracing over results" "name of the results" run smoke --trace "$TMP/results.jsonl"
refused "tracing to a folder" "no regular file" run smoke --trace "$TMP"
refused "tracing into a missing folder" "cannot create" run smoke --trace "$TMP/absent/trace.spc"
check_exit "an earlier trace may be replaced" 0 blkgen run smoke --trace "$trace" --dry-run
check_equal "but not by a dry run" 5 "$(wc -l <"$trace")"

if [[ -f $SHARED/inputs/untidy.spc ]]; then
	check_equal "untidy.spc has its known totals" "[4,2098364,9.000001]" \
		"$(planned '.replay | [.records, .bytes, .last_timestamp]' "$SHARED/inputs/untidy.spc")"
else
	skip "untidy.spc has its known totals" "../shared is absent"
fi

finish
