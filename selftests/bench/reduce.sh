#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The time and memory that blkgen-report takes for an 11-hour run, by the length of its intervals.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/bench.sh
. "$SELFTESTS/lib/bench.sh"

[[ -x /usr/bin/time ]] || skip_all "GNU time is not installed"

# Sets "seconds" and "megabytes". reduce INTERVAL FORMAT
reduce() {
	local results=$TMP/$1 kibibytes

	[[ -d $results ]] || synthesize -s 1 "$results" spc1 plan.bsu=2000 plan.interval="$1" \
		sustain.measure=8h30min || die "no results to reduce"
	/usr/bin/time -f '%e %M' -o "$TMP/time" \
		blkgen-report "$results" --format "$2" -o "$TMP/report" || die "blkgen-report failed"
	read -r seconds kibibytes <"$TMP/time"
	megabytes=$(calculate "$kibibytes * 1024 / 1e6")
}

for format in text pdf; do
	reduce 60s $format
	figure "11 hours in minutes, as $format" "$seconds" s "<=" 2
done

reduce 10s json
coarse=$seconds
reduce 1s json
figure "11 hours in seconds, as json" "$seconds" s
figure "  time for each interval, against 10 s intervals" \
	"$(calculate "$seconds / (10 * $coarse)")" times "<=" 1.2
figure "  memory" "$megabytes" MB "<=" 256
for format in csv pdf; do
	reduce 1s $format
	figure "  memory, as $format" "$megabytes" MB "<=" 256
done

finish
