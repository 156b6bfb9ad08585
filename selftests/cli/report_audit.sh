#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The hash chain, signatures, and what "audit" and a report say when either is broken.
#
# make: build/bench/synthesize

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

require_command jq python3
PATH=$PATH:$ROOT/build/bench
cd "$TMP" || die "no folder"

# Rebuilds the chain as docs/results-format.md describes it, with none of blkgen's code.
rechain() {
	python3 -c '
import hashlib, sys
previous = bytes(32)
for line in sys.stdin.buffer:
    body = line[:line.rindex(b",\"hash\":")]
    previous = hashlib.blake2b(previous + body, digest_size=32).digest()
    sys.stdout.buffer.write(body + b",\"hash\":\"" + previous.hex().encode() + b"\"}\n")'
}

# check_bad_line NAME LINE SED_SCRIPT
check_bad_line() {
	sed "$3" $signed >altered
	check_exit "$1 fails the audit" 1 blkgen-report audit altered
	check_contains "$1 is found at its line" "line $2 is the first bad one" "$STDOUT"
}

check_exit "keygen makes a key" 0 blkgen-report keygen lab
check "keygen prints the public key" cmp lab.pub "$STDOUT"
check_equal "only its owner can read the secret key" 600 "$(stat -c %a lab)"
check_exit "keygen replaces no key" 2 blkgen-report keygen lab
check_exit "nor does its output, under another name" 2 blkgen-report keygen twice -o ./twice
check "that key is still secret" grep -q '^blkgen-secret-key ' twice
blkgen-report keygen other >/dev/null

synthesize -k lab run spc1 plan.bsu=10 sustain.measure=2min || die "no results"
synthesize plain smoke || die "no results"
signed=run/results.jsonl
lines=$(wc -l <$signed)

check "the chain is as documented" cmp $signed <(rechain <$signed)
check_exit "unsigned results pass" 0 blkgen-report audit plain
check_exit "unsigned results fail a demand for a key" 1 blkgen-report audit plain --key lab.pub
check_exit "signed results pass with their key" 0 blkgen-report audit run --key lab.pub
check_exit "the key may be spelled out" 0 blkgen-report audit run --key "$(<lab.pub)"
check_exit "another key fails" 1 blkgen-report audit run --key other.pub
check_exit "a secret key is not taken for a public one" 2 blkgen-report audit run --key lab
check_equal "the report names the signer" "$(<lab.pub)" \
	"$(blkgen-report run --format json | jq -r .signed_by)"

check_bad_line "a changed header" 1 '1s/"seed":0/"seed":1/'
check_bad_line "a deleted line" 20 20d
check_bad_line "a repeated line" 21 20p
check_bad_line "a line that is not JSON" 30 '30s/^/x/'
check_bad_line "a changed last line" "$lines" "$lines"'s/"signature":"./"signature":"x/'
check_bad_line "a changed count" 12 '12s/"ios":/"ios":1/'

check_exit "altered results still reduce" 0 blkgen-report altered -o report.txt
check_contains "their first lines say so" "ALTERED, first at line 12" <(head -n 12 report.txt)
blkgen-report altered -o report.pdf 2>/dev/null
check_contains "so does the first page of the PDF" ALTERED <(pdftotext -l 1 report.pdf -)
check_equal "and they fail a check" "true fail" "$(blkgen-report altered --format json 2>/dev/null |
	jq -r '"\(.altered) \(.checks[] | select(.rule == "chain").result)"')"

rechain <altered >forged
check_exit "a rebuilt chain fails at the signature" 1 blkgen-report audit forged --format json
check_equal "which is named" "$(grep -n -m 1 '"type":"signature"' forged | cut -d: -f1)" \
	"$(jq .first_bad_line "$STDOUT")"
grep -v '"type":"signature"' altered | rechain >stripped
check_exit "a forgery with no signature fails a demand for a key" 1 \
	blkgen-report audit stripped --key lab.pub
{ cat $signed && sed -n 12p $signed; } | rechain >extended
check_exit "so do lines added after the signature" 1 blkgen-report audit extended --key lab.pub

head -c 50000 $signed >torn
check_exit "results that were cut off pass" 0 blkgen-report audit torn
check_contains "and are called incomplete" incomplete "$STDOUT"
{ printf '\xef\xbb\xbf' && sed 's/$/\r/' $signed; } >resaved
check_exit "a byte order mark and CRLF alter nothing" 0 blkgen-report audit resaved --key lab.pub

finish
