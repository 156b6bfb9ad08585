#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The power is cut in mid-run, with the results on ext4. All but the last interval or so survives.
# Arguments name other kernels than the two stock ones.

# shellcheck source=selftests/lib/tap.sh
. "${BASH_SOURCE[0]%/*}/../lib/tap.sh"

require_command blkgen-report debugfs e2fsck jq mkfs.ext4 qemu-system-x86_64

# One write at a time, of 10 ms: an interval has 100 at most, however the guest stalls.
INTERVAL_WRITES=100
cat >"$TMP/plan.ini" <<EOF
[plan]
buffers = 4MiB

[phase load]
workload = writes
depth = 1
measure = 1h

[stream random]
workload = writes
read = 0
EOF

# The guest keeps telling the host how many writes its kernel has counted.
cat >"$TMP/guest.sh" <<'EOF'
set -e
modprobe -a virtio_blk ext4
modprobe null_blk irqmode=2 completion_nsec=10000000
insmod "$BLKGEN_MODULE"
mount -t ext4 /dev/vda /mnt
blkgen run "$BLKGEN_OUT/plan.ini" --device /dev/nullb0 -o /mnt/results --yes &
while sleep 0.1; do
	read -r _ _ _ _ writes _ </sys/block/nullb0/stat
	echo "$writes" >>"$BLKGEN_OUT/writes"
done
EOF

writes_seen() {
	tail -n 1 "$out/writes" 2>/dev/null || echo 0
}

is_under_way() {
	(($(writes_seen) >= 5 * INTERVAL_WRITES))
}

cut_power() {
	local guest

	"$SELFTESTS/vm/run" --kernel "$1" --out "$out" --disk "$out/disk" --pid-file "$out/pid" \
		-- bash "$out/guest.sh" &>"$out/log" &
	guest=$!
	wait_for 240 is_under_way || note "$(<"$out/log")"
	kill -KILL "$(<"$out/pid")"
	wait "$guest"
}

test_kernel() {
	local out=$TMP/$1 seen

	mkdir "$out"
	cp "$TMP"/{plan.ini,guest.sh} "$out"
	truncate -s 32M "$out/disk"
	mkfs.ext4 -q "$out/disk"
	check_exit "$1: the power is cut" 137 cut_power "$1"
	check "$1: the run was under way" is_under_way
	seen=$(writes_seen)

	# As the next mount would.
	e2fsck -y -E journal_only "$out/disk" &>/dev/null
	debugfs -R "rdump /results $out" "$out/disk" 2>/dev/null
	check_exit "$1: the results reduce" 0 blkgen-report "$out/results" --format json
	check_equal "$1: they are incomplete, and not taken for altered" "false false" \
		"$(jq -r '"\(.complete) \(.altered)"' "$STDOUT")"
	check_between "$1: writes lost from the results" -$INTERVAL_WRITES $((2 * INTERVAL_WRITES)) \
		$((seen - $(jq '.phases[0].total_ios' "$STDOUT")))
}

(($#)) || set -- 6.1 6.12
for kernel; do
	test_kernel "$kernel"
done
finish
