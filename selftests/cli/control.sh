#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The control tool without the module: schedules, plans, usage and generated traces.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

require_command jq

# schedule FILTER ARGUMENT...
schedule() {
	blkgen run "${@:2}" --dry-run --format json | jq -c "$1"
}

check_equal "spc1 has its phases, in order" \
	"prefill sustain iops ramp95 ramp90 ramp80 ramp50 ramp10 repeat1-lrt repeat1-iops repeat2-lrt repeat2-iops persist1 persist2" \
	"$(schedule '[.phases[].name] | join(" ")' spc1 --bsu 999 | tr -d '"')"
check_equal "levels are truncated, but that of persistence is not" \
	'[null,999,999,949,899,799,499,99,99,999,99,999,250,null]' \
	"$(schedule '[.phases[].bsu]' spc1 --bsu 999)"
check_equal "sustainability lasts eight hours" '[49950,180,28800]' \
	"$(schedule '.phases[1] | [.offered_iops, .startup_seconds, .measure_seconds]' spc1 --bsu 999)"
check_equal "--time-scale and --set change the schedule" '[1.8,36]' \
	"$(schedule '.phases[1] | [.startup_seconds, .measure_seconds]' spc1 --bsu 10 \
		--time-scale 0.01 --set sustain.measure=1h)"
check_equal "smoke takes under a minute" true "$(schedule '.seconds < 60' smoke)"
check_exit "a level that truncates to zero is refused" 2 blkgen run spc1 --bsu 9 --dry-run
check_contains "and the phase is named" ramp10 "$STDERR"

for name in $(blkgen plans --format json | jq -r '.plans[].name'); do
	blkgen plans "$name" >"$TMP/$name.ini"
	check_equal "the printed $name plan is the built-in one" \
		"$(schedule . "$name" --bsu 100 || echo failed)" "$(schedule . "$TMP/$name.ini" --bsu 100)"
done
check_equal "a plan can come from standard input" "$(schedule . smoke)" "$(schedule . - <"$TMP/smoke.ini")"

check_exit "no command" 2 blkgen
check_exit "an unknown command" 2 blkgen fly
check_exit "an unknown flag" 2 blkgen run smoke --fast
check_exit "an unknown plan" 2 blkgen plans fly
check_exit "no storage" 2 blkgen run smoke -o "$TMP/out"
check_exit "no results folder" 2 blkgen run smoke --device /dev/null
check_exit "a results folder that is not empty" 2 blkgen run smoke --device /dev/null -o "$TMP"
check_exit "both kinds of storage" 2 blkgen run smoke --device a --asu1 b --dry-run
check_exit "resuming what is no run" 2 blkgen resume "$TMP"
check_equal "nothing but results goes to standard output" "" "$(<"$STDOUT")"
check_exit "a full disk under standard output is an error" 1 sh -c 'blkgen plans smoke >/dev/full'

# generate BSU BLOCKS RECORDS [OPTION]...
generate() {
	blkgen trace generate --bsu "$1" --blocks "$2" --records "$3" "${@:4}"
}

small=400000,400000,88888
huge=43945312500,43945312500,9765625000
check "a seed gives one trace" cmp <(generate 5 $small 999 --seed 7) <(generate 5 $small 999 --seed 7)
check_exit "another seed gives another" 1 cmp <(generate 5 $small 99 --seed 7) <(generate 5 $small 99)
check "the storage changes only the addresses" \
	cmp <(generate 5 $small 999 | cut -d, -f1,3-) <(generate 5 $huge 999 | cut -d, -f1,3-)
check_exit "storage too small for a walk is refused" 2 generate 1 1000,1000,1000 1
check_contains "and the stream is named" "stream 1-2" "$STDERR"

require_shared
while read -r name bsu blocks; do
	check "a trace for $name ASUs passes an independent check" \
		"$SHARED/tools/check-spc1-trace" <(generate "$bsu" "$blocks" 400000) \
		--bsu "$bsu" --blocks "$blocks"
done <<EOF
small 3 $small
odd-sized 37 1234567,7654321,333331
50-TB 1000 $huge
EOF

finish
