// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <linux/loop.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "blkgen/storage/dm.h"
#include "blkgen/storage/footprint.h"
#include "blkgen/storage/identity.h"
#include "blkgen/storage/sysfs.h"

#define MAX_DEPTH 16

struct range {
	uint64_t start, end;
};

/* A stretch of a device, of a file, or of the volume behind a WWID. */
struct extent {
	char *key; /* equal for the same medium */
	char *name;
	struct range range;
};

/* An extent for each layer, from the top down. */
struct footprint {
	struct extent *extents;
	unsigned int count;
};

static void descend(struct footprint *footprint, dev_t number, struct range range, int depth);

static struct range shifted(struct range range, uint64_t offset)
{
	return (struct range){ range.start + offset, range.end + offset };
}

static void add_extent(struct footprint *footprint, char *key, char *name, struct range range)
{
	footprint->extents =
		xreallocarray(footprint->extents, footprint->count + 1, sizeof(struct extent));
	footprint->extents[footprint->count++] = (struct extent){ key, name, range };
}

/* sysfs has only the file's name, which may be stale or one of several. */
static void descend_loop(struct footprint *footprint, dev_t number, struct range range, int depth)
{
	__autofree char *file = block_text(number, "loop/backing_file");
	__autofree char *node = block_node(number);
	int fd = open(node, O_RDONLY | O_CLOEXEC);
	struct loop_info64 loop;
	int failed;

	if (fd < 0)
		return;
	failed = ioctl(fd, LOOP_GET_STATUS64, &loop);
	close(fd);
	if (failed)
		return;

	range = shifted(range, loop.lo_offset);
	if (loop.lo_rdevice)
		descend(footprint, loop.lo_rdevice, range, depth + 1);
	else
		add_extent(footprint, xasprintf("file %llu %llu", loop.lo_device, loop.lo_inode),
			   xasprintf("the file %s", file ?: "behind them"), range);
}

static void descend_dm(struct footprint *footprint, dev_t number, struct range range, int depth)
{
	__autofree struct dm_mapping *mappings = NULL;
	unsigned int count = dm_read_mappings(number, &mappings);

	for (const struct dm_mapping *map = mappings; count--; map++) {
		uint64_t start = MAX(range.start, map->start);
		uint64_t end = MIN(range.end, map->start + map->bytes);
		struct range part = { start - map->start, (end - map->start) / map->stripes };

		/* Part of a striped target is no single range below. */
		if (start >= end || (map->stripes > 1 && end - start < map->bytes))
			continue;
		descend(footprint, map->below, shifted(part, map->offset), depth + 1);
	}
}

static void descend(struct footprint *footprint, dev_t number, struct range range, int depth)
{
	__autofree char *wwid = NULL;

	if (depth > MAX_DEPTH)
		return;
	if (block_has(number, "partition")) {
		descend(footprint, block_disk(number),
			shifted(range, block_integer(number, "start", 0) * SECTOR_BYTES),
			depth + 1);
		return;
	}

	add_extent(footprint, xasprintf("device %ju", (uintmax_t)number), block_node(number),
		   range);
	/* With the size, because cheap enclosures give every disk the same WWID. */
	wwid = identity_read_label(number, IDENTITY_WWID);
	if (wwid)
		add_extent(footprint,
			   xasprintf("wwid %s %ju", wwid, (uintmax_t)block_bytes(number)),
			   xasprintf("the volume with WWID %s", wwid), range);
	if (block_has(number, "loop"))
		descend_loop(footprint, number, range, depth);
	if (block_has(number, "dm"))
		descend_dm(footprint, number, range, depth);
}

struct footprint *footprint_read(dev_t number)
{
	struct footprint *footprint = xcalloc(1, sizeof(*footprint));

	descend(footprint, number, (struct range){ 0, block_bytes(number) }, 0);
	return footprint;
}

void footprint_free(struct footprint *footprint)
{
	if (!footprint)
		return;
	for (unsigned int i = 0; i < footprint->count; i++) {
		free(footprint->extents[i].key);
		free(footprint->extents[i].name);
	}
	free(footprint->extents);
	free(footprint);
}

static bool extents_overlap(const struct extent *a, const struct extent *b)
{
	return a->range.start < b->range.end && b->range.start < a->range.end &&
	       !strcmp(a->key, b->key);
}

const char *footprint_overlap(const struct footprint *a, const struct footprint *b)
{
	for (unsigned int i = 0; i < a->count; i++)
		for (unsigned int j = 0; j < b->count; j++)
			if (extents_overlap(&a->extents[i], &b->extents[j]))
				return a->extents[i].name;
	return NULL;
}
