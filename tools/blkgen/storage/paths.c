// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "blkgen/storage/paths.h"

#define BLANKS " \t"

static char *trim(char *text)
{
	char *end;

	text += strspn(text, BLANKS);
	for (end = text + strlen(text); end > text && strchr(BLANKS, end[-1]); end--)
		end[-1] = '\0';
	return text;
}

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

int paths_claim(struct storage *storage, const char *list, const char *flag, struct error *error)
{
	__autofree char *copy = xstrdup(list);
	int status = EXIT_DONE;

	for (char *rest = copy; rest && !status;) {
		const char *path = trim(strsep(&rest, ","));

		if (!*path) {
			error_set(error, "%s \"%s\" has an empty device name; write DEV or DEV,DEV",
				  flag, list);
			return EXIT_USAGE;
		}
		status = claim_new(storage, path, error);
	}
	return status;
}

static bool has_asu_list(const struct plan *plan)
{
	return plan->asu[0] || plan->asu[1] || plan->asu[2];
}

int paths_check_form(const struct plan *plan, struct error *error)
{
	if (plan->device && has_asu_list(plan))
		return error_set(error,
				 "give either --device or --asu1, --asu2 and --asu3, not both");
	return 0;
}

bool paths_given(const struct plan *plan)
{
	return plan->device || has_asu_list(plan);
}

const char *paths_asu_flag(unsigned int asu)
{
	static const char *const flags[PLAN_ASUS] = { "--asu1", "--asu2", "--asu3" };

	return flags[asu];
}
