#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Each of the README's first commands works in a clone of the last commit, on a new Debian that has
# only git and make.
#
# alone: yes
# timeout: 7200

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/manual.sh
. "$SELFTESTS/lib/manual.sh"
# shellcheck source=selftests/lib/system.sh
. "$SELFTESTS/lib/system.sh"

# check_first_command NAME COMMAND. With CI set, a test that skips in a guest fails.
check_first_command() {
	new_system "$ROOT/build/newcomer" git make
	serve_repository
	check_exit "$1 succeeds" 0 inside env CI=true sh -ec \
		"git clone -q $REPOSITORY /root/blkgen; cd /root/blkgen; $2" || note "$(tail -n 300 "$STDOUT")"
}

mapfile -t commands < <(example README.md "make demo")
((${#commands[@]} == 2)) || die "the README's first example has changed"

check_first_command "the demo" "${commands[0]}"
check "it wrote a PDF" pdftotext "$system/root/blkgen/build/demo/report.pdf" /dev/null

check_first_command "the test suite" "${commands[1]}"
check "it counts what passed" grep -E '^[1-9][0-9]* passed, 0 failed' "$STDOUT"
note "$(tail -n 2 "$STDOUT")"

finish
