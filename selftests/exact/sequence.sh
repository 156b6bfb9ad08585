#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The spc1 sequence, time-scaled, passes every rule that a scaled run can.
#
# kernels: 6.1 6.12

# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"

disk=''
require_command jq
load_blkgen
create_null_blk disk size=32 blocksize=4096 memory_backed=1 irqmode=0
set_queue "$disk" scheduler=none

check_exit "the sequence runs" 0 blkgen run spc1 --device "$disk" -o "$TMP/run" --bsu 100 --seed 1 \
	--time-scale 0.001 --set "plan.rampup=50%:10min" --set sustain.measure=1h --no-power-cycle --yes
check_exit "no rule is broken" 0 blkgen-report "$TMP/run" --strict --format json
cp "$STDOUT" "$TMP/report.json"
check_equal "every phase ran" "true 15" "$(jq -r '"\(.complete) \(.phases | length)"' "$TMP/report.json")"
check_equal "the load never paused between measured runs" true "$(jq -s '
	map(select(.type == "interval" and (.phase | test("^p") | not))) | [.[:-1], .[1:]] | transpose |
	all(.[0].t_ns + .[0].ns == .[1].t_ns)' "$TMP/run/results.jsonl")"
check_equal "durations are not judged" '["skip"]' \
	"$(jq -c '[.checks[] | select(.rule == "duration").result] | unique' "$TMP/report.json")"
check "the report says that it does not conform" \
	grep -q "not a conforming run" <(blkgen-report "$TMP/run" --summary)

finish
