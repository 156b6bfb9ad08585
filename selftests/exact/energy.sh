#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# spc1-energy with live meters of each kind, and with the snapshots of the integrated model.
# A guest has no hwmon devices, so files of the same names and units stand in for them.

# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"

require_command jq
disk=''
load_blkgen
create_null_blk disk size=16 memory_backed=1
cd "$TMP" || die "no folder"

echo 300000000 >power1_input
echo 21500 >temp1_input
run() {
	blkgen run spc1-energy --device "$disk" --bsu 10 --time-scale 0.002 --yes \
		--set sustain.measure=10min --set power.period=1min -o "$@"
}

check_exit "a meter that cannot be read is refused" 2 run none --set power.meter=file:absent
check_exit "so is a command that prints no plain number" 2 run none --set 'power.meter=echo 1.2 kW'
check_equal "both before any write" 0 "$(block_stat "$disk" write_ios)"

# The idle hook turns the second meter down, and makes the one reading after it an error code.
check_exit "the plan runs" 0 run good --set power.meter=file:power1_input \
	--set power.temperature=file:temp1_input \
	--set 'power.meter2=if [ -s fault ]; then : >fault; echo -1; elif [ -e fault ]; then echo 20 230; else echo 100 230; fi' \
	--set 'hooks.idle=echo 1 >fault'
check_exit "and resumes from its recorded text" 0 blkgen resume good
blkgen-report good -o good.json
check_equal "the meters add up, phase by phase" '[400,320,320]' \
	"$(jq -c '[.phases[1].watts, .energy.idle_watts, .energy.nominal_watts] | map(round)' good.json)"
check_equal "the error code is left out and counted" 1 "$(jq .power.rejected good.json)"
check_equal "volts and temperatures are kept" '[230,21.5,21.5]' \
	"$(jq -c '.energy | [.volts, .initial_celsius, .final_celsius]' good.json)"
check_between "a reading is taken every scaled period" 0.119 0.121 "$(jq -s '
	map(select(.meter == "meter").t_ns) | [., .[1:]] | transpose[:-1] | map(.[1] - .[0]) |
	sort[length / 2 | floor] / 1e9' good/results.jsonl)"
check_equal "every rule of clause 11 holds" \
	"idle-load idle-sequence power-coverage power-profile temperature" \
	"$(jq -r '[.checks[] | select(.result != "skip" and (.clause | startswith("11."))) |
		.rule + if .result == "pass" then "" else "!" end] | unique | join(" ")' good.json)"
check_contains "the report has its section" "Power profile data (table 11-1)" <(blkgen-report good)

# Copies of the device are snapshots too, and take no device-mapper.
check_exit "spc1 runs with integrated snapshots" 0 blkgen run spc1 --device "$disk" --bsu 10 \
	--time-scale 0.002 --yes --no-power-cycle --set sustain.measure=30min -o integrated \
	--set plan.snapshots=yes --set hooks.delete=true \
	--set "hooks.create=[ \$BLKGEN_SNAPSHOT != 0 ] || cat $disk >copy" \
	--set "hooks.rollback=cat copy >$disk"
blkgen-report integrated -o integrated.json
check_equal "they keep their beat across its phases, and every rule on them holds" \
	'["integrated",8,["pass"]]' "$(jq -c '[.snapshot.model, (.snapshot.snapshots | length),
		([.checks[] | select(.rule | test("^snapshot|^sequence")) | .result] | unique)]' integrated.json)"

finish
