// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "blkgen/trace/input.h"

static const char *temporary_folder(void)
{
	const char *folder = getenv("TMPDIR");

	return folder && *folder ? folder : P_tmpdir;
}

static int refuse_copy(struct error *error)
{
	return error_set(error, "cannot keep a copy in %s: %m; set TMPDIR, or name a regular file",
			 temporary_folder());
}

static int create_copy(struct input *input, struct error *error)
{
	__autofree char *path = xasprintf("%s/blkgen-trace-XXXXXX", temporary_folder());

	input->fd = mkostemp(path, O_CLOEXEC);
	if (input->fd < 0)
		return refuse_copy(error);
	unlink(path);
	return 0;
}

int input_open(struct input *input, const char *path, enum trace_policy policy, struct error *error)
{
	struct stat status;

	*input = (struct input){ .name = text_display_name(path), .policy = policy, .pipe_fd = -1 };
	input->fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) :
					fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
	if (input->fd < 0 || fstat(input->fd, &status))
		return error_set(error, "%s: %m", input->name);
	if (S_ISREG(status.st_mode)) {
		input->start = lseek(input->fd, 0, SEEK_CUR);
		return 0;
	}
	input->pipe_fd = input->fd;
	return create_copy(input, error) ? error_prefix(error, "%s: ", input->name) : 0;
}

static ssize_t read_pipe(struct input *input, char *buffer, size_t size, struct error *error)
{
	ssize_t got = read(input->pipe_fd, buffer, size), copied;

	if (got < 0)
		return error_set(error, "%m");
	for (ssize_t done = 0; done < got; done += copied) {
		copied = write(input->fd, buffer + done, got - done);
		if (copied < 0)
			return refuse_copy(error);
	}
	if (!got) {
		close(input->pipe_fd);
		input->pipe_fd = -1;
	}
	input->copied += got;
	input->next += got;
	return got;
}

static ssize_t read_input(void *context, void *buffer, size_t size, struct error *error)
{
	struct input *input = context;
	ssize_t got;

	if (input->pipe_fd >= 0 && input->next == input->copied)
		return read_pipe(input, buffer, size, error);
	got = pread(input->fd, buffer, size, input->next);
	if (got < 0)
		return error_set(error, "%m");
	input->next += got;
	return got;
}

struct trace_reader *input_read(struct input *input, struct error *error)
{
	input->next = input->start;
	return trace_open_source((struct text_source){ .read = read_input, .context = input },
				 input->name, input->policy, error);
}

void input_close(struct input *input)
{
	if (input->fd >= 0)
		close(input->fd);
	if (input->pipe_fd >= 0)
		close(input->pipe_fd);
}
