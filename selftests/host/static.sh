#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The static tool and the module alone, in a busybox initramfs, run "smoke".
#
# make: build/static/blkgen

# shellcheck source=selftests/lib/tap.sh
. "${BASH_SOURCE[0]%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/warnings.sh
. "$SELFTESTS/lib/warnings.sh"
# shellcheck source=selftests/lib/installed.sh
. "$SELFTESTS/lib/installed.sh"
# shellcheck source=selftests/lib/manual.sh
. "$SELFTESTS/lib/manual.sh"

require_command busybox cpio jq qemu-system-x86_64

kernel=$("$SELFTESTS/vm/kernel" 6.12) || die "no kernel"
mkdir -p "$TMP"/initramfs/{bin,dev,proc,sys}
cd "$TMP/initramfs" || die "no folder"
cp "$(type -P busybox)" "$ROOT/build/static/blkgen" bin
cp "$ROOT/build/kernel/6.12/kmod/blkgen.ko" .
find "$kernel/lib/modules" \( -name configfs.ko -o -name null_blk.ko \) -exec cp {} . \;
commands=$(example docs/installing.md "insmod blkgen.ko") || die "the manual has no such example"
cat >init <<INIT
#!/bin/busybox sh
set -e
/bin/busybox --install -s /bin
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
insmod configfs.ko
insmod null_blk.ko
$commands
cat /sys/block/nullb0/stat >stat
rmmod blkgen
tar -cz results stat | base64 >/dev/ttyS1
poweroff -f
INIT
chmod +x init
find . | cpio --quiet -o -H newc -R 0:0 >../initramfs.cpio
cd ..

check "the guest boots and stops" timeout --foreground 280 qemu-system-x86_64 -accel tcg -cpu max \
	-m 512 -nodefaults -nic none -display none -no-reboot -serial file:console -serial file:sent \
	-kernel "$kernel/vmlinux" -initrd initramfs.cpio \
	-append "console=ttyS0 quiet panic=-1 tsc=reliable no_timer_check cryptomgr.notests"
check_equal "no step failed, and the kernel did not complain" "" "$(kernel_warnings <console)"
base64 -di sent | tar -xz || die "the guest sent no results" "$(tail -n 40 console)"
check_exit "the results reduce on another machine" 0 blkgen-report results --format json
check_smoke static "$STDOUT" stat
finish
