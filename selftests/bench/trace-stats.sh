#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# "trace stats" on 5 and 50 million records of the SPC-1 workload over 2 TB. They come through a
# pipe, to spare 2 GB of disk, so the time that counts is the reader's own CPU time.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/bench.sh
. "$SELFTESTS/lib/bench.sh"

require_command jq /usr/bin/time
declare -A seconds kib

for millions in 5 50; do
	records=$((millions * 1000000))
	blkgen trace generate --bsu 1000 --blocks 1800000000,1800000000,400000000 --seed 1 \
		--records $records |
		/usr/bin/time -o "$TMP/usage" -f '%U %S %M' \
			blkgen trace stats - --format json >"$TMP/stats.json" || die "trace stats failed"
	check_equal "all $millions million records are counted" $records "$(jq .records "$TMP/stats.json")"
	read -r user system "kib[$millions]" <"$TMP/usage"
	seconds[$millions]=$(calculate "$user + $system")
	figure "trace stats, $millions million records, millions a second" \
		"$(calculate "$millions / ${seconds[$millions]}")" "" ">=" 5
done

figure "trace stats, time per record at 50 million over 5" \
	"$(calculate "${seconds[50]} / ${seconds[5]} / 10")" times "<=" 1.2
figure "trace stats, peak memory at 50 million over 5" \
	"$(calculate "${kib[50]} / ${kib[5]}")" times "<=" 1.1
figure "trace stats, peak memory" "$(calculate "${kib[50]} / 1024")" MiB
finish
