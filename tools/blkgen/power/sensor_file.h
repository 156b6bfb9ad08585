/* SPDX-License-Identifier: GPL-2.0 */
/* A file that holds one number. Its name gives the unit, as in hwmon and powercap. */
#ifndef BLKGEN_POWER_SENSOR_FILE_H
#define BLKGEN_POWER_SENSOR_FILE_H

#include "lib/util.h"

/* Starts zeroed but for the path. */
struct sensor_file {
	const char *path;
	double counted; /* an energy counter's last value */
	uint64_t counted_ns;
};

/*
 * Sets *@value to watts or degrees Celsius. An energy counter gives the mean power since the call
 * before. Returns 1, 0 if it has nothing to say yet, or -1.
 */
int sensor_file_read(struct sensor_file *file, uint64_t now_ns, double *value, struct error *error);
/* Refuses a file whose name shows that it holds something else. */
int sensor_file_check(const char *path, bool is_thermometer, struct error *error);

#endif
