#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# ASUs lie where they should, as the kernel's counters and the bytes on the devices show.

# shellcheck source=selftests/lib/kernel.sh
. "${BASH_SOURCE[0]%/*}/../lib/kernel.sh"
# shellcheck source=selftests/lib/storage.sh
. "$SELFTESTS/lib/storage.sh"

require_command blkgen jq addpart
load_blkgen

MIB=$((1 << 20))
disk='' results='' runs=0
declare -A sectors_before=()

# A loop device's counters carry on from its last use.
new_loop() {
	create_loop disk "$@"
	sectors_before[$disk]=$(block_stat "$disk" write_sectors)
}

# run NAME PLAN ARGUMENT...
run() {
	results=$TMP/results$((runs++))
	check_exit "$1: runs" 0 blkgen run "${@:2}" -o "$results" --yes
}

# fill NAME ASUS ARGUMENT...
fill() {
	printf '[phase fill]\naction = fill\nasus = %s\n' "$2" >"$TMP/fill.ini"
	run "$1" "$TMP/fill.ini" "${@:3}"
}

recorded() {
	head -n 1 "$results/results.jsonl" | jq -c ".storage | $1"
}

# Prints a letter for each MiB of a file: "." if it is all zeros, "W" if it has no zeroed 4 KiB.
written_map() {
	python3 -IS -c '
import sys
with open(sys.argv[1], "rb") as file:
    while mib := file.read(1 << 20):
        zeros = {mib[at:at + 4096] == bytes(4096) for at in range(0, len(mib), 4096)}
        print("?" if len(zeros) > 1 else "." if True in zeros else "W", end="")' "$1"
}

mib_written() {
	local device

	for device; do
		echo $(($(block_stat "$device" write_sectors) - ${sectors_before[$device]:-0}))
	done | jq -sc "map(. * 512 / $MIB)"
}

test_split() {
	new_loop 20M
	fill "ASU 2 of a split device" 2 --device "$disk"
	check_equal "ASU 2 is the second 45%" ".........WWWWWWWWW.." "$(written_map "$disk")"
	new_loop 20M
	fill "ASU 3 of a split device" 3 --device "$disk"
	check_equal "ASU 3 is the last 10%" "..................WW" "$(written_map "$disk")"

	new_loop $((8 * MIB + 1536))
	fill "ASU 1 alone" 1 --device "$disk"
	check_equal "ASU 1 alone gets every whole 4 KiB" "[8]" "$(mib_written "$disk")"
	check "the odd sectors at the end are untouched" cmp -i 8M:0 -n 1536 "$disk" /dev/zero
}

test_two_split_devices() {
	local disks=()

	create_null_blk 'disks[0]' size=50
	create_null_blk 'disks[1]' size=40 blocksize=4096
	fill "two split devices" 1,2,3 --device "$(commas "${disks[@]}")"
	check_equal "each gives as much as the smaller" "[40,40]" "$(mib_written "${disks[@]}")"
	check_equal "each holds a volume of every ASU" \
		"[[0,0,18],[1,0,18],[0,18,18],[1,18,18],[0,36,4],[1,36,4]]" \
		"$(recorded "[.asus[].volumes[] | [.device, .offset / $MIB, .bytes / $MIB]]")"
}

# ASU 2 is the tightest, with 2 x 9 MiB. That leaves 3 x 6 MiB for ASU 1 and 4 MiB for ASU 3.
test_lists() {
	local disks=() size

	for size in 7 8 12 9 11 10; do
		new_loop ${size}M --sector-size $((size % 2 ? 512 : 4096))
		disks+=("$disk")
	done
	fill "several volumes to an ASU" 1,2,3 --asu1 "$(commas "${disks[@]:0:3}")" \
		--asu2 "${disks[3]}, ${disks[4]}" --asu3 "${disks[5]}"
	check_contains "it says what is unused" "Left unused: 6 MiB of the 10 MiB of $disk" "$STDERR"
	check_equal "the largest 45/45/10 is written" "[6,6,6,9,9,4]" "$(mib_written "${disks[@]}")"
	check_equal "the results give what is unused" "[1,2,6,0,2,6]" \
		"$(recorded "[.devices[].unused_bytes / $MIB]")"
	check "the rest of ASU 1's volume is untouched" cmp -i 6M:0 -n 6M "${disks[2]}" /dev/zero
	check_equal "the rest of ASU 3's volume is untouched" "WWWW......" "$(written_map "$disk")"

	create_null_blk 'disks[0]' size=5
	create_null_blk 'disks[1]' size=30
	fill "two ASUs" 1,3 --asu1 "${disks[0]}" --asu3 "${disks[1]}"
	check_equal "two ASUs take all they are given" "[5,30]" "$(mib_written "${disks[@]:0:2}")"
}

test_partitions() {
	new_loop 26M --partscan --sector-size 4096
	partition "$disk" 1:9 11:9 21:4
	fill "partitions with 4 KiB sectors" 1,2,3 \
		--asu1 "${disk}p1" --asu2 "${disk}p2" --asu3 "${disk}p3"
	run "SPC-1 on those partitions" "$TMP/spc1.ini" \
		--asu1 "${disk}p1" --asu2 "${disk}p2" --asu3 "${disk}p3"
	check_equal "nothing lands between the partitions" ".WWWWWWWWW.WWWWWWWWW.WW..." \
		"$(written_map "$(losetup -nO BACK-FILE "$disk")")"
}

# A dm device over eight null_blks, so that the kernel counts the I/O to each eighth.
test_huge() {
	local eighths=() table='' index sectors=$((8 << 31)) idle=0 reads=()

	for index in {0..7}; do
		create_null_blk "eighths[$index]" size=$((8 << 20))
		table+="$((index * sectors)) $sectors linear ${eighths[index]} 0"$'\n'
	done
	create_dm disk "$table"
	run "64 TiB of dm" "$(reading_plan)" --device "$disk" --set read.measure=1s
	for disk in "${eighths[@]}"; do
		reads+=("$(block_stat "$disk" read_ios)")
		((reads[-1] > 60)) || idle=$((idle + 1))
	done
	note "reads: ${reads[*]}"
	check_equal "reads reach every eighth of 64 TiB" 0 $idle

	create_null_blk disk size=$((64 << 20)) blocksize=4096
	run "SPC-1 on a 64 TiB null_blk" "$TMP/spc1.ini" --device "$disk"
	check_equal "64 TiB is split 45/45/10" "[7730941132,7730941132,1717986918]" \
		"$(recorded '[.asus[].bytes / 4096]')"
	check_equal "the kernel counted the same writes" "$(block_stat "$disk" write_ios)" \
		"$(jq -s '[.[].streams[]?.write.ios] | add' "$results/results.jsonl")"
}

test_warnings() {
	local scheduler

	create_null_blk disk
	set_queue "$disk" scheduler=mq-deadline wbt_lat_usec=2000
	scheduler=$(sysfs_folder "$disk")/queue/scheduler
	run "a device with a scheduler" "$TMP/spc1.ini" --device "$disk"
	check_contains "it warns of the scheduler" "echo none > /sys/block/${disk##*/}/" "$STDERR"
	check_contains "it warns of throttling" "wbt_lat_usec" "$STDERR"
	check_contains "the scheduler stays" "[mq-deadline]" "$scheduler"
}

printf '[phase load]\nbsu = 20\nmeasure = 500ms\n' >"$TMP/spc1.ini"
test_split
test_two_split_devices
test_lists
test_partitions
test_huge
test_warnings
finish
