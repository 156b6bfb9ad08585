// SPDX-License-Identifier: GPL-2.0
/*
 * Drives the storage layer alone, for tests that need no load:
 *
 *   hold_storage record DEV[,DEV...]   prints the results' "storage" object
 *   hold_storage find FILE             finds that storage again, and prints it
 *   hold_storage during DEV COMMAND    keeps DEV claimed while COMMAND runs; fails if it changed
 *   hold_storage release DEV COMMAND   lets go of DEV while COMMAND runs, and claims it again
 *
 * "find" recognises recorded device N by the line "device N" at its start.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "blkgen/storage/storage.h"

static bool recognise(int fd, unsigned int index, void *context __attribute__((unused)))
{
	__autofree char *wanted = xasprintf("device %u\n", index);
	char found[32] = {};

	return pread(fd, found, strlen(wanted), 0) > 0 && !strcmp(found, wanted);
}

static int find(struct storage *storage, const char *path, struct error *error)
{
	json_auto_t *recorded = json_load_file(path, 0, NULL);

	storage->writable = true;
	return storage_find_again(storage, recorded, NULL, recognise, NULL, error);
}

static int claim(struct storage *storage, char *paths, struct error *error)
{
	struct plan_phase fill = { .action = PLAN_FILL, .asus = 1 };
	struct plan plan = { .device = paths, .phases = &fill, .nr_phases = 1 };

	return storage_open_plan(storage, &plan, error);
}

static int run_command(struct storage *storage, bool release, const char *command,
		       struct error *error)
{
	if (release)
		storage_release(storage);
	if (system(command)) {
		error_set(error, "the command failed");
		return EXIT_FAILED;
	}
	if (release)
		return storage_reclaim(storage, error);
	return storage_changed(storage, error) ? EXIT_FAILED : EXIT_DONE;
}

int main(int argc, char **argv)
{
	struct storage storage = {};
	struct error error;
	int status;

	if (argc < 3) {
		complain("usage: hold_storage record|find|during|release ARGUMENT [COMMAND]");
		return EXIT_USAGE;
	}
	if (!strcmp(argv[1], "find"))
		status = find(&storage, argv[2], &error);
	else
		status = claim(&storage, argv[2], &error);
	if (!status && argc > 3)
		status = run_command(&storage, !strcmp(argv[1], "release"), argv[3], &error);

	if (status) {
		complain("%s", error.text);
	} else {
		json_auto_t *json = storage_to_json(&storage);

		json_dumpf(json, stdout, JSON_COMPACT);
	}
	storage_close(&storage);
	return status;
}
