// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "blkgen/power/sensor_file.h"

enum quantity {
	POWER,
	ENERGY,
	TEMPERATURE,
	UNKNOWN,
};

static const struct kind {
	const char *pattern;
	enum quantity quantity;
	double per_unit;
} kinds[] = {
	{ "power[0-9]*_input", POWER, 1e6 },
	{ "power[0-9]*_average", POWER, 1e6 },
	{ "power_uw", POWER, 1e6 },
	{ "power_now", POWER, 1e6 },
	{ "energy[0-9]*_input", ENERGY, 1e6 },
	{ "energy_uj", ENERGY, 1e6 },
	{ "temp[0-9]*_input", TEMPERATURE, 1e3 },
	{ "temp", TEMPERATURE, 1e3 },
	{ "*", UNKNOWN, 1 },
};

static const struct kind *kind_of(const char *path)
{
	const struct kind *kind = kinds;

	while (fnmatch(kind->pattern, basename(path), 0))
		kind++;
	return kind;
}

int sensor_file_check(const char *path, bool is_thermometer, struct error *error)
{
	enum quantity quantity = kind_of(path)->quantity;
	bool in_sysfs = !strncmp(path, "/sys/", strlen("/sys/"));

	if (quantity == UNKNOWN ? !in_sysfs : (quantity == TEMPERATURE) == is_thermometer)
		return 0;
	return error_set(error, "%s is not a file such as %s", path,
			 is_thermometer ? "temp1_input" :
					  "power1_input, energy1_input or energy_uj");
}

static int read_number(const char *path, double *number, struct error *error)
{
	FILE *file = fopen(path, "re");
	char text[64] = "", *end;
	int cause = errno;

	if (file) {
		cause = !fgets(text, sizeof(text), file) && ferror(file) ? errno : 0;
		fclose(file);
	}
	if (cause)
		return error_set(error, "cannot read %s: %s", path, strerror(cause));
	*number = strtod(text, &end);
	if (end == text || end[strspn(end, " \t\r\n")])
		return error_set(error, "%s does not hold a number", path);
	return 0;
}

/* RAPL's counters wrap within the hour; powercap says where. */
static int read_range(const char *counter, double *range, struct error *error)
{
	__autofree char *path =
		xasprintf("%.*smax_energy_range_uj", (int)(basename(counter) - counter), counter);

	if (read_number(path, range, error))
		return error_set(error, "the counter in %s went back", counter);
	return 0;
}

int sensor_file_read(struct sensor_file *file, uint64_t now_ns, double *value, struct error *error)
{
	const struct kind *kind = kind_of(file->path);
	struct sensor_file before = *file;
	double number = 0, range = 0;

	if (read_number(file->path, &number, error)) {
		/* It may wrap more than once before it can be read again. */
		file->counted_ns = 0;
		return -1;
	}
	if (kind->quantity != ENERGY) {
		*value = number / kind->per_unit;
		return 1;
	}
	file->counted = number;
	file->counted_ns = now_ns;
	if (!before.counted_ns)
		return 0;
	if (number < before.counted && read_range(file->path, &range, error))
		return -1;
	*value = (number + range - before.counted) / kind->per_unit * NSEC_PER_SEC /
		 (now_ns - before.counted_ns);
	return 1;
}
