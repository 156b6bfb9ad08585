#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What two workers issue together follows the SPC-1 workload, by an independent checker.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

require_shared
require_command jq python3

cat >"$TMP/capture" <<'EOF'
modprobe null_blk gb=64 irqmode=0 && insmod "$BLKGEN_MODULE" &&
	printf '[phase load]\nbsu = 100\nmeasure = 12s\n' |
	blkgen run - --device /dev/nullb0 --cpus 0,1 -o /tmp/run --trace /tmp/run/trace.spc --yes &&
	cp /tmp/run/* "$BLKGEN_OUT"
EOF
check_exit "a guest captures a trace" 0 \
	"$SELFTESTS/vm/run" --no-build --no-poison --out "$TMP" -- bash "$TMP/capture"
blocks=$(head -n 1 "$TMP/results.jsonl" | jq -r '[.storage.asus[].bytes / 512] | join(",")')
check "the trace follows the workload" \
	python3 "$SHARED/tools/check-spc1-trace" "$TMP/trace.spc" --bsu 100 --blocks "$blocks" --racing

finish
