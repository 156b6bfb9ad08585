#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The power is cut after persistence run 1. The next boot has the disks in another order, and
# nothing but their data tells two of them apart.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

require_command jq xz perl qemu-system-x86_64
out=$TMP/out
truncate -s 9M "$TMP"/{a,b}
truncate -s 2M "$TMP/c"

"$SELFTESTS/vm/run" --kernel 6.1 --out "$out" --pid-file "$TMP/pid" \
	--disk "$TMP/a" --disk "$TMP/b" --disk "$TMP/c" -- bash -c "
	modprobe virtio_blk && insmod \$BLKGEN_MODULE &&
	blkgen run spc1 --asu1 /dev/vda --asu2 /dev/vdb --asu3 /dev/vdc -o $out/run --bsu 10 \
		--time-scale 0.0002 --set sustain.measure=10min --set persist1.measure=4h \
		--set 'prefill.after=cat /dev/vd[abc] >$out/filled' --yes
	echo \$? >$out/status; sleep 600" &>"$TMP/first.log" &
wait_for 280 test -s "$out/status" || die "the first boot did not pause" "$(<"$TMP/first.log")"
kill -KILL "$(<"$TMP/pid")"
wait $!
cut=$?
check_equal "the run pauses, and the guest loses its power" "0 137" "$(<"$out/status") $cut"

check_between "the pre-filled volumes do not shrink under xz" $((20 << 20)) 1e9 \
	"$(xz --lzma2=preset=1,dict=32MiB <"$out/filled" | wc -c)"
check_equal "they hold no block twice" $((20 * 256)) \
	"$(perl -e 'local $/ = \4096; $seen{$_} = 1 while <>; print scalar keys %seen' "$out/filled")"

check "the second boot resumes" "$SELFTESTS/vm/run" --out "$out" \
	--disk "$TMP/c" --disk "$TMP/b" --disk "$TMP/a" -- bash -c "
	modprobe virtio_blk && insmod \$BLKGEN_MODULE && blkgen resume $out/run"
check_equal "it knows of the reboot, and of the new names" "true vdc vdb vda" \
	"$(jq -r 'select(.type == "resume") | [.rebooted, .storage.devices[].name] | join(" ")' \
		"$out/run/results.jsonl")"
blkgen-report "$out/run" --format json >"$TMP/report.json"
check_equal "every block written is verified" true "$(jq '.complete and (.phases[-2:] |
	.[0].total_ios > 0 and .[1].blocks_verified == .[0].total_ios and .[1].blocks_failed == 0)' \
	"$TMP/report.json")"
check_equal "the rules on persistence pass" "pass pass" "$(jq -r '[.checks[] |
	select(.rule == "power-cycle" or .rule == "verification").result] | join(" ")' "$TMP/report.json")"

finish
