#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The examples for many hosts, on two guests that share a disk.
#
# make: build/blkgen-mpi
# alone: yes
# timeout: 900

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/manual.sh
. "$SELFTESTS/lib/manual.sh"

# The second host's share of the I/Os at full load.
share_of_b() {
	blkgen-report results --format json | jq '.phases[-1] | .hosts[1].ios / .ios'
	rm -r results
}

in_guest() {
	local -A hosts=([guest1]=a [guest2]=b) disks=([guest1]=sdb [guest2]=sdf)

	insmod "$BLKGEN_MODULE" || die "cannot load the module"
	mkdir -p /dev/mapper
	ln -s /dev/vda /dev/mapper/lun0
	ln -s /dev/vda "/dev/${disks[$HOSTNAME]}"
	sed -i 's/guest1$/& a/; s/guest2$/& b/' /etc/hosts
	hostname "${hosts[$HOSTNAME]}"
	# shellcheck source=selftests/mpi/site.sh
	. "$SELFTESTS/mpi/site.sh"

	check_example docs/many-hosts.md "lun0"
	check_between "the hosts share the load evenly" 0.45 0.55 "$(share_of_b)"
	check_example docs/many-hosts.md "BLKGEN_WEIGHT"
	check_between "or by weight" 0.70 0.80 "$(share_of_b)"
	finish
}

[[ ! ${1:-} ]] || in_guest

truncate -s 32M "$TMP/disk"
guest=("$SELFTESTS/vm/run" --no-build --no-poison --cpus 1 --disk "$TMP/disk,share-rw=on"
	--link "$TMP/cable" -- "$SELFTESTS/manual/many_hosts.sh" guest)
"${guest[@]}" &>"$TMP/first" &
first=$!
wait_for 60 test -S "$TMP/cable" || die "the first guest did not start"
"${guest[@]}" &>/dev/null &
defer kill $!
check "the examples in the guests pass" wait $first
note "$(<"$TMP/first")"

finish
