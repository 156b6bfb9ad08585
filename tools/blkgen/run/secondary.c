// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "blkgen/run/journal.h"
#include "blkgen/run/secondary.h"

static bool reads_secondary(const struct plan_phase *phase)
{
	return phase->secondary && phase->action == PLAN_VERIFY;
}

/* Reading the primary back would pass, and prove nothing. */
static int check_distinct(const struct storage *storage, const char *path, struct error *error)
{
	struct stat status;

	if (stat(path, &status) || !S_ISBLK(status.st_mode))
		return 0;
	for (unsigned int i = 0; i < storage->nr_devices; i++)
		if (storage->devices[i].number == status.st_rdev)
			return error_set(error,
					 "storage.secondary: %s is one of the run's own devices",
					 path);
	return 0;
}

int secondary_check(struct run *run)
{
	const struct storage *storage = &run->node.storage;
	__autofree char *list = run->plan->secondary ? xstrdup(run->plan->secondary) : NULL;
	unsigned int count = 0;
	json_t *hosts;

	if (!list)
		return EXIT_DONE;
	hosts = cluster_hosts();
	if (hosts) {
		json_decref(hosts);
		error_set(&run->cause, "storage.secondary needs a run on one host");
		return EXIT_USAGE;
	}
	for (char *rest = list; rest; count++)
		if (check_distinct(storage, strsep(&rest, ","), &run->cause))
			return EXIT_USAGE;
	if (count == storage->nr_devices)
		return EXIT_DONE;
	error_set(
		&run->cause,
		"storage.secondary names %u devices, and the run has %u; name the replica of each, in the same order",
		count, storage->nr_devices);
	return EXIT_USAGE;
}

bool secondary_must_switch(const struct run *run, const struct plan_phase *phase)
{
	return reads_secondary(phase) != !!run->primary_paths;
}

/* Gives the devices the paths in @list, and returns a list of those that they had. */
static char *exchange_paths(struct storage *storage, const char *list)
{
	__autofree char *copy = xstrdup(list);
	char *rest = copy, *before = xstrdup("");

	for (unsigned int i = 0; i < storage->nr_devices; i++) {
		__autofree char *path = storage->devices[i].path;
		__autofree char *so_far = before;

		before = xasprintf("%s%s%s", so_far, i ? "," : "", path);
		storage->devices[i].path = xstrdup(strsep(&rest, ","));
	}
	return before;
}

void secondary_switch(struct run *run, const struct plan_phase *phase)
{
	__autofree char *primary_paths = run->primary_paths;
	struct storage *storage = &run->node.storage;
	struct error error;

	storage_release(storage);
	run->primary_paths = NULL;
	if (primary_paths) {
		free(exchange_paths(storage, primary_paths));
	} else {
		run->primary_paths = exchange_paths(storage, run->plan->secondary);
		journal_event(run, phase->name, "info", "secondary", "%s reads %s in place of %s",
			      phase->name, run->plan->secondary, run->primary_paths);
	}
	/* The secondary is only ever opened for reading. */
	storage->writable = primary_paths && plan_writes(run->plan);
	if (storage_reclaim(storage, &error))
		run_fail(run, "phase %s: %s", phase->name, error.text);
}
