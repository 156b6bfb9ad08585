# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Flat TAP for test scripts. Source it, make checks, and end with "finish".
#
#   check NAME COMMAND...            passes if COMMAND succeeds; its output is shown if not
#   check_equal NAME WANT GOT
#   check_between NAME LOW HIGH GOT  decimal numbers, ends included
#   check_contains NAME TEXT FILE    TEXT is a fixed string
#   check_exit NAME STATUS COMMAND...  leaves COMMAND's output in the files $STDOUT and $STDERR
#   pass NAME, fail NAME [DETAIL...], skip NAME REASON, note TEXT...
#   skip_all REASON                  the whole test cannot run: exits with kselftest's 4
#   die REASON                       set-up failed
#   require_command NAME..., require_shared
#   defer COMMAND...                 runs at the end, last first, however the test ends
#   wait_for SECONDS COMMAND...      retries COMMAND until it succeeds
#
# Names are fixed and unique, so that a lab can follow a check from run to run: keep figures out.
# $TMP is a private folder, $SELFTESTS this tree, $ROOT its parent, $SHARED the outside data.

set -u

SELFTESTS=$(cd "${BASH_SOURCE[0]%/*}/.." && pwd)
ROOT=${SELFTESTS%/*}
SHARED=${BLKGEN_SHARED:-$ROOT/../shared}
TMP=$(mktemp -d)
STDOUT=$TMP/stdout
STDERR=$TMP/stderr

# Last, so that the caller's choice of tools wins.
PATH=$PATH:/usr/sbin:/sbin:$ROOT/build:$ROOT/build/selftests

tap_count=0
tap_failures=0
tap_deferred=()
tap_final_checks=()
declare -A tap_names=()

note() {
	local text="$*"

	[[ -z $text ]] || echo "# ${text//$'\n'/$'\n'# }"
}

# tap_result "ok"|"not ok" NAME [DIRECTIVE]
tap_result() {
	local result=$1 name=${2//[$'\n'#]/ }

	if [[ -n ${tap_names[$name]:-} ]]; then
		note "Another check has this name."
		result="not ok"
	fi
	tap_names[$name]=1
	[[ $result == ok ]] || tap_failures=$((tap_failures + 1))
	tap_count=$((tap_count + 1))
	echo "$result $tap_count $name${3:+ # $3}"
	[[ $result == ok ]]
}

pass() {
	tap_result ok "$1"
}

fail() {
	local detail

	for detail in "${@:2}"; do
		note "$detail"
	done
	tap_result "not ok" "$1"
}

skip() {
	tap_result ok "$1" "SKIP $2"
}

skip_all() {
	if ((tap_count)); then
		skip "the remaining checks" "$1"
		finish
	fi
	echo "1..0 # SKIP $1"
	exit 4
}

die() {
	fail "set-up" "$@"
	finish
}

check() {
	local tap_log=$TMP/check.$tap_count.log

	if "${@:2}" >"$tap_log" 2>&1; then
		pass "$1"
	else
		fail "$1" "Failed: ${*:2}" "$(tail -n 40 "$tap_log")"
	fi
}

check_equal() {
	if [[ $2 == "$3" ]]; then
		pass "$1"
	else
		fail "$1" "want: $2" "got:  $3"
	fi
}

check_between() {
	if [[ $4 =~ ^-?[0-9]*\.?[0-9]+([eE][-+]?[0-9]+)?$ ]] &&
		awk -v low="$2" -v high="$3" -v got="$4" \
			'BEGIN { exit !(low + 0 <= got + 0 && got + 0 <= high + 0) }'; then
		note "$4"
		pass "$1"
	else
		fail "$1" "want: $2 to $3" "got:  $4"
	fi
}

check_contains() {
	if grep -qF -- "$2" "$3"; then
		pass "$1"
	else
		fail "$1" "want: $2" "in:" "$(tail -n 40 "$3")"
	fi
}

check_exit() {
	local tap_status=0

	"${@:3}" >"$STDOUT" 2>"$STDERR" || tap_status=$?
	if ((tap_status == $2)); then
		pass "$1"
	else
		fail "$1" "Exit status $tap_status, not $2: ${*:3}" "$(tail -n 40 "$STDERR")"
	fi
}

require_command() {
	local name

	for name; do
		command -v "$name" >/dev/null || skip_all "$name is not installed"
	done
}

require_shared() {
	[[ -d $SHARED ]] || skip_all "../shared is absent"
}

wait_for() {
	local tap_deadline=$((SECONDS + $1))

	until "${@:2}"; do
		((SECONDS <= tap_deadline)) || return 1
		sleep 0.1
	done
}

defer() {
	tap_deferred+=("${*@Q}")
}

tap_run_deferred() {
	local command

	while ((${#tap_deferred[@]})); do
		command=${tap_deferred[-1]}
		unset 'tap_deferred[-1]'
		eval "$command" >&2 || true
	done
}

# The plan comes last, so a test that dies half-way has none and counts as failed.
finish() {
	local final_check

	tap_run_deferred
	for final_check in "${tap_final_checks[@]}"; do
		"$final_check"
	done
	echo "1..$tap_count"
	exit $((tap_failures > 0))
}

trap 'tap_run_deferred; rm -rf --one-file-system "$TMP"' EXIT
trap 'exit 1' INT TERM

# A sanitizer's finding must not pass for the tools' own exit status 1.
export ASAN_OPTIONS=exitcode=99:${ASAN_OPTIONS:-}
export UBSAN_OPTIONS=exitcode=99:print_stacktrace=1:${UBSAN_OPTIONS:-}
export SELFTESTS ROOT SHARED

echo "TAP version 13"
