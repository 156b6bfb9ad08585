// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "blkgen/run/child.h"

#define GRACE_NS (2 * NSEC_PER_SEC)
/* Reads in one go, so that a command that floods its output cannot hold the tool up. */
#define MAX_READS 32

static struct child *running;

/* Only what is safe after fork() in a process with threads. */
static void become_command(const char *command, char **environment, int output)
{
	const char *const argv[] = { "sh", "-c", command, NULL };
	int input = open("/dev/null", O_RDONLY | O_CLOEXEC);

	/* A session of its own: Ctrl-C is for the tool, which then ends the whole group. */
	setsid();
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	signal(SIGHUP, SIG_DFL);
	signal(SIGPIPE, SIG_DFL);
	signal(SIGXFSZ, SIG_DFL);
	dup2(input, STDIN_FILENO);
	dup2(output, STDOUT_FILENO);
	dup2(output, STDERR_FILENO);
	execve("/bin/sh", (char **)argv, environment);
	_exit(127);
}

static bool is_among(const char *variable, char *const *variables)
{
	for (; *variables; variables++) {
		if (!strncmp(*variables, variable, strcspn(*variables, "=") + 1))
			return true;
	}
	return false;
}

static char **extend_environment(char *const *variables)
{
	size_t room = 1, count = 0;
	char **environment;

	for (char *const *variable = variables; *variable; variable++)
		room++;
	for (char **variable = environ; *variable; variable++)
		room++;
	environment = xcalloc(room, sizeof(*environment));
	for (char *const *variable = variables; *variable; variable++)
		environment[count++] = *variable;
	for (char **variable = environ; *variable; variable++) {
		if (!is_among(*variable, variables))
			environment[count++] = *variable;
	}
	return environment;
}

int child_start(struct child *child, const char *command, char *const *variables,
		uint64_t timeout_ns, struct error *error)
{
	__autofree char **environment = extend_environment(variables);
	uint64_t now_ns = monotonic_ns();
	int ends[2];
	pid_t pid;

	if (pipe2(ends, O_CLOEXEC))
		return error_set(error, "cannot create a pipe: %s", strerror(errno));
	pid = fork();
	if (!pid)
		become_command(command, environment, ends[1]);
	if (pid < 0)
		error_set(error, "cannot start a process: %s", strerror(errno));
	close(ends[1]);
	if (pid < 0) {
		close(ends[0]);
		return -1;
	}

	fcntl(ends[0], F_SETFL, O_NONBLOCK);
	*child = (struct child){
		.pid = pid,
		.fd = ends[0],
		.start_ns = now_ns,
		.deadline_ns = now_ns + timeout_ns,
		.next = running,
	};
	running = child;
	return 0;
}

static void close_output(struct child *child)
{
	if (child->fd >= 0)
		close(child->fd);
	child->fd = -1;
}

static void collect_output(struct child *child)
{
	char buffer[4096];

	for (int i = 0; i < MAX_READS && child->fd >= 0; i++) {
		ssize_t size = read(child->fd, buffer, sizeof(buffer));
		size_t kept;

		if (!size)
			close_output(child);
		if (size <= 0)
			return;
		kept = MIN(child->output_size, CHILD_MAX_OUTPUT - (size_t)size);
		memmove(child->output, child->output + child->output_size - kept, kept);
		memcpy(child->output + kept, buffer, size);
		child->output_size = kept + size;
		child->output[child->output_size] = '\0';
	}
}

static void send_next_signal(struct child *child)
{
	int signal = child->signals_sent++ ? SIGKILL : SIGTERM;

	/* Until it has made its session, it is in no group of its own. */
	if (kill(-child->pid, signal))
		kill(child->pid, signal);
	child->deadline_ns = monotonic_ns() + GRACE_NS;
}

void child_cancel(struct child *child)
{
	if (child->pid && !child->signals_sent)
		send_next_signal(child);
}

static void forget(struct child *child)
{
	struct child **link = &running;

	while (*link != child)
		link = &(*link)->next;
	*link = child->next;
	collect_output(child);
	close_output(child);
	child->end_ns = monotonic_ns();
	child->pid = 0;
}

bool child_has_ended(struct child *child)
{
	siginfo_t ended = {};

	if (!child->pid)
		return true;
	collect_output(child);

	waitid(P_PID, child->pid, &ended, WEXITED | WNOHANG | WNOWAIT);
	if (ended.si_pid) {
		/* Before it is reaped, while the group's number cannot be anyone else's. */
		if (child->signals_sent)
			kill(-child->pid, SIGKILL);
		waitpid(child->pid, &child->status, 0);
		forget(child);
	} else if (monotonic_ns() >= child->deadline_ns && child->signals_sent < 2) {
		child->timed_out |= !child->signals_sent;
		send_next_signal(child);
	} else if (monotonic_ns() >= child->deadline_ns) {
		/* It waits for a hung device, where no signal reaches it. */
		child->status = SIGKILL;
		forget(child);
	}
	return !child->pid;
}

bool child_succeeded(const struct child *child)
{
	return !child->status && !child->signals_sent;
}

unsigned int children_to_watch(struct pollfd *fds, unsigned int room, uint64_t *deadline_ns)
{
	unsigned int count = 0;

	for (const struct child *child = running; child; child = child->next) {
		*deadline_ns = MIN(*deadline_ns, child->deadline_ns);
		if (child->fd >= 0 && count < room)
			fds[count++] = (struct pollfd){ .fd = child->fd, .events = POLLIN };
	}
	return count;
}
