# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For the tests that run the examples of the README and docs/ as they are written. Source it after
# tap.sh. An example is a fenced block, named by its page and some TEXT that only it holds there.
#
#   example PAGE TEXT                     prints it
#   check_example PAGE TEXT [WRAPPER...]  passes if all its commands succeed; leaves their output
#                                         in $STDOUT and $STDERR
#   typing ANSWERS COMMAND...             a wrapper: a terminal, at which these lines are typed
#
# Write PAGE and "TEXT" out in full: cli/examples.sh looks for them, to find examples with no test.

example() {
	awk -v text="$2" '
		!/^```/ { block = block $0 "\n"; next }
		inside && index(block, text) { printf "%s", block; found++ }
		{ inside = !inside; block = "" }
		END { exit found != 1 }' "$ROOT/$1"
}

check_example() {
	local commands

	commands=$(example "$1" "$2") || die "$1 has no example with \"$2\", or more than one"
	check_exit "$1: $2" 0 "${@:3}" bash -e -o pipefail -c "$commands"
}

typing() {
	local words=("${@:2}")

	SHELL=/bin/bash script --quiet --return --command "${words[*]@Q}" /dev/null <<<"$1" |
		tee "$TMP/terminal"
	((PIPESTATUS[0] == 0)) || ! tail -n 40 "$TMP/terminal" >&2
}
