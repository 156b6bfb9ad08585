/* SPDX-License-Identifier: GPL-2.0 */
/* A shell command that runs beside the tool, with its output collected and a time limit. */
#ifndef BLKGEN_RUN_CHILD_H
#define BLKGEN_RUN_CHILD_H

#include <poll.h>
#include <sys/types.h>

#include "lib/util.h"

#define CHILD_MAX_OUTPUT 16384

struct child {
	pid_t pid; /* and its process group; 0 once it has ended */
	int fd;
	uint64_t start_ns, end_ns;
	uint64_t deadline_ns;
	unsigned int signals_sent;
	bool timed_out;
	int status; /* as waitpid() gives it */
	size_t output_size;
	char output[CHILD_MAX_OUTPUT + 1]; /* the end of standard output and error together */
	struct child *next;
};

/* @variables, NULL-terminated "NAME=VALUE", are added to its environment. It has no input. */
int child_start(struct child *child, const char *command, char *const *variables,
		uint64_t timeout_ns, struct error *error);
/* Collects output and enforces the time limit. Returns true once the child has ended. */
bool child_has_ended(struct child *child);
/* Asks it to end, and makes it if it does not. Keep calling child_has_ended(). */
void child_cancel(struct child *child);
bool child_succeeded(const struct child *child);

/* Fills in up to @room descriptors of running children, and lowers @deadline_ns to theirs. */
unsigned int children_to_watch(struct pollfd *fds, unsigned int room, uint64_t *deadline_ns);

#endif
