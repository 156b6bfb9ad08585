/* SPDX-License-Identifier: GPL-2.0 */
/* What sysfs says about block devices. Nothing here opens a device. */
#ifndef BLKGEN_STORAGE_SYSFS_H
#define BLKGEN_STORAGE_SYSFS_H

#include <glob.h>
#include <jansson.h>
#include <sys/types.h>

#include "lib/util.h"

/* "/sys", unless a test has built its own. */
extern const char *sysfs_root;

/* The first line of a file, as clean_text() leaves it. */
char *first_line(const char *path);
/* The same, of a file below the root. */
__printf(1, 2) char *sysfs_text(const char *format, ...);
/* Matches @format, a pattern below the root. The caller frees the result with globfree(). */
__printf(1, 2) glob_t sysfs_glob(const char *format, ...);
/* A trimmed copy of @text that is valid UTF-8, or NULL if it is NULL or blank. */
char *clean_text(const char *text);
/* Takes over @text, which may be NULL. */
json_t *json_take_text(char *text);

/* These read below the folder of device @number. What is missing is NULL or @fallback. */
char *block_path(dev_t number, const char *attribute);
char *block_text(dev_t number, const char *attribute);
/* The first of the attributes, a list that ends with NULL, that the device has. */
__attribute__((sentinel)) char *block_first_text(dev_t number, ...);
int64_t block_integer(dev_t number, const char *attribute, int64_t fallback);
bool block_has(dev_t number, const char *attribute);
glob_t block_glob(dev_t number, const char *pattern);

uint64_t block_bytes(dev_t number);
/* The disk that holds a partition; any other device is its own. */
dev_t block_disk(dev_t number);
/* The kernel's name: "sda1", "dm-0". */
char *block_name(dev_t number);
/* The name that people use: "/dev/sda1", "/dev/mapper/vg-lv". */
char *block_node(dev_t number);
/* -1 if the device has none. */
int block_numa_node(dev_t number);

struct block_list {
	dev_t *numbers;
	unsigned int count;
};

#define __block_list __cleanup(block_list_free)

/* Adds nothing if @number is listed already. */
void block_list_add(struct block_list *list, dev_t number);
bool block_list_has(const struct block_list *list, dev_t number);
void block_list_free(struct block_list *list);

struct block_list block_all(void);
struct block_list block_partitions(dev_t number);
struct block_list block_holders(dev_t number);
/* One level down: a partition's disk, or the members of a dm or md device. */
struct block_list block_beneath(dev_t number);
/* Adds to @list every device with a queue that I/O to @number can pass through. */
void block_add_queues(struct block_list *list, dev_t number);

#endif
