// SPDX-License-Identifier: GPL-2.0
/* Tells a compressed trace by its first bytes, since a pipe has no name, and unpacks it. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#ifndef NO_LIBARCHIVE
#include <archive.h>
#endif

#include "lib/trace_unpack.h"

static const struct {
	const char *magic, *program;
} compressors[] = {
	{ "\x1f\x8b", "gzip" },	  { "BZh", "bzip2" },	 { "\3757zXZ", "xz" },
	{ "(\xb5/\xfd", "zstd" }, { "P*M\x18", "zstd" },
};

struct unpacker {
	struct text_source inner;
	char head[8]; /* read to tell the format, and not yet passed on */
	size_t head_size;
	struct archive *archive;
	char packed[1 << 16];
};

static ssize_t read_raw(void *context, void *buffer, size_t size, struct error *error)
{
	struct unpacker *unpacker = context;

	if (!unpacker->head_size)
		return unpacker->inner.read(unpacker->inner.context, buffer, size, error);
	if (size > unpacker->head_size)
		size = unpacker->head_size;
	memcpy(buffer, unpacker->head, size);
	unpacker->head_size -= size;
	memmove(unpacker->head, unpacker->head + size, unpacker->head_size);
	return size;
}

static void close_raw(void *context)
{
	struct unpacker *unpacker = context;

	if (unpacker->inner.close)
		unpacker->inner.close(unpacker->inner.context);
	free(unpacker);
}

#ifdef NO_LIBARCHIVE
static int start_unpacking(struct text_source *source, const char *program, struct error *error)
{
	(void)source;
	return error_set(error, "this build cannot unpack a trace; use \"%s -dc\" first", program);
}
#else
static la_ssize_t feed_archive(struct archive *archive, void *context, const void **buffer)
{
	struct unpacker *unpacker = context;
	struct error error;
	ssize_t got = read_raw(unpacker, unpacker->packed, sizeof(unpacker->packed), &error);

	if (got < 0)
		archive_set_error(archive, EIO, "%s", error.text);
	*buffer = unpacker->packed;
	return got;
}

static int report_damage(struct archive *archive, struct error *error)
{
	const char *cause = archive_error_string(archive);

	return error_set(error, "cannot unpack: %s", cause ? cause : "damaged or cut off");
}

static ssize_t read_unpacked(void *context, void *buffer, size_t size, struct error *error)
{
	struct unpacker *unpacker = context;
	ssize_t got = archive_read_data(unpacker->archive, buffer, size);

	return got < 0 ? report_damage(unpacker->archive, error) : got;
}

static void close_unpacked(void *context)
{
	archive_read_free(((struct unpacker *)context)->archive);
	close_raw(context);
}

static int start_unpacking(struct text_source *source, const char *program, struct error *error)
{
	struct unpacker *unpacker = source->context;
	struct archive *archive = archive_read_new();
	struct archive_entry *entry;

	if (!archive)
		return error_set(error, "out of memory");
	unpacker->archive = archive;
	*source = (struct text_source){ read_unpacked, close_unpacked, unpacker };
	archive_read_support_filter_gzip(archive);
	archive_read_support_filter_bzip2(archive);
	archive_read_support_filter_xz(archive);
	archive_read_support_filter_zstd(archive);
	archive_read_support_format_raw(archive);
	if (archive_read_open(archive, unpacker, NULL, feed_archive, NULL) == ARCHIVE_OK &&
	    archive_read_next_header(archive, &entry) == ARCHIVE_OK)
		return 0;
	report_damage(archive, error);
	return error_prefix(error, "%s data: ", program);
}
#endif

static int choose_format(struct text_source *source, struct error *error)
{
	struct unpacker *unpacker = source->context;
	ssize_t got;

	do {
		got = unpacker->inner.read(unpacker->inner.context,
					   unpacker->head + unpacker->head_size,
					   sizeof(unpacker->head) - unpacker->head_size, error);
		if (got < 0)
			return -1;
		unpacker->head_size += got;
	} while (got && unpacker->head_size < sizeof(unpacker->head));

	for (size_t i = 0; i < ARRAY_SIZE(compressors); i++)
		if (!memcmp(unpacker->head, compressors[i].magic, strlen(compressors[i].magic)))
			return start_unpacking(source, compressors[i].program, error);
	return 0;
}

int trace_unpack(struct text_source *source, struct error *error)
{
	struct unpacker *unpacker = xcalloc(1, sizeof(*unpacker));

	unpacker->inner = *source;
	*source = (struct text_source){ read_raw, close_raw, unpacker };
	if (!choose_format(source, error))
		return 0;
	source->close(source->context);
	return -1;
}
