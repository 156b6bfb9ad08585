// SPDX-License-Identifier: GPL-2.0
/*
 * fail_allocations DEVICE
 *
 * Makes the first allocation of each set-up command fail, then the second, and so on until the
 * command makes no more. Each time the command must fail cleanly or do without, and the job must
 * then run all the same. kvmalloc() gets round any one fault, so each command also runs once
 * with no page to be had.
 * Prints each command's name, the faults, and those that the module reported.
 */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "selftests/kernel/support/small_job.h"

#define EVERY_PAGE UINT_MAX

static int fail_nth, make_it_fail;
static unsigned int faults[STEPS], reported[STEPS];

static void arm(unsigned int nth)
{
	char text[16];

	if (write(fail_nth, text, snprintf(text, sizeof(text), "%u", nth)) < 0)
		give_up("cannot write to fail-nth: %m");
}

/* Returns true if the fault was injected. */
static bool disarm(void)
{
	char left[16] = {};

	if (pread(fail_nth, left, sizeof(left) - 1, 0) < 0)
		give_up("cannot read fail-nth: %m");
	arm(0);
	return left[0] == '0';
}

static void starve(bool on)
{
	if (write(make_it_fail, on ? "1" : "0", 1) < 0)
		give_up("cannot write to make-it-fail: %m");
}

static bool try_fault(const struct small_job *job, enum step step, unsigned int nth)
{
	struct module *module = connect_to_module();
	struct error error;
	bool injected;
	int err;

	small_job_steps(module, job, STEP_SESSION_OPEN, step);
	if (nth == EVERY_PAGE)
		starve(true);
	else
		arm(nth);
	err = small_job_step(module, job, step, &error);
	injected = nth == EVERY_PAGE || disarm();
	starve(false);
	faults[step] += injected;

	/* The module gives a reason. Netlink itself can fail to take, parse or answer a request. */
	if (err == -ENOMEM && strstr(error.text, "could not be"))
		reported[step]++;
	else if (err && (!injected || (err != -EIO && err != -ENOMEM && err != -ENOBUFS)))
		give_up("%s, allocation %u: %s", step_names[step], nth, error.text);

	/* Without an answer, nobody knows whether the command was done: start again. */
	if (err != -ENOBUFS) {
		small_job_steps(module, job, err ? step : step + 1, STEPS);
		send_command(module, BLKGEN_CMD_STOP);
		await_state(module, BLKGEN_STATE_FINISHED);
	}
	module_close(module);
	module = connect_to_module();
	await_state(module, BLKGEN_STATE_IDLE);
	module_close(module);
	return injected;
}

/* A capture ring comes in hundreds of pieces, and the other jobs reach all that follows it. */
static unsigned int next_fault(const struct small_job *job, unsigned int nth)
{
	return job->flags & BLKGEN_JOB_CAPTURE && nth >= 32 ? 2 * nth : nth + 1;
}

int main(int argc, char **argv)
{
	/* Between them, these make every allocation that there is. */
	struct small_job jobs[] = {
		{ .action = BLKGEN_ACTION_LOAD, .flags = BLKGEN_JOB_CAPTURE | BLKGEN_JOB_POLLED },
		{ .action = BLKGEN_ACTION_VERIFY },
		{ .action = BLKGEN_ACTION_REPLAY },
	};

	if (argc != 2)
		give_up("usage: fail_allocations DEVICE");
	fail_nth = open_device("/proc/self/fail-nth", O_RDWR);
	make_it_fail = open_device("/proc/self/make-it-fail", O_WRONLY);
	/* The fault must not fall on this program's own memory. */
	mallopt(M_TOP_PAD, 4 << 20);
	mallopt(M_TRIM_THRESHOLD, 64 << 20);
	mallopt(M_MMAP_MAX, 0);
	if (mlockall(MCL_CURRENT | MCL_FUTURE))
		give_up("cannot lock memory: %m");

	for (struct small_job *job = jobs; job < jobs + ARRAY_SIZE(jobs); job++) {
		job->fd = open_device(argv[1], O_RDWR);
		for (enum step step = STEP_SESSION_OPEN; step < STEPS; step++) {
			unsigned int nth = 1;

			while (try_fault(job, step, nth))
				nth = next_fault(job, nth);
			try_fault(job, step, EVERY_PAGE);
		}
	}
	for (enum step step = STEP_SESSION_OPEN; step < STEPS; step++)
		printf("%s %u %u\n", step_names[step], faults[step], reported[step]);
	return EXIT_DONE;
}
