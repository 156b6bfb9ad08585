#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# blkgen-mpi without the module: how ranks start, share the load, stop, die and exit.
#
# make: build/blkgen-mpi build/simulated-mpi

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/mpi/mpi.sh
. "$SELFTESTS/mpi/mpi.sh"

cd "$TMP" || die "no folder to work in"
# A hang fails one check, and not the whole test.
launch=(timeout 60 "${MPIEXEC[@]}")

# results DIR FILTER: the filter gets an array of all records.
results() {
	jq -cs "$2" "$1/results.jsonl"
}

check_exit "--help" 0 "${launch[@]}" -n 3 blkgen-mpi run --help
check_equal "is printed once" 1 "$(grep -c ^Usage "$STDOUT")"
check_exit "a bad flag on every rank" 2 "${launch[@]}" -n 3 blkgen-mpi run smoke --bogus
check_equal "is reported once" 1 "$(grep -c bogus "$STDERR")"
check_exit "a bad flag on one follower" 2 "${launch[@]}" \
	-n 2 blkgen-mpi run smoke --dry-run : -n 1 blkgen-mpi run smoke --bogus
check "is reported with its host" grep -q "^$HOSTNAME (rank 2): .*bogus" "$STDERR"
check_exit "a plan that rank 0 cannot read" 2 "${launch[@]}" -n 3 blkgen-mpi run ./none --dry-run
check_exit "a leader that wants no run" 2 "${launch[@]}" \
	-n 1 blkgen-mpi plans : -n 1 blkgen-mpi run smoke --dry-run
check_exit "a follower that wants no run" 2 "${launch[@]}" \
	-n 1 blkgen-mpi run smoke --dry-run : -n 1 blkgen-mpi plans
check_contains "is told so" "(rank 1): its command asks for no run" "$STDERR"
check_exit "a bad weight" 2 "${launch[@]}" -n 1 blkgen-mpi run smoke --dry-run : \
	-n 1 -env BLKGEN_WEIGHT 0 blkgen-mpi run smoke --dry-run
check_contains "is named" "(rank 1): BLKGEN_WEIGHT" "$STDERR"
check_exit "a bad time-out" 2 env BLKGEN_TIMEOUT=soon blkgen-mpi run smoke --dry-run
check_exit "a follower that cannot run gives its exit code" 4 "${launch[@]}" \
	-n 1 simulated-mpi run smoke -o none : -n 1 blkgen-mpi run smoke --device /dev/null

blkgen-mpi plans spc1 >spc1.ini
check_exit "a dry run of a plan on rank 0's standard input" 0 \
	"${launch[@]}" -n 3 blkgen-mpi run - --bsu 100 --dry-run <spc1.ini
check_equal "prints what one host does" "$(blkgen run spc1 --bsu 100 --dry-run)" "$(<"$STDOUT")"

cat >plan.ini <<'PLAN'
[plan]
interval = 100ms
bsu = 101

[phase prefill]
action = fill
after = echo once >>hooks

[phase full]
load = 100%
measure = 1s

[phase cued]
load = 100%
measure = 30s
until = sleep 0.3

[phase tiny]
bsu = 1
measure = 500ms
PLAN
run=(simulated-mpi run plan.ini)
check_exit "three hosts with weights 1, 2 and 7 run a plan" 0 "${launch[@]}" \
	-n 1 "${run[@]}" -o weighted : -n 1 -env BLKGEN_WEIGHT 2 "${run[@]}" : \
	-n 1 -env BLKGEN_WEIGHT 7 "${run[@]}"
blkgen-report weighted --format json >report.json
host_ios() {
	jq -c --arg name "$1" '[.phases[] | select(.name == $name) | .hosts[].ios]' report.json
}
check_equal "they share 101 BSUs as 10, 20 and 71" "[500,1000,3550]" "$(host_ios full)"
check_equal "one BSU goes to one host" "[0,0,25]" "$(host_ios tiny)"
check_equal "a fill counts each host until its own end" "[100,200,700]" "$(host_ios prefill)"
check_equal "and lasts as long as the slowest" 0.7 "$(jq '.phases[0].seconds' report.json)"
check_equal "the hook ran once" once "$(<hooks)"
# shellcheck disable=SC2016 # $i is for jq
check_equal "the intervals of unbroken load join up" true "$(results weighted '
	map(select(.type == "interval" and .phase != "prefill")) |
	[range(1; length) as $i | .[$i].t_ns == .[$i - 1].t_ns + .[$i - 1].ns] | all')"
check_equal "hosts that finish early are not taken to have moved" "[]" \
	"$(results weighted 'map(select(.type == "event" or .type == "gap"))')"
check_equal "ranks on one clock find no offset beyond the uncertainty" true "$(results weighted '
	[.[] | select(.type == "clock") | .hosts[] | (.offset_ns | fabs) <= .uncertainty_ns] |
	length == 12 and all')"

check_exit "find-max runs on two hosts" 0 "${launch[@]}" -n 2 simulated-mpi find-max -o found \
	--start-bsu 100 --max-bsu 400 --startup 0 --measure 200ms --format json
check_equal "and finds the level that both deliver together" "400 [2000,2000]" \
	"$(jq .bsu "$STDOUT") $(blkgen-report found --format json | jq -c '[.phases[-1].hosts[].ios]')"

cat >long.ini <<'PLAN'
[plan]
interval = 100ms

[phase long]
bsu = 30
measure = 50s
PLAN

# Starts three ranks, and sets "launcher" once their load runs. start DIR [MPIEXEC OPTION]...
start() {
	BLKGEN_TIMEOUT=3s "${MPIEXEC[@]}" "${@:2}" -n 3 simulated-mpi run long.ini -o "$1" \
		&>"$1.log" &
	launcher=$!
	wait_for 30 has_intervals "$1" 3 || die "the run did not start" "$(<"$1.log")"
	ranks=()
	for rank in 0 1 2; do
		ranks+=("$(rank_pid $launcher $rank)")
	done
}

ranks_are_gone() {
	! ps -o stat= -p "${ranks[*]}" | grep -qv ^Z
}

# Prints the launcher's exit code and how the results end, once no rank is left. outcome DIR
outcome() {
	local status=0

	wait $launcher || status=$?
	wait_for 10 ranks_are_gone || status=left-behind
	echo "$status $(results "$1" '.[-1].status')"
}

start interrupted
kill -INT $launcher
outcome interrupted >seen
check_equal "Ctrl-C ends all ranks, and the results" '1 "interrupted"' "$(<seen)"

start signalled
kill -TERM "${ranks[2]}"
outcome signalled >seen
check_equal "so does a signal to one follower" '1 "interrupted"' "$(<seen)"
check_contains "which is named" "(rank 2): interrupted" signalled.log

start silent
kill -STOP "${ranks[1]}"
outcome silent >seen
check_equal "a follower that falls silent fails the run" '1 "failed"' "$(<seen)"
check_contains "and is named" "(rank 1): nothing has been heard from this host for 3 s" silent.log
check_equal "what the others did meanwhile is kept" true "$(results silent '
	map(select(.type == "interval" and .hosts[1].ios == 0 and .hosts[2].ios > 0)) | length > 15')"

start leaderless
kill -STOP "${ranks[0]}"
outcome leaderless >seen
check_equal "followers give up on a silent leader" "1 null" "$(<seen)"
check_contains "and say so" "nothing has been heard from rank 0" leaderless.log

start killed
kill -KILL "${ranks[1]}"
outcome killed >seen
check "when a rank is killed, the launcher ends the others" grep -qE '^[1-9][0-9]* null' seen
check_equal "and the results reduce, as incomplete" "false true" \
	"$(blkgen-report killed --format json | jq -j '.complete, " ", .phases[0].ios > 0')"

finish
