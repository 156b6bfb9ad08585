# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For scripts that start ranks on this machine, which talk through shared memory and the loopback
# only. Source it after tap.sh. "${MPIEXEC[@]}" is the launcher.

require_command mpiexec jq
[[ $(mpiexec --version) == HYDRA* ]] || skip_all "mpiexec is not MPICH's"

export UCX_TLS=self,posix
# shellcheck disable=SC2034
MPIEXEC=(mpiexec -launcher fork -hosts 127.0.0.1 -localhost 127.0.0.1)

# Prints the process id of a rank. rank_pid LAUNCHER_PID RANK
rank_pid() {
	pgrep -P "$(pgrep -P "$1")" | sed 's|.*|/proc/&/environ|' | xargs grep -lzx "PMI_RANK=$2" |
		cut -d/ -f3
}

# has_intervals DIR COUNT
has_intervals() {
	[[ -f $1/results.jsonl ]] && (($(grep -c '^{"type":"interval"' "$1/results.jsonl") >= $2))
}
