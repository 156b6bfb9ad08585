# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For the tests that run the examples of the README and docs/ as they are written. Source it after
# tap.sh. An example is a fenced block, named by its page and some TEXT that only it holds there.
#
#   example PAGE TEXT                     prints it
#   check_example PAGE TEXT [WRAPPER...]  passes if all its commands succeed; leaves their output
#                                         in $STDOUT and $STDERR
#   typing PROMPT "WORD..." COMMAND...    a wrapper: a terminal, where a word answers each PROMPT,
#                                         a regular expression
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

# Not ahead of time: sudo would swallow what is typed while it runs.
type_at_prompts() {
	local answer seen character

	for answer in $2; do
		seen=''
		until [[ $seen =~ $1 ]]; do
			read -rN1 character || return 0
			seen+=$character
			[[ $character != $'\n' ]] || seen=''
		done
		sleep 1
		echo "$answer" >"$TMP/keyboard"
	done
	cat >/dev/null
}

typing() {
	local words=("${@:3}")

	[[ -p $TMP/keyboard ]] || mkfifo "$TMP/keyboard"
	SHELL=/bin/bash script --quiet --return --command "${words[*]@Q}" /dev/null <>"$TMP/keyboard" |
		tee "$TMP/terminal" | type_at_prompts "$1" "$2"
	((PIPESTATUS[0] == 0)) || ! tail -n 40 "$TMP/terminal" >&2
}
