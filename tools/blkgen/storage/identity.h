/* SPDX-License-Identifier: GPL-2.0 */
/* What tells one block device from another when names change. */
#ifndef BLKGEN_STORAGE_IDENTITY_H
#define BLKGEN_STORAGE_IDENTITY_H

#include <jansson.h>
#include <sys/types.h>

#include "lib/util.h"

/* From the most telling to the least: the namespaces of an NVMe drive share its serial. */
enum identity_label {
	IDENTITY_WWID,
	IDENTITY_UUID,
	IDENTITY_SERIAL,
	IDENTITY_LABELS
};

struct identity {
	char *labels[IDENTITY_LABELS]; /* NULL if unknown. A partition has its disk's */
	uint64_t bytes;
	uint64_t partition, partition_start; /* its number and first byte; 0 for a whole device */
};

enum identity_match {
	IDENTITY_DIFFERENT,
	IDENTITY_UNKNOWN,
	IDENTITY_SAME
};

#define __identity __cleanup(identity_free)

char *identity_read_label(dev_t number, enum identity_label label);
struct identity identity_read(dev_t number);
void identity_free(struct identity *identity);
enum identity_match identity_compare(const struct identity *a, const struct identity *b);
/* "1 GiB, serial S123, partition 2" */
char *identity_describe(const struct identity *identity);

/* @device is a device object of docs/results-format.md. */
struct identity identity_from_json(const json_t *device);
void identity_add_to_json(const struct identity *identity, json_t *device);

#endif
