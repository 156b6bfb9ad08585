# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash

# Filters a kernel log down to its complaints, with some context. Fails if there are none.
kernel_warnings() {
	local pattern='WARNING:|BUG:|kernel BUG at|Oops|Kernel panic|general protection fault|UBSAN:'

	pattern+='|Call Trace:|blocked for more than|detected (expedited )?stall|^.{0,16}BUG '
	grep -aE -B 2 -A 40 -m 3 "$pattern"
}
