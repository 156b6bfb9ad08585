#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Hooks: when they run, what they are told, what is recorded, and how a bad one ends the run.

# shellcheck disable=SC2016 # Names, commands and jq's filters must stay unexpanded.
# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"

require_command jq
disk=''
load_blkgen
create_null_blk disk size=64
cd "$TMP" || die "no folder"

name='a $(touch pwned) "b'\'' `touch pwned`'
link=$TMP/$name
ln -s "$disk" "$link"
# blockdev --setbsz claims the device, so it shows whether blkgen holds it.
cat >plan.ini <<PLAN
[plan]
interval = 200ms
[hooks]
first = echo out; echo err >&2; sleep 0.3 # kept
[phase $name]
iops = 200
measure = 500ms
before = @first
during = printf '%s\n' "\$BLKGEN_PHASE" "\$BLKGEN_ASU1" "\$BLKGEN_HOOK \$BLKGEN_WHEN \$BLKGEN_COUNT" >told
after = ! blockdev --setbsz 4096 $disk
[phase last]
iops = 200
measure = 200ms
before = blockdev --setbsz 4096 $disk && cat $(sysfs_folder "$disk")/stat >stat-released
release = yes
PLAN

run() {
	blkgen run plan.ini --device "$link" --yes -o "$@"
}

# records DIR FILTER: the filter gets all the records as an array.
records() {
	jq -csr "$2" "$1/results.jsonl"
}

check_exit "the devices are held for one hook and released for another" 0 run good
check_equal "each hook is recorded in turn" \
	'[["first","before",0,true],["during","during",0,true],["after","after",0,true],["before","before",0,true]]' \
	"$(records good 'map(select(.type == "hook") | [.name, .when, .status, .ok])')"
check_equal "with its command, output and times" \
	'["echo out; echo err >&2; sleep 0.3 # kept","out\nerr\n",true,true]' \
	"$(records good '(map(select(.type == "interval"))[0].t_ns) as $load |
		map(select(.type == "hook"))[0] | [.command, .output, .ns >= 3e8, .t_ns + .ns <= $load]')"
check_equal "names arrive in the environment as they are" "$name"$'\n'"$link"$'\nduring during 1' \
	"$(<told)"
check "and nothing in them is run" test ! -e pwned
check_equal "no I/O is in flight under a hook" 0 "$(awk '{ print $9 }' stat-released)"

ending='map(select(.type == "hook"))[-1] as $hook | [$hook.status, $hook.timed_out, $hook.ok,
	$hook.output, any(.type == "interval"), .[-1].status]'

check_exit "a hook that fails ends the run" 1 run failed --set 'last.before=echo no space; exit 3'
check_contains "its output is shown" "no space" "$STDERR"
check_contains "and its status" "hook before of phase last failed with status 3" "$STDERR"
check_equal "the results are kept" '[3,false,false,"no space\n",true,"failed"]' \
	"$(records failed "$ending")"

check_exit "a hook that hangs under load ends the run" 1 run hung --set plan.hook_timeout=4s \
	--set last.measure=1h --set 'last.during=trap "" TERM; echo stuck; sleep 600 & echo $! >pid; wait'
check_contains "what it had printed is shown" "stuck" "$STDERR"
check_contains "and the limit" "did not end within 4 s" "$STDERR"
check_equal "those results are kept too" '[null,true,false,"stuck\n",true,"failed"]' \
	"$(records hung "$ending")"
check "what it started is gone" wait_for 5 test ! -e "/proc/$(<pid)/fd/1"
blkgen-report hung >report
check_contains "the report tells of it" "timed out" report

ask=(--set last.measure=1h --set 'last.until=ask: Pull the cable.')
answer_when_asked() {
	wait_for 60 grep -qs "Pull the cable" "$STDERR" && sleep 1 && echo
}
: >"$STDERR"
check_exit "a question waits for its answer" 0 run asked "${ask[@]}" < <(answer_when_asked)
check_between "while the load goes on" 100 1000000 "$(records asked \
	'[.[] | select(.type == "interval" and .phase == "last") | .streams[] | .read.ios, .write.ios] | add')"
check_exit "a question that nobody can answer ends the run" 1 run unasked "${ask[@]}" </dev/null
check_contains "and says why" "Nobody can answer" "$STDERR"

finish
