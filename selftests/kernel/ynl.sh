#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The kernel's own ynl, told nothing but uapi/blkgen.yaml, queries the module and runs a job.
# KERNEL_SOURCE names a 6.12 tree to take it from.
#
# kernels: 6.12
# make: build/ynl

# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"

kernel=${KERNEL_SOURCE:-$ROOT/build/ynl}
spec=$ROOT/uapi/blkgen.yaml
export PYTHONPATH=$kernel/tools/net/ynl

[[ -f $PYTHONPATH/cli.py && -f $spec ]] || skip_all "needs the checkout and \"make build/ynl\""
[[ -d /usr/lib/python3/dist-packages/yaml ]] || skip_all "python3-yaml is not installed"

counted() {
	sed -n "s/^$1 //p" "$STDOUT"
}

disk=''
load_blkgen
create_null_blk disk

check_exit "the ynl tool gets the status" 0 \
	/usr/bin/python3 "$PYTHONPATH/cli.py" --spec "$spec" --no-schema --do status-get
check_contains "it names the state" "'state': 'idle'" "$STDOUT"

check "the module's commands and policies are the spec's" \
	"$SELFTESTS/kernel/ynl_policy.py" "$spec" "$kernel/Documentation/netlink/specs/nlctrl.yaml"

before=$(block_stat "$disk" read_ios)
check_exit "the ynl library runs a job" 0 "$SELFTESTS/kernel/ynl_job.py" "$spec" "$disk"
reads=$(($(block_stat "$disk" read_ios) - before))
check_between "the device was read" 1 1200 $reads
check_equal "every interval is pulled" "measure measure measure measure drain" "$(counted stages)"
check_equal "the streams' bytes are the device's" $((reads * 4096)) "$(counted bytes)"
for source in ranges bins worker status; do
	check_equal "the I/Os in $source are the device's" $reads "$(counted $source)"
done
check_between "news arrives" 1 100 "$(counted news)"

finish
