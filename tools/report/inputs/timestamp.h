/* SPDX-License-Identifier: GPL-2.0 */
/* Dates and times as loggers and spreadsheets write them. */
#ifndef REPORT_INPUTS_TIMESTAMP_H
#define REPORT_INPUTS_TIMESTAMP_H

#include <glib.h>

#include "lib/util.h"

enum date_order {
	DATE_ORDER_UNKNOWN,
	DAY_FIRST,
	MONTH_FIRST,
};

/* As written. Which of two numbers is the day may only show further down the file. */
struct timestamp {
	int year; /* 0 for Unix time, which is all in seconds */
	int first, second;
	enum date_order order; /* where the spelling or the numbers settle it */
	bool short_year;
	double seconds; /* since midnight */
	bool has_zone;
	int zone_seconds;
};

/*
 * "2024-07-25T10:58:47.252+02:00", "25.07.2024 10:58", "7/25/2024 10:58:47 AM",
 * "25-Jul-2024 10:58:47", or Unix time in seconds or milliseconds.
 */
int timestamp_parse(const char *text, struct timestamp *stamp, struct error *error);
/*
 * Unix time. @order and @zone apply where @stamp has none of its own. Of an hour that summer time
 * repeats, it takes the first that is not before @previous.
 */
int timestamp_resolve(const struct timestamp *stamp, enum date_order order, GTimeZone *zone,
		      double previous, double *time, struct error *error);

#endif
