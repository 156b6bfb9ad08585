#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The schedules and refusals of sweep and find-max, and the report of a sweep.
#
# make: build/bench/synthesize

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

require_command jq pdftotext
PATH=$PATH:$ROOT/build/bench
cd "$TMP" || die "no folder"

# The number of phases, and the first and the last.
schedule() {
	blkgen "$@" --dry-run --format json 2>"$STDERR" | jq -r '.phases |
		[length, (first, last | .offered_iops, .startup_seconds, .measure_seconds)] |
		map(tostring) | join(" ")'
}

cat >loads.rc <<'END'
LOAD="100 200 300"
PROCS=1000
RUNTIME=20
CLIENTS="`touch ran`"
END
check_equal "a maximum makes ten points" "10 500 30 60 5000 30 60" \
	"$(schedule sweep --max-iops 5000)"
check_equal "time is scaled" "20 250 0 0.5 5000 0 0.5" \
	"$(schedule sweep --max-iops 5k --points 20 --warmup 0 --runtime 5s --time-scale 0.1)"
check_equal "a search leaves the loads open" "11 500 1 4 null 30 60" "$(schedule sweep)"
check_equal "find-max shows its first trial" "1 150 1 2 150 1 2" \
	"$(schedule find-max --start-bsu 3 --measure 2s --plan spc1)"
for plan in spc1-energy snapshot replication; do
	check_equal "none of the phases of $plan come along" "1 150 1 2 150 1 2" \
		"$(schedule find-max --start-bsu 3 --measure 2s --plan $plan)"
done
check_equal "a flag overrides the rc file" "3 100 5 20 300 5 20" \
	"$(schedule sweep --rc loads.rc --warmup 5s)"
check_contains "ignored keys are named" "ignoring CLIENTS" "$STDERR"
check_contains "too few points are warned of" "ask for 10 points" "$STDERR"
check_contains "as are too many workers" "PROCS asks for 1000" "$STDERR"
check "nothing in the file is run" test ! -e ran
if [[ -e $SHARED/inputs/sweep.rc ]]; then
	check_equal "the sample rc file" "10 500 60 120 5000 60 120" \
		"$(schedule sweep --rc "$SHARED/inputs/sweep.rc")"
else
	skip "the sample rc file" "../shared is absent"
fi

# check_refusal NAME MESSAGE ARGUMENT...
check_refusal() {
	check_exit "$1 is refused" 2 blkgen "${@:3}" --dry-run
	check_contains "$1 has its cause given" "$2" "$STDERR"
}

printf '[phase p]\ndepth = 1\n[stream a]\nworkload = a\n[stream b]\nworkload = b\nsize = big\n' >two.ini
check_refusal "a choice of workloads" "workloads a and b" sweep --plan two.ini
check_refusal "an unknown workload" "the plan has a" find-max --plan two.ini --workload c
check_refusal "a fault in the plan" "two.ini:7" find-max --plan two.ini --workload b
check_refusal "two sources of loads" "leave out --max-iops" sweep --rc loads.rc --max-iops 10
check_refusal "a limit with no search" "--limit is for the search" sweep --max-iops 10 --limit 1ms
check_refusal "a disabled point" "can be disabled" sweep --max-iops 10 --set point3.enabled=no
check_refusal "a limit with no unit" "--limit" find-max --limit 30
check_refusal "a share for a percentile" "add a % sign" find-max --percentile 0.99
check_refusal "an empty range" "is above --max-bsu" find-max --start-bsu 9 --max-bsu 8

{
	printf '[plan]\nrules = sweep\n'
	for point in {1..10}; do
		printf '[phase point%d]\niops = %d000\nmeasure = 2s\n' "$point" "$point"
	done
} >curve.ini
synthesize swept curve.ini
statement="10,000 IOPS with an overall response time of 1.90 ms"
check_equal "the report's JSON has both forms" "10000 1.9 2" "$(blkgen-report swept --format json |
	jq -r '"\(.peak) \(.overall_response_ms) \(.overall_response_ms_flat)"')"
blkgen-report swept --summary >summary
blkgen-report swept >text
blkgen-report swept --format html >page
blkgen-report swept -o report.pdf && pdftotext report.pdf printed
check_contains "the summary has the result" "$statement" summary
for file in text page printed; do
	check_contains "the report as $file has the result" "$statement" $file
	check_contains "the report as $file has the disclosure" "section 7.2.6" $file
done

finish
