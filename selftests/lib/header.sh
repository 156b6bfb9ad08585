# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash

# header SCRIPT KEY [DEFAULT]: the value of a "# KEY: VALUE" line in a script's opening comment.
header() {
	local value

	value=$(sed -n "/^#/!q; s/^# $2: *//p" "$1")
	echo "${value:-${3:-}}"
}
