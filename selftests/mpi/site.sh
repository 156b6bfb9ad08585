# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What a site sets up for MPI, on each of two linked guests. Source it once the guest has its disks
# and its module. guest2 then stays here and serves; guest1 goes on when it can launch there.

export HYDRA_LAUNCHER=rsh HYDRA_LAUNCHER_EXEC=${BASH_SOURCE[0]%/*}/remote-shell
export UCX_TLS=tcp,self UCX_NET_DEVICES=eth0 HWLOC_COMPONENTS=-linuxio,-pci

on_guest2() {
	"$HYDRA_LAUNCHER_EXEC" guest2 "$@"
}

[[ $HOSTNAME != guest2 ]] || exec "$HYDRA_LAUNCHER_EXEC" --serve
until on_guest2 true 2>/dev/null; do
	sleep 0.3
done
