# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A minimal Debian in a folder, for tests that install things: nothing is installed on this machine.
# Source it after tap.sh.
#
#   new_system FOLDER PACKAGE...   sets $system, which is removed at the end. A guest cannot see /tmp
#   inside COMMAND...              as root, with the host's folder $lent, if set, at the same path
#   apt_inside PACKAGE...
#   serve_repository               the last commit can then be cloned inside, from $REPOSITORY

# shellcheck disable=SC2034 # for the tests
REPOSITORY=file:///srv/blkgen.git
lent=''

((EUID == 0)) || skip_all "needs root, for debootstrap and chroot"
require_command debootstrap git setpriv unshare
unset MAKEFLAGS MFLAGS MAKELEVEL

# The kernel is this machine's, so nothing inside may load a module.
inside() {
	# shellcheck disable=SC2016 # the inner shell's arguments
	unshare --mount sh -ec 'system=$1 lent=$2; shift 2
		mount -t proc proc "$system/proc"
		mount -t sysfs -o ro sysfs "$system/sys"
		mount -t tmpfs tmpfs "$system/dev/shm"
		[ -z "$lent" ] || mount --bind -o ro,X-mount.mkdir "$lent" "$system$lent"
		exec setpriv --bounding-set -sys_module chroot "$system" "$@"' - "$system" "$lent" \
		env -i HOME=/root PATH=/usr/local/bin:/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive \
		${http_proxy:+"http_proxy=$http_proxy"} "$@"
}

apt_inside() {
	inside apt-get -qq update && inside apt-get -qq install -y --no-install-recommends "$@"
}

new_system() {
	local base

	system=$1
	base=$("$SELFTESTS/packaging/root") || die "cannot make a minimal Debian"
	rm -rf --one-file-system "$system"
	defer rm -rf --one-file-system "$system"
	{ cp -a "$base" "$system" && apt_inside "${@:2}"; } &>"$TMP/apt.log" ||
		die "$(tail -n 20 "$TMP/apt.log")"
}

serve_repository() {
	git clone -q --bare --single-branch "file://$ROOT" "$system${REPOSITORY#file://}" ||
		die "cannot clone $ROOT"
}
