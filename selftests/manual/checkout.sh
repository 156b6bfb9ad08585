#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The examples that a developer runs in a checkout.
#
# alone: yes
# timeout: 1200

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/manual.sh
. "$SELFTESTS/lib/manual.sh"

unset MAKEFLAGS MFLAGS MAKELEVEL
cd "$ROOT" || exit

check_example docs/protocol.md "make build/ynl"
check_contains "ynl prints the module's state" "'state': 'idle'" "$STDOUT"

check_example docs/testing.md "uname -r"
check_contains "the guest names its kernel" "$(<"$(selftests/vm/kernel 6.1)/release")" "$STDOUT"
check_equal "the module is for the other" "$(<"$(selftests/vm/kernel 6.12)/release")" \
	"$(modinfo -F vermagic kmod/blkgen.ko | cut -d' ' -f1)"

# What the guest writes to the checkout stays in its RAM.
example docs/testing.md "finish" >"$TMP/example.sh"
# shellcheck disable=SC2016 # the guest's variable
check_exit "the example of a test passes" 0 selftests/vm/run --out "$TMP" -- sh -ec \
	'install "$BLKGEN_OUT/example.sh" selftests/kernel && selftests/kernel/example.sh'
check_contains "with its checks" "ok 2 nothing is in flight" "$STDOUT"

finish
