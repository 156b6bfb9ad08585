#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What blkgen writes, and what it makes of blocks that were tampered with.

# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"

loop='' disk='' tiny=''
require_command jq xz perl
require_cpus 2
require_dm_target linear error
load_blkgen

# A 16 MiB device with a MiB of guard on either side.
image=$TMP/image
truncate -s 18M "$image"
create_loop loop "$image"
create_dm disk "0 32768 linear $loop 2048"

block() {
	dd if="$1" bs=4k skip=$((256 + $2)) count=1 status=none
}

put_block() {
	dd of="$image" bs=4k seek=$((256 + $1)) conv=notrunc status=none
}

# Prints how many different 4 KiB blocks standard input has, zeros aside.
distinct_blocks() {
	perl -e 'local $/ = \4096; /[^\0]/ and $seen{$_} = 1 while <>; print scalar keys %seen'
}

cat >"$TMP/plan.ini" <<EOF
[plan]
interval = 100ms
[phase fill]
action = fill
after = cp $image $TMP/filled
[phase write]
action = write
iops = 500
measure = 1s
[phase verify]
action = verify
power_cycle = yes
EOF
blkgen-report keygen "$TMP/key" &>/dev/null
ln -s "$disk" "$TMP/old-name"
check_exit "a run fills, writes and pauses" 0 blkgen run "$TMP/plan.ini" --device "$TMP/old-name" \
	-o "$TMP/run" --cpus 0,1 --sign "$TMP/key" --yes
check_contains "it says to power-cycle" "blkgen resume" "$STDERR"
rm "$TMP/old-name"

check "the guards are untouched" cmp <(head -c 1M "$image" && tail -c 1M "$image") <(head -c 2M /dev/zero)
dd if="$TMP/filled" of="$TMP/inside" bs=1M skip=1 count=16 status=none
check_equal "the fill wrote its ASUs' every byte once" \
	"$(jq -s '[.[0].storage.asus[].bytes] | add' "$TMP/run/results.jsonl")" \
	"$(blkgen-report "$TMP/run" --format json | jq '.phases[0].bytes')"
truncate -s "$(jq -s '[.[0].storage.asus[].bytes] | add' "$TMP/run/results.jsonl")" "$TMP/inside"
check_equal "no block of the fill is like another, or empty" "$(($(stat -c %s "$TMP/inside") / 4096))" \
	"$(distinct_blocks <"$TMP/inside")"

cp -r "$TMP/run" "$TMP/intact"
check_exit "resume finds the device, and the data intact" 0 blkgen resume "$TMP/intact" --cpus 0
check_equal "it checks every block written, with fewer workers than wrote them" true \
	"$(blkgen-report "$TMP/intact" --format json | jq '.complete and .phases[2].blocks_failed == 0 and
		.phases[1].total_ios > 100 and .phases[2].blocks_verified == .phases[1].total_ios')"
check_equal "it records that there was no reboot" false \
	"$(jq 'select(.type == "resume").rebooted' "$TMP/intact/results.jsonl")"
check_exit "the results are signed to their end" 0 blkgen-report audit "$TMP/intact" --key "$TMP/key.pub"
cp -r "$TMP/run" "$TMP/other-key"
check_exit "it still looks when told of other storage" 0 \
	blkgen resume "$TMP/other-key" --set storage.secondary=
cp -r "$TMP/run" "$TMP/other-flag"
check_exit "resume takes a device by another flag than the run did" 0 \
	blkgen resume "$TMP/other-flag" --asu1 "$disk"
check_exit "a finished run cannot be resumed" 2 blkgen resume "$TMP/intact"

# cmp finds the first six blocks that the write phase changed.
written=()
for ((at = 0; ${#written[@]} < 6; at++)); do
	read -r _ _ _ _ byte _ < <(cmp -i $(((256 + at) * 4096)) "$image" "$TMP/filled")
	at=$((at + (${byte%,} - 1) / 4096))
	written+=("$at")
done
cp "$image" "$TMP/good"
block "$TMP/good" "${written[0]}" | head -c 1000 | tail -c 1 | tr '\0-\377' '\1-\377\0' |
	dd of="$image" bs=1 seek=$(((256 + written[0]) * 4096 + 999)) conv=notrunc status=none
block "$TMP/filled" "${written[1]}" | put_block "${written[1]}"
block "$TMP/good" "${written[2]}" | put_block "${written[3]}"
block "$TMP/good" "${written[3]}" | put_block "${written[2]}"
head -c 4096 /dev/zero | put_block "${written[4]}"
bad=$((written[5] * 8))
dm reload "$disk" <<EOF
0 $bad linear $loop 2048
$bad 8 error
$((bad + 8)) $((32768 - bad - 8)) linear $loop $((2048 + bad + 8))
EOF
dm resume "$disk"

check_exit "resume fails on damaged data" 1 blkgen resume "$TMP/run"
check_equal "each damaged block is named, with its kind" \
	"${written[0]} corrupt,${written[1]} stale,${written[2]} misplaced ${written[3]},${written[3]} misplaced ${written[2]},${written[4]} zeroed,${written[5]} unreadable" \
	"$(jq -rs 'map(select(.type == "failure")) | sort_by(.device_offset) | map([.device_offset / 4096, .kind,
		(.found_offset // empty) / 4096] | join(" ")) | join(",")' "$TMP/run/results.jsonl")"
check_equal "the report counts them and fails the check" "6 fail" \
	"$(blkgen-report "$TMP/run" --format json |
		jq -r '"\(.phases[2].blocks_failed) \(.checks[] | select(.rule == "verification").result)"')"

for fixture in "$SELFTESTS"/formats/*/; do
	format=$(basename "$fixture")
	mkdir "$TMP/$format"
	sed '/"status":"paused"/q' "$fixture/results.jsonl" >"$TMP/$format/results.jsonl"
	cp "$fixture/disk.img" "$TMP/$format.img"
	create_loop loop "$TMP/$format.img"
	check_exit "a run that paused in results format $format resumes" 0 \
		blkgen resume "$TMP/$format" --device "$loop" --cpus 0
done

# A loop device's writes complete in any order, as several workers' do.
create_loop tiny 128K
cat >"$TMP/tiny.ini" <<EOF
[phase write]
action = write
asus = 1
depth = 512
measure = 1s
[phase verify]
action = verify
EOF
check_exit "a tiny ASU under a deep queue verifies" 0 blkgen run "$TMP/tiny.ini" --device "$tiny" \
	-o "$TMP/tiny" --cpus 0,1 --yes --format json
check_equal "though each of its blocks was written many times" true \
	"$(jq '.phases[0].total_ios > 96 and .phases[1].blocks_verified == 32' "$STDOUT")"

# Its reads return zeros, which must not find their way into its writes.
cat >"$TMP/load.ini" <<EOF
[phase load]
workload = load
depth = 8
measure = 1h
until = cmp -s -i 3M:0 -n 4k $TMP/log /dev/zero; [ \$? = 1 ]
poll = 200ms
[stream log]
workload = load
read = 0
size = smix
address = incremental 0 0 0 1
[stream zeros]
workload = load
asu = 2
EOF
truncate -s 1G "$TMP/log"
create_loop loop "$TMP/log"
create_null_blk disk memory_backed=1
check_exit "a load writes a log" 0 blkgen run "$TMP/load.ini" --asu1 "$loop" --asu2 "$disk" \
	-o "$TMP/load" --yes
head -c 3M "$TMP/log" >"$TMP/sample"
check_between "a load's data does not compress" $((3 << 20)) 1e9 "$(xz --lzma2=preset=0,dict=4MiB <"$TMP/sample" | wc -c)"
check_equal "no block of a load is like another" 768 "$(distinct_blocks <"$TMP/sample")"

finish
