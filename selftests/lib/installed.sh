# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For the tests that run "smoke" with tools and a module as they are delivered. Source it after
# tap.sh.

# check_smoke NAME REPORT STAT: the report in JSON, against the disk's "stat" file.
check_smoke() {
	local counted

	counted=$(awk '{ print $1 + $5 }' "$3")
	check_equal "$1: both phases ran to the end" '[true,"half","full"]' \
		"$(jq -c '[.complete, .phases[].name]' "$2")"
	# 5 s at 500 IOPS and 10 s at 1,000. Claiming the disk reads a little of it too.
	check_between "$1: the kernel counted the plan's I/Os" 11000 14000 "$counted"
	check_between "$1: so did the report" $((counted - 200)) "$counted" \
		"$(jq '[.phases[].total_ios] | add' "$2")"
}
