# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests that disturb a run. Source it after kernel.sh. The run lasts until the test ends it, so
# nothing depends on how fast the guest is. Its one phase is "load" and its one stream "mix".
#
#   new_run                     sets $results and $run_command, to which a caller adds --device
#   start_run DEVICE [OPTION]...  the same, and starts it: $run_pid, $results.out, $results.err
#   await_intervals N           until N more are recorded
#   end_run                     lets the phase come to its normal end, and then does await_run
#   await_run                   until the tool exits; sets $run_status
#   reduce                      writes the report to $results.json
#   check_json NAME FILE TEST [JQ OPTION]...
#   check_ended NAME CAUSE      the run fails by itself, and tool and report give the cause
#   check_unharmed NAME DEVICE  ends the run, which must be whole and agree with DEVICE's counters

require_command blkgen blkgen-report jq

results='' run_pid='' run_status='' run_command=() runs=0

mkfifo "$TMP/enough"
exec {enough}<>"$TMP/enough"
cat >"$TMP/endless.ini" <<EOF
[plan]
interval = 200ms
buffers = 4MiB

[phase load]
workload = mix
iops = 200
measure = 1h
until = read line <$TMP/enough

[stream mix]
workload = mix
read = 0.5
EOF

new_run() {
	results=$TMP/run$((++runs))
	run_command=(blkgen run "$TMP/endless.ini" -o "$results" --yes --format json)
}

# has_status TEXT
has_status() {
	[[ $(blkgen status) == *"$1"* ]]
}

await_start() {
	defer kill_run
	wait_for 60 has_status "state: running" || die "the run did not start" "$(<"$results.err")"
}

start_run() {
	new_run
	"${run_command[@]}" --device "$@" >"$results.out" 2>"$results.err" &
	run_pid=$!
	await_start
}

count_intervals() {
	grep -c '^{"type":"interval"' "$results/results.jsonl"
}

has_intervals() {
	(($(count_intervals) >= $1))
}

await_intervals() {
	wait_for 60 has_intervals $(($(count_intervals) + $1)) ||
		die "the run records no intervals" "$(<"$results.err")"
}

run_has_exited() {
	! kill -0 "$run_pid" 2>/dev/null
}

await_run() {
	wait_for 60 run_has_exited || die "the run does not end" "$(<"$results.err")"
	run_status=0
	wait "$run_pid" || run_status=$?
	run_pid=''
}

kill_run() {
	[[ $run_pid ]] || return 0
	kill -KILL "$run_pid"
	await_run
} 2>/dev/null

end_run() {
	echo >&"$enough"
	await_run
}

reduce() {
	blkgen-report "$results" --format json >"$results.json"
}

check_json() {
	local outcome

	if outcome=$(jq "${@:4}" "$3" "$2" 2>&1) && [[ $outcome == true ]]; then
		pass "$1"
	else
		fail "$1" "want: $3 ${*:4}" "got:  $outcome" "$(tail -n 20 "$results.err")" \
			"$(jq -c 'del(.host, .storage, .phases[]?.intervals?)' "$2" | head -c 4000)"
	fi
}

check_ended() {
	await_run
	reduce
	check_equal "$1: the run exits with 1" 1 "$run_status"
	check_contains "$1: the summary gives the cause" "$2" "$results.out"
	# shellcheck disable=SC2016 # jq's variable
	check_json "$1: so does the report" "$results.json" \
		'(.complete | not) and (.cause | contains($cause))' --arg cause "$2"
}

# Each interval or gap starts where the one before it ends.
check_seamless() {
	check_json "$1: every moment is accounted for" "$results/results.jsonl" '
		map(select(.type == "interval" or .type == "gap")) | length > 1 and
		([.[:-1][] | .t_ns + .ns] == [.[1:][].t_ns])' --slurp
}

# Only writes are compared, because the search for signatures reads.
check_unharmed() {
	end_run
	reduce
	check_equal "$1: the run exits with 0" 0 "$run_status"
	# shellcheck disable=SC2016 # jq's variable
	check_json "$1: the results are whole, and count the kernel's writes" "$results.json" '
		.complete and .gaps == [] and $sectors > 0 and
		(.phases[0] | .failed_ios == 0 and .total_bytes - .total_read_bytes == $sectors * 512)' \
		--argjson sectors "$(block_stat "$2" write_sectors)"
	check_seamless "$1"
}
