#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The recipe for CI labs passes a device that is as fast as its baseline and fails a slower one,
# by itself and through the steps of the LAVA definition.

# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"

require_command /usr/bin/python3

export GATE=$ROOT/tools/packaging/ci/gate BASELINE=$TMP/baseline
fast='' slow=''
create_null_blk fast irqmode=2 completion_nsec=500000
create_null_blk slow irqmode=2 completion_nsec=750000

# gate DEVICE RESULTS
gate() {
	"$GATE" "$BASELINE" "$2" smoke --device "$1" --yes
}

# lava DEVICE RESULTS: runs the steps as LAVA does, and prints the test cases that they report.
lava() {
	cd "$TMP" && /usr/bin/python3 - "$ROOT/tools/packaging/ci/lava.yaml" >steps <<-'PYTHON'
		import sys, yaml
		definition = yaml.safe_load(open(sys.argv[1]))
		for name, value in definition["params"].items():
		    print(f': "${{{name}:={value}}}"')
		print("set -e", *definition["run"]["steps"], sep="\n")
	PYTHON
	printf '#!/bin/sh\necho "case $*"\n' >lava-test-case
	chmod +x lava-test-case
	DEVICE=$1 RESULTS=$2 PATH=$TMP:$PATH sh steps | grep '^case '
}

unload_blkgen
check_exit "no module: exit 4" 4 gate "$fast" "$BASELINE"
check_contains "no module: a reason" "1..0 # SKIP blkgen needs" "$STDOUT"

load_blkgen
check_exit "a missing device: exit 2" 2 gate "$TMP/absent" "$BASELINE"
check_exit "the first run passes" 0 gate "$fast" "$BASELINE"
check_contains "and skips the comparison" "no regression # SKIP" "$STDOUT"

check_exit "the same device passes" 0 gate "$fast" "$TMP/same"
check "by comparison" grep -qE '^ok [0-9]+ no regression$' "$STDOUT"
count=$(grep -c '^ok ' "$STDOUT")
check_equal "the TAP is numbered in order, with one plan" "$(seq "$count" && echo "1..$count")" \
	"$(awk '/^ok / { print $2 } /^1\.\./' "$STDOUT")"

check_exit "LAVA's steps run on a slower device" 0 lava "$slow" "$TMP/slower"
check_equal "the comparison and the gate fail, and nothing else" "no-regression gate" \
	"$(awk '$4 == "fail" { print $2 }' "$STDOUT" | xargs)"
check_equal "each check is a test case with a name of its own" $((count + 1)) \
	"$(awk 'NF == 4 { print $2 }' "$STDOUT" | sort -u | wc -l)"
finish
