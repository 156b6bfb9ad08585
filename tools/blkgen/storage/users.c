// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <mntent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "blkgen/storage/sysfs.h"
#include "blkgen/storage/users.h"

/* Looks only below /dev: a path elsewhere could be on a filesystem that hangs. */
static dev_t number_at(const char *path)
{
	struct stat status;

	/* The kernel's name, with no node, for a root that it mounted itself. */
	if (!strcmp(path, "/dev/root"))
		return stat("/", &status) ? 0 : status.st_dev;
	if (strncmp(path, "/dev/", 5) || stat(path, &status) || !S_ISBLK(status.st_mode))
		return 0;
	return status.st_rdev;
}

/* The device with all that its claim excludes: its partitions, or its disk. */
static struct block_list family_of(dev_t number)
{
	struct block_list family = block_partitions(number);

	block_list_add(&family, number);
	block_list_add(&family, block_disk(number));
	return family;
}

/* What to call @other in a message about @number. */
static char *subject(dev_t number, dev_t other)
{
	__autofree char *node = block_node(other);

	if (other == number)
		return xstrdup("it");
	if (block_disk(other) == number)
		return xasprintf("its partition %s", node);
	if (block_disk(number) == other)
		return xasprintf("its disk %s", node);
	return xasprintf("%s, which shares its sectors,", node);
}

static int refuse_member(dev_t number, dev_t member, dev_t holder, struct error *error)
{
	__autofree char *who = subject(number, member);
	__autofree char *node = block_node(holder);
	const char *remedy = "release it there first";

	if (block_has(holder, "dm"))
		remedy = "remove that first (lvchange -an, dmsetup remove)";
	else if (block_has(holder, "md"))
		remedy = "stop that first (mdadm --stop)";
	return error_set(error, "%s is a member of %s; %s, or test %s instead", who, node, remedy,
			 node);
}

static int check_holders(dev_t number, struct error *error)
{
	__block_list struct block_list family = family_of(number);

	for (unsigned int i = 0; i < family.count; i++) {
		__block_list struct block_list holders = block_holders(family.numbers[i]);

		if (holders.count)
			return refuse_member(number, family.numbers[i], holders.numbers[0], error);
	}
	return 0;
}

static bool shares_bytes(dev_t other, const struct footprint *footprint)
{
	struct footprint *theirs;
	bool shared;

	if (!other)
		return false;
	theirs = footprint_read(other);
	shared = footprint_overlap(footprint, theirs);
	footprint_free(theirs);
	return shared;
}

/* /proc/swaps has the form of a mount table as far as its first column. */
static int check_table(const char *path, bool swap, dev_t number, const struct footprint *footprint,
		       struct error *error)
{
	FILE *table = setmntent(path, "re");
	struct mntent *entry;
	int result = 0;

	if (!table)
		return 0;
	while (!result && (entry = getmntent(table))) {
		dev_t other = number_at(entry->mnt_fsname);
		__autofree char *who = NULL;

		if (!shares_bytes(other, footprint))
			continue;
		who = subject(number, other);
		if (swap)
			result =
				error_set(error, "%s is active swap space; run swapoff first", who);
		else
			result = error_set(error, "%s is mounted on %s; unmount it first", who,
					   entry->mnt_dir);
	}
	endmntent(table);
	return result;
}

int users_check(dev_t number, const struct footprint *footprint, struct error *error)
{
	if (check_holders(number, error) ||
	    check_table("/proc/self/mounts", false, number, footprint, error))
		return -1;
	return check_table("/proc/swaps", true, number, footprint, error);
}

/* Another process that has one of @family open, or 0. */
static int find_opener(const struct block_list *family)
{
	__cleanup(globfree) glob_t links = {};

	glob("/proc/[0-9]*/fd/*", GLOB_NOSORT, NULL, &links);
	for (size_t i = 0; i < links.gl_pathc; i++) {
		int pid = strtol(links.gl_pathv[i] + strlen("/proc/"), NULL, 10);
		char target[PATH_MAX] = {};

		if (pid != getpid() &&
		    readlink(links.gl_pathv[i], target, sizeof(target) - 1) > 0 &&
		    block_list_has(family, number_at(target)))
			return pid;
	}
	return 0;
}

int users_explain_busy(dev_t number, struct error *error)
{
	__block_list struct block_list family = family_of(number);
	int pid = find_opener(&family);
	__autofree char *path = xasprintf("/proc/%d/comm", pid);
	__autofree char *program = first_line(path);

	if (program)
		return error_set(error,
				 "it is claimed by another program, %s (process %d); "
				 "stop that first",
				 program, pid);
	return error_set(error,
			 "it is claimed by another program or by the kernel; look for a "
			 "mount in another namespace, a storage pool or target, or a run whose "
			 "I/O is stuck (blkgen status)");
}
