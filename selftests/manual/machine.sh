#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The examples that a user with sudo runs on a machine of their own, in a clone of the last commit.
# That machine is a minimal Debian in a folder. Building and installing run there directly, for
# speed and for apt; what needs its kernel, disks or firmware runs once a guest has entered it.
#
# timeout: 7200

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/manual.sh
. "$SELFTESTS/lib/manual.sh"

CLONE=/path/to/blkgen
FIRMWARE=/usr/share/ovmf/OVMF.fd
as_user=(setpriv --reuid user --regid user --init-groups --reset-env env -C "$CLONE")

in_guest() {
	local root=("$SELFTESTS/vm/enter" "$1") user

	user=("${root[@]}" "${as_user[@]}")
	modprobe -a efivarfs nvme
	mount -t efivarfs efivarfs /sys/firmware/efi/efivars || die "the guest has no UEFI"
	wait_for 30 test -b /dev/nvme1n1 || die "the guest has no second disk"

	check_example README.md "sudo insmod" typing y/N yes "${user[@]}"
	check "it wrote a PDF" pdftotext "$1$CLONE/report.pdf" /dev/null
	check_between "the disk counted its writes" 6000 9000 "$(awk '{ print $5 }' /sys/block/nvme1n1/stat)"
	check "the signed module loads in its place" "${root[@]}" sh -ec 'rmmod blkgen
		modprobe blkgen; blkgen status; rmmod blkgen'

	check_example docs/installing.md "mokutil" typing 'password.*:' "secret secret" \
		"${user[@]}"
	check_contains "the firmware holds the request" "DKMS module signing key" \
		<("${root[@]}" mokutil --list-new)

	check_example docs/performance.md "make bench" "${user[@]}"
	check_contains "the table has the ratio" "against fio" "$STDOUT"

	check_example docs/ci-labs.md "# every test" "${root[@]}" ||
		note "$(grep -B12 '^not ok' "$STDOUT")"
	note "$(grep -c '^ok ' "$STDOUT") results" "$(grep '# SKIP' "$STDOUT")"
	finish
}

[[ ! ${1:-} ]] || in_guest "$1"

# shellcheck source=selftests/lib/system.sh
. "$SELFTESTS/lib/system.sh"

[[ -f $FIRMWARE ]] || skip_all "OVMF is not installed"
kernel=$("$SELFTESTS/vm/kernel" 6.1) || die "no kernel"
source=$("$SELFTESTS/vm/kernel" source) || die "no kernel source"
release=$(<"$kernel/release")
user=(inside "${as_user[@]}")

# Debian as its installer leaves it, with security updates and sudo, but on the guest's kernel.
make_machine() {
	new_system "$ROOT/build/machine" dmsetup fdisk git jq make mokutil openssl sudo
	serve_repository
	sed -n 's|^deb \(\S*\) .*|deb \1-security bookworm-security main|p' \
		"$system/etc/apt/sources.list" >"$system/etc/apt/sources.list.d/security.list"
	echo 'APT::Get::Assume-Yes true; APT::Install-Recommends false;' >"$system/etc/apt/apt.conf"
	echo 'user ALL=(ALL) NOPASSWD: ALL' >"$system/etc/sudoers.d/user"
	echo '127.0.0.1 localhost guest' >"$system/etc/hosts"
	cp -a "$kernel/lib/modules" "$system/lib"
	cp "$kernel/boot/config-$release" "$system/boot"
	# shellcheck disable=SC2016 # the script's arguments
	printf '#!/bin/sh\n[ "$*" = -r ] || exec /bin/uname "$@"\necho %s\n' "$release" |
		install /dev/stdin "$system/usr/local/bin/uname"
	inside sh -ec "apt-get -qq update; useradd -m user; git clone -q $REPOSITORY $CLONE
		mkdir /path/to/kernel; ln -s /lib/modules/$release/build /path/to/kernel/build
		chown -R user: $CLONE" || die "cannot set up the user"
}

# A built kernel's tree, as far as its selftests' Makefile and a module can tell.
make_kernel_tree() {
	local tree=$system/usr/src/linux

	cp -a "$system/usr/src/linux-headers-$release" "$tree" && rm "$tree/tools" &&
		cp -a "$system/usr/lib/linux-kbuild-6.1/tools" "$tree" &&
		(cd "$source" && cp -R --parents \
			tools/testing/selftests/{Makefile,run_kselftest.sh,kselftest} "$tree")
}

make_machine
# The guest has no network and compiles slowly, so it is to find these steps done.
check "the README's machine is prepared" "${user[@]}" bash -ec \
	"$(example README.md "sudo insmod" | sed '/insmod/,$d')" || finish
check "and the benchmark's" "${user[@]}" sh -c \
	'selftests/packages/install bench && make module-host floor-host'

check_example docs/installing.md "make deb" "${user[@]}"
check_contains "DKMS has installed the module" "$release, x86_64: installed" <(inside dkms status)
inside dpkg --purge blkgen blkgen-dkms &>/dev/null

check_example docs/installing.md "make uninstall" "${user[@]}"
check_example docs/installing.md "make static" "${user[@]}"
check "make install" "${user[@]}" sudo make install
check_example docs/installing.md "sign-file" "${user[@]}"
check_equal "the module bears the key's name" blkgen "$(inside modinfo -k "$release" -F signer blkgen)"

check_example docs/ci-labs.md "-C selftests" "${user[@]}"
check "the tests' tools name their libraries" inside sh -c 'cd /tmp/blkgen-tests && ldd build/blkgen*'

truncate -s 1G "$TMP/second"
options=(--kernel 6.1 --no-build --no-poison --memory 3G --timeout 0 --nvme)
for argument in -bios $FIRMWARE -kernel "$kernel/boot/vmlinuz-$release" \
	-drive "file=$TMP/second,format=raw,if=none,id=second" -device nvme,drive=second,serial=second; do
	options+=(--qemu-arg "$argument")
done
"$SELFTESTS/vm/run" "${options[@]}" -- "$SELFTESTS/manual/machine.sh" "$system" | sed -u 's/^/# /'
check_equal "the examples in the guest pass" 0 "${PIPESTATUS[0]}"

make_kernel_tree || die "cannot make a kernel tree"
check_example docs/ci-labs.md "TARGETS=blkgen" inside env -C /usr/src/linux
check_contains "the kernel's runner lists the collection" blkgen:kselftest.sh \
	<(inside /tmp/kselftest/run_kselftest.sh --list)

finish
