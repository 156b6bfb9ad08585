#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The plan in docs/fio.md, and each setting that its table offers to fio users, is accepted.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

page=$ROOT/docs/fio.md
declare -A section=([plan]=plan [phase]=phase.mix [stream]=stream.random)

# shellcheck disable=SC2016 # Markdown's backquotes
sed -n '/^\[plan\]/,/^```/ { /^```/!p }' "$page" >"$TMP/mix.ini"
check "the plan is accepted" blkgen run "$TMP/mix.ini" --dry-run

rows=0
while IFS='|' read -r _ _ kind setting _; do
	setting=${setting#*\`} && setting=${setting%\`*}
	check "$setting is accepted" blkgen run "$TMP/mix.ini" --dry-run \
		--set plan.cpus= --set "${section[${kind// /}]}.${setting/ = /=}"
	rows=$((rows + 1))
done < <(grep -E '^\|[^|]*\| (plan|phase|stream) \|' "$page")
check_between "the table was found" 20 100 $rows

finish
