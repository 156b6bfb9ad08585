#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: kselftest.sh [NAME]...
#
# Runs the tests in kernel/, or those named, on the running kernel, and prints one flat TAP stream.
# Each check is "NAME: CHECK", and each test ends with a result called NAME. Exits with 1 if any
# failed, and with 4 if none could run.
set -u

selftests=$(dirname "$(realpath "$0")")
root=${selftests%/*}
# The tools that were built with these tests, ahead of any that are installed.
PATH=$root/build:$PATH:/usr/sbin:/sbin
# shellcheck source=selftests/lib/header.sh
. "$selftests/lib/header.sh"

count=0 failed=0 ran=0

cannot_run() {
	echo "1..0 # SKIP ${1//$'\n'/ }"
	exit 4
}

check_machine() {
	local module=${BLKGEN_MODULE:-$root/kmod/blkgen.ko} name why

	((EUID == 0)) || cannot_run "needs root"
	for name in blkgen blkgen-report jq timeout; do
		why=$("$name" --version 2>&1) || cannot_run "$name does not run here: ${why##*: line }"
	done
	if [[ -d /sys/module/blkgen ]]; then
		cannot_run "blkgen is loaded and may be in use; the tests load and unload it themselves"
	elif [[ -f $module ]]; then
		why=$(insmod "$module" 2>&1 && rmmod blkgen) ||
			cannot_run "kernel $(uname -r) refuses the module: $why"
	else
		modprobe -qn blkgen || cannot_run "no blkgen module for kernel $(uname -r)"
	fi
}

# result "ok"|"not ok" TEXT
result() {
	[[ $1 == ok ]] || failed=1
	echo "$1 $((++count)) $2"
}

run_test() {
	local script=$selftests/kernel/$1.sh line planned='' status=0

	while IFS= read -r line; do
		if [[ $line =~ ^((not )?ok)\ [0-9]+\ (.*) ]]; then
			result "${BASH_REMATCH[1]}" "$1: ${BASH_REMATCH[3]}"
		elif [[ $line == 1..* ]]; then
			planned=$line
		elif [[ $line != "TAP version "* ]]; then
			echo "# ${line#\# }"
		fi
	done < <(timeout -k 30 "$(header "$script" timeout 300)" "$script" </dev/null 2>&1)
	wait $! || status=$?

	if [[ $status == 4 && $planned == "1..0 # SKIP "* ]]; then
		result ok "$1 ${planned#1..0 }"
	elif [[ $status == 0 && $planned ]]; then
		result ok "$1"
		ran=1
	else
		echo "# Exit status $status"
		result "not ok" "$1"
	fi
}

names=("$@")
if ((!$#)); then
	names=("$selftests"/kernel/*.sh)
	names=("${names[@]##*/}")
fi
names=("${names[@]%.sh}")
for name in "${names[@]}"; do
	[[ -f $selftests/kernel/$name.sh ]] ||
		{ echo "There is no test $name in $selftests/kernel." >&2 && exit 2; }
done

echo "TAP version 13"
check_machine
for name in "${names[@]}"; do
	run_test "$name"
done
echo "1..$count"
exit $((failed ? 1 : ran ? 0 : 4))
