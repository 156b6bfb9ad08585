#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The kernel's own selftests Makefile installs ours as a collection, and its runner runs it in a
# guest that stands in for a lab's machine: it has no checkout and none of our runner's variables.

# shellcheck source=selftests/lib/tap.sh
. "${BASH_SOURCE[0]%/*}/../lib/tap.sh"

unset MAKEFLAGS MFLAGS MAKELEVEL
out=$TMP/out
source=$("$SELFTESTS/vm/kernel" source) || die "no kernel source"
kernel=$("$SELFTESTS/vm/kernel" 6.12) || die "no kernel"

mkdir "$TMP/linux"
(cd "$source" && cp -R --parents scripts/subarch.include \
	tools/testing/selftests/{Makefile,run_kselftest.sh,kselftest} "$TMP/linux")
ln -s "$SELFTESTS" "$TMP/linux/tools/testing/selftests/blkgen"
check "the kernel's Makefile installs the collection" make -C "$TMP/linux/tools/testing/selftests" \
	TARGETS=blkgen FORCE_TARGETS=1 KDIR="$kernel/build" INSTALL_PATH="$out/lab" install || finish
check_equal "the guest's kernel has every option in config" "" \
	"$(cut -d= -f1 "$out/lab/blkgen/config" | grep -vxFf <(cut -d= -f1 "$kernel/build/.config"))"

# A few tests are enough: "make test" runs them all. One that dies half-way is added.
cat >"$out/lab.sh" <<'LAB'
cp -a "$1/lab" /tmp
cd /tmp/lab || exit
mount -t tmpfs none "$2"
printf '#!/bin/sh\necho ok 1 begins\n' >blkgen/selftests/kernel/dies.sh
chmod +x blkgen/selftests/kernel/dies.sh
record() {
	# Appending, because run_kselftest.sh opens its standard output a second time.
	"${@:2}" >>"/tmp/$1" 2>&1
	echo "exit $?" >>"/tmp/$1"
	cp "/tmp/$1" "$out"
}
out=$1
KSELFTEST_KSELFTEST_SH_ARGS="identity module_version" record kernel ./run_kselftest.sh -c blkgen
record dies blkgen/kselftest.sh dies
record skips blkgen/kselftest.sh module_version
record user setpriv --reuid 65534 blkgen/kselftest.sh
rm blkgen/kmod/blkgen.ko
record absent blkgen/kselftest.sh
LAB
check "a guest runs it" "$SELFTESTS/vm/run" --no-build --no-poison --out "$out" -- \
	env -i PATH=/usr/sbin:/usr/bin bash "$out/lab.sh" "$out" "$ROOT"

check "the kernel's runner says ok" grep -qx 'ok 1 selftests: blkgen: kselftest.sh' "$out/kernel" ||
	note "$(<"$out/kernel")"
sed -n 's/^# \(ok \|not ok \|1\.\.\)/\1/p' "$out/kernel" >"$TMP/tap"
count=$(grep -c '^ok ' "$TMP/tap")
check "a test passed" grep -qE '^ok [0-9]+ identity$' "$TMP/tap"
check_contains "one for guests was skipped" "module_version # SKIP runs only in a guest" "$TMP/tap"
check_equal "the TAP is numbered in order, with one plan" "$(seq "$count" && echo "1..$count")" \
	"$(awk '/^ok / { print $2 } /^1\.\./' "$TMP/tap")"
check_equal "no name comes twice" "" "$(grep '^ok ' "$TMP/tap" | cut -d' ' -f3- | sort | uniq -d)"

# ending NAME: the last line of TAP, and the exit status.
ending() {
	tail -n 2 "$out/$1" | paste -s -d ';'
}
check_contains "a test with no plan fails" "not ok 2 dies" "$out/dies"
check_equal "and so does the run" "1..2;exit 1" "$(ending dies)"
check_equal "nothing but skips: exit 4" "1..1;exit 4" "$(ending skips)"
check_equal "not root: exit 4" "1..0 # SKIP needs root;exit 4" "$(ending user)"
check_equal "no module: exit 4" \
	"1..0 # SKIP no blkgen module for kernel $(<"$kernel/release");exit 4" "$(ending absent)"
finish
