// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "blkgen/storage/paths.h"

static int claim_new(struct storage *storage, const char *path, struct error *error)
{
	unsigned int known = storage->nr_devices, index;
	int status = storage_add_device(storage, path, &index, error);

	if (status || index == known)
		return status;
	error_set(error,
		  "%s and %s overlap: they are the same device; name each device once, or "
		  "let --device split one into the three ASUs",
		  storage->devices[index].path, path);
	return EXIT_USAGE;
}

int paths_claim(struct storage *storage, const char *list, struct error *error)
{
	__autofree char *copy = xstrdup(list);
	int status = EXIT_DONE;

	for (char *rest = copy; rest && !status;)
		status = claim_new(storage, strsep(&rest, ","), error);
	return status;
}

bool paths_given(const struct plan *plan)
{
	return plan->device || plan->asu[0] || plan->asu[1] || plan->asu[2];
}
