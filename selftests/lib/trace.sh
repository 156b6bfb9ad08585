# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The kernel's own record of the bios that the workers submit. Source it after kernel.sh.
#
#   watch_bios      starts afresh
#   seen_bios       prints a line for each: CPU, R or W, sector, sectors, time

bio_watch=/sys/kernel/tracing/instances/blkgen$$

watch_bios() {
	if [[ ! -d $bio_watch ]]; then
		[[ -d ${bio_watch%/*} ]] || mount -t tracefs tracefs /sys/kernel/tracing 2>/dev/null
		require_file "${bio_watch%/*}"
		mkdir $bio_watch || die "cannot create $bio_watch"
		defer rmdir $bio_watch
		echo mono >$bio_watch/trace_clock
		echo 'comm ~ "blkgen/*"' >$bio_watch/events/block/block_bio_queue/filter
		echo 1 >$bio_watch/events/block/block_bio_queue/enable
	fi
	: >$bio_watch/trace
}

seen_bios() {
	awk '/block_bio_queue/ {
		print substr($2, 2) + 0, substr($(NF - 4), 1, 1), $(NF - 3), $(NF - 1),
			substr($(NF - 7), 1, length($(NF - 7)) - 1)
	}' $bio_watch/trace
}
