#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# "blkgen trace stats", against awk and against the known totals of real traces.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

require_command jq gzip bzip2 xz zstd iconv

totals() {
	blkgen trace stats "$@" --format json | jq -c '[.records, .reads, .bytes, .asus, .last_timestamp]'
}

trace=$TMP/trace.spc
awk 'BEGIN {
	srand(1)
	for (i = 1; i <= 20000; i++)
		printf "%d,%d,%d,%s,%.3f\n", i % 3, rand() * 50000, int(rand() * 20) * 512,
			rand() < 0.3 ? "W" : "R", i / 1000
}' >"$trace"
want=$(awk -F, '{ reads += $4 == "R"; bytes += $3 }
	END { printf "[%d,%d,%d,3,20]", NR, reads, bytes }' "$trace")

check_equal "the totals are awk's" "$want" "$(totals "$trace")"
check_equal "the footprint is awk's" \
	"$(awk -F, '{ for (i = 0; i < $3 / 512; i++) n += !seen[$1, $2 + i]++ } END { print n * 512 }' "$trace")" \
	"$(blkgen trace stats "$trace" --format json | jq .footprint_bytes)"
check_equal "UTF-16 with CRLF reads the same" "$want" \
	"$(sed 's/$/\r/' "$trace" | iconv -t UTF-16 | totals -)"

for program in gzip bzip2 xz zstd; do
	{ head -n 9000 "$trace" | $program && tail -n +9001 "$trace" | $program; } >"$TMP/packed"
	check_equal "two $program members through a pipe" "$want" "$(totals - < <(cat "$TMP/packed"))"
	truncate -s -2000 "$TMP/packed"
	check_exit "$program data that is cut off is refused" 2 \
		blkgen trace stats "$TMP/packed" --bad-records skip
done

# With this header and a stored block, the records stand in the file as they are.
{
	printf '\x1f\x8b\x08\0\0\0\0\0\0\x03\x01\x0f\0\xf0\xff%s\n' 0,8,4096,R,1.0
	echo 0,8,4096,R,1.0 | gzip | tail -c 8
} >"$TMP/sound.gz"
sed 's/,R,/,W,/' "$TMP/sound.gz" >"$TMP/changed.gz"
check_exit "a gzip file made by hand is read" 0 blkgen trace stats "$TMP/sound.gz"
check_exit "with one letter changed it is refused" 2 blkgen trace stats "$TMP/changed.gz"
check_contains "by its CRC" "incorrect data check" "$STDERR"
check_equal "zeros after gzip data are padding" "$want" \
	"$({ gzip <"$trace" && head -c 70000 /dev/zero; } | totals -)"

check_exit "text is the default" 0 blkgen trace stats "$trace"
check_contains "the text counts the records" "Records     20,000" "$STDOUT"
check_equal "--block-size scales addresses" 41472 \
	"$(blkgen trace stats - --block-size 4k --format json <<<0,10,512,R,0.0 | jq .extent_bytes)"

echo 0,0,512,R,1.0 >>"$trace"
check_exit "a timestamp that runs backwards is refused" 2 blkgen trace stats "$trace"
check_contains "the refusal gives the line" "trace.spc:20001: the timestamp runs backwards" "$STDERR"
check_equal "a refusal prints no results" "" "$(<"$STDOUT")"
check_exit "--bad-records clamp goes on" 0 blkgen trace stats "$trace" --bad-records clamp --format json
check_equal "the clamped record is counted" "[20001,1]" "$(jq -c '[.records, .clamped]' "$STDOUT")"
check_exit "an endless file that is no text is refused" 2 blkgen trace stats /dev/zero
check_exit "a missing file is refused" 2 blkgen trace stats "$TMP/absent"
check_exit "an unknown format is refused" 2 blkgen trace stats "$trace" --format yaml

while read -r name want; do
	if [[ -f $SHARED/inputs/$name ]]; then
		check_equal "$name has its known totals" "$want" "$(totals "$SHARED/inputs/$name" 2>/dev/null)"
	else
		skip "$name has its known totals" "../shared is absent"
	fi
done <<EOF
tpcc.spc [6999,4381,59718656,16,1.075002]
websearch.spc [24783,24779,382117888,6,60.066625]
untidy.spc [4,2,2098364,3,9.000001]
EOF

finish
