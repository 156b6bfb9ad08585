// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <inttypes.h>
#include <linux/dm-ioctl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "blkgen/storage/dm.h"
#include "blkgen/storage/sysfs.h"

#define FIRST_TABLE_BYTES (16 << 10)
#define MAX_TABLE_BYTES (64 << 20)

/* Targets whose parameters hold a "DEVICE SECTOR" pair for each stripe, after @skip others. */
static const struct {
	const char *type;
	unsigned int skip;
} plain_targets[] = {
	{ "linear", 0 }, { "flakey", 0 },  { "delay", 0 },
	{ "dust", 0 },	 { "striped", 2 }, { "crypt", 3 },
};

/* A crypt table can hold its key. */
static void free_table(struct dm_ioctl *table, size_t size)
{
	explicit_bzero(table, size);
	free(table);
}

static struct dm_ioctl *read_table(int control, dev_t number, size_t *size)
{
	for (*size = FIRST_TABLE_BYTES; *size <= MAX_TABLE_BYTES; *size *= 4) {
		struct dm_ioctl *table = xcalloc(1, *size);
		int failed;

		table->version[0] = DM_VERSION_MAJOR;
		table->data_size = *size;
		table->data_start = sizeof(*table);
		table->dev = number;
		table->flags = DM_STATUS_TABLE_FLAG | DM_NOFLUSH_FLAG | DM_SECURE_DATA_FLAG;
		failed = ioctl(control, DM_TABLE_STATUS, table);
		if (!failed && !(table->flags & DM_BUFFER_FULL_FLAG))
			return table;
		free_table(table, *size);
		if (failed)
			break;
	}
	return NULL;
}

static const char *find_pairs(const struct dm_target_spec *target)
{
	const char *text = (const char *)(target + 1);

	for (size_t i = 0; i < ARRAY_SIZE(plain_targets); i++) {
		if (strcmp(target->target_type, plain_targets[i].type))
			continue;
		for (unsigned int word = 0; text && word < plain_targets[i].skip; word++)
			text = strchr(text + 1, ' ');
		return text;
	}
	return NULL;
}

static void add_target(const struct dm_target_spec *target, struct dm_mapping **mappings,
		       unsigned int *count)
{
	const char *pairs = find_pairs(target);
	unsigned int stripes = 1, high, low;
	uint64_t sector;
	int used;

	if (!strcmp(target->target_type, "striped"))
		stripes = strtoul((const char *)(target + 1), NULL, 10);
	for (unsigned int i = 0; pairs && i < stripes; i++, pairs += used) {
		if (sscanf(pairs, "%u:%u %" SCNu64 "%n", &high, &low, &sector, &used) != 3)
			return;
		*mappings = xreallocarray(*mappings, *count + 1, sizeof(**mappings));
		(*mappings)[(*count)++] = (struct dm_mapping){
			.start = target->sector_start * SECTOR_BYTES,
			.bytes = target->length * SECTOR_BYTES,
			.below = makedev(high, low),
			.offset = sector * SECTOR_BYTES,
			.stripes = stripes,
		};
	}
}

unsigned int dm_read_mappings(dev_t number, struct dm_mapping **mappings)
{
	int control = open("/dev/" DM_DIR "/" DM_CONTROL_NODE, O_RDONLY | O_CLOEXEC);
	unsigned int count = 0, next = 0;
	struct dm_ioctl *table;
	size_t size;

	*mappings = NULL;
	if (control < 0)
		return 0;
	table = read_table(control, number, &size);
	close(control);
	if (!table)
		return 0;

	for (unsigned int i = 0; i < table->target_count; i++) {
		const struct dm_target_spec *target = (void *)table + table->data_start + next;

		add_target(target, mappings, &count);
		next = target->next;
	}
	free_table(table, size);
	return count;
}
