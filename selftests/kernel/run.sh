#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Ordinary runs, against the kernel's own counters: one worker and two, completions inline and
# elsewhere, I/O across volumes, Ctrl-C, and a terminal.

# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"

disk='' timer='' first='' second=''
require_command jq script
require_cpus 2
load_blkgen
create_null_blk disk irqmode=0 max_sectors=1024
create_null_blk timer irqmode=2 completion_nsec=200000 max_sectors=1024 submit_queues=2
create_null_blk first size=4 irqmode=1 max_sectors=8192
create_null_blk second size=4 irqmode=1 max_sectors=8192

# reported DIR FILTER
reported() {
	blkgen-report "$TMP/$1" --format json | jq -r "$2"
}

totals='.phases | [map(.total_reads), map(.total_read_bytes / 512), map(.total_ios - .total_reads),
	map((.total_bytes - .total_read_bytes) / 512)] | map(add) | join(" ")'

# The kernel has already read each new device, looking for partitions.
declare -A at_start
fields=(read_ios read_sectors write_ios write_sectors)
for device in "$disk" "$timer" "$first" "$second"; do
	for field in "${fields[@]}"; do
		at_start[$device $field]=$(block_stat "$device" "$field")
	done
done

counters() {
	local field values=()

	for field in "${fields[@]}"; do
		values+=($(($(block_stat "$1" "$field") - ${at_start[$1 $field]})))
	done
	echo "${values[*]}"
}

# --force skips the search for signatures, whose reads would count too.
check_exit "smoke runs" 0 blkgen run smoke --device "$disk" -o "$TMP/smoke" --time-scale 0.1 \
	--yes --force --format json
check_equal "its totals are the device's" "$(counters "$disk")" "$(reported smoke "$totals")"
figures='[.phases[] | [.name, .seconds, .ios, .reads, .bytes, .total_ios, .response_ms.p99]] | tostring'
check_equal "its summary agrees with the report" "$(reported smoke "$figures")" \
	"$(jq -r "$figures" "$STDOUT")"
check_contains "without a terminal, progress comes in lines" "full " "$STDERR"
check_equal "intervals follow each other with no gap" true "$(jq -s 'map(select(.type == "interval"))
	| [.[:-1], .[1:]] | transpose | all(.[0].t_ns + .[0].ns == .[1].t_ns)' "$TMP/smoke/results.jsonl")"

cat >"$TMP/mixed.ini" <<EOF
[plan]
interval = 50ms
[phase open]
bsu = 41
measure = 500ms
[phase closed]
workload = sizes
depth = 200
measure = 500ms
[phase rest]
action = idle
measure = 100ms
[phase shallow]
depth = 1
measure = 200ms
[stream even]
workload = sizes
read = 0.3
size = uniform 512 128KiB
[stream skewed]
workload = sizes
asu = 3
read = 0.7
size = exponential 16KiB
address = incremental 0.5 1 8 0.1
EOF
check_exit "two workers run open, closed and idle phases" 0 blkgen run "$TMP/mixed.ini" \
	--device "$timer" -o "$TMP/mixed" --cpus 0,1 --yes --force
check_equal "their totals are the device's" "$(counters "$timer")" "$(reported mixed "$totals")"
check_equal "every I/O is in each histogram once" true "$(jq -s 'map(select(.type == "interval")) | all(
	([.streams[] | .read, .write | .ios // 0] | add // 0) as $ios |
	[(.response, .from_schedule | [.bins as $bins | range(1; $bins | length; 2) | $bins[.]] | add // 0),
	 ([.streams[] | .read, .write | .ranges // [] | .[]] | add // 0), ([.workers[].ios] | add)] |
	all(. == $ios))' "$TMP/mixed/results.jsonl")"
check_equal "both worked, each on its CPU" "0 1" \
	"$(reported mixed '[.phases[1].workers[] | select(.ios > 0).cpu] | join(" ")')"

# Every 1 MiB transfer starts 512 KiB before the second volume.
cat >"$TMP/across.ini" <<EOF
[phase across]
workload = across
depth = 4
measure = 300ms
[stream across]
workload = across
read = 0.5
size = 1MiB
address = uniform 0.4375 0.5625
EOF
check_exit "I/O crosses from one volume to the next" 0 blkgen run "$TMP/across.ini" \
	--asu1 "$first,$second" -o "$TMP/across" --yes --force
read -r reads read_sectors writes write_sectors < <(reported across "$totals")
check_equal "it counts once, and each volume gets half" \
	"$((read_sectors / 2)) $((write_sectors / 2)) $((read_sectors / 2)) $((write_sectors / 2)) $((read_sectors + write_sectors))" \
	"$(counters "$first" | cut -d' ' -f2,4) $(counters "$second" | cut -d' ' -f2,4) $(((reads + writes) * 2048))"

has_issued() {
	(($(block_stat "$disk" read_ios write_ios) > $1))
}

before=$(block_stat "$disk" read_ios write_ios)
blkgen run smoke --device "$disk" -o "$TMP/cut" --set half.startup=0 --set half.measure=1h \
	--set plan.interval=1h --yes --force &>"$TMP/cut.log" &
wait_for 60 has_issued $((before + 1000)) || die "the run did not start" "$(<"$TMP/cut.log")"
check_equal "status names the run and its phase" "running $! half" \
	"$(blkgen status --format json | jq -r '"\(.state) \(.pid) \(.phase)"')"
kill -INT $!
wait $!
check_equal "Ctrl-C ends a run with status 1" 1 $?
check_equal "it keeps the interval that was open" \
	"false $(($(block_stat "$disk" read_ios write_ios) - before))" \
	"$(reported cut '"\(.complete) \(.phases[0].total_ios)"')"
check_between "and divides by the time really run" 400 600 \
	"$(reported cut '.phases[0] | .iops + .unissued_ios / .seconds')"

on_terminal() {
	TERM=xterm script -qec "blkgen run smoke --device $disk -o $TMP/$1 --time-scale 0.15" /dev/null <<<"$1"
}

before=$(block_stat "$disk" write_ios)
check_exit "with no terminal and no --yes, writing is refused" 2 \
	blkgen run smoke --device "$disk" -o "$TMP/unasked" </dev/null
check_exit "a terminal is asked, and no means no" 2 on_terminal no
check_equal "neither wrote anything" "$before" "$(block_stat "$disk" write_ios)"
check_exit "yes means yes" 0 on_terminal yes
check "the terminal gets a live line" grep -qE $'\rfull .* left .* IOPS .* MB/s .* ms' "$STDOUT"

finish
