// SPDX-License-Identifier: GPL-2.0
#include "report/inputs/timestamp.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#define HOUR 3600
/* 1973 to 5138. A smaller number is a count of seconds from some unknown start. */
#define FIRST_UNIX_TIME 1e8
#define LAST_UNIX_TIME 1e11

enum part {
	LEADING = 1,
	SEPARATOR,
	MIDDLE,
	TRAILING,
	HOURS,
	MINUTES,
	SECONDS,
	HALF_OF_DAY,
	ZONE,
	ZONE_SIGN,
	ZONE_HOURS,
	ZONE_MINUTES,
};

static GRegex *pattern(void)
{
	static GRegex *regex;

	if (!regex)
		regex = g_regex_new(
			"^([0-9]{1,4})([-/. ])([0-9]{1,2}|[a-z]{3})\\2([0-9]{1,4})"
			"(?:T|_|,? +)([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:[.,][0-9]+)?))?"
			"[ \u202f]*([AP]M)? *(Z|UTC|GMT)? *(?:([-+])([0-9]{1,2}):?([0-9]{2})?)?$",
			G_REGEX_CASELESS, 0, NULL);
	return regex;
}

/* 0 unless @name is a month's, in English. */
static int month_number(const char *name)
{
	static const char names[] = "janfebmaraprmayjunjulaugsepoctnovdec";

	for (size_t month = 0; month < 12; month++)
		if (!g_ascii_strncasecmp(name, names + 3 * month, 3))
			return month + 1;
	return 0;
}

static int number(const char *digits)
{
	return strtol(digits, NULL, 10);
}

static void take_date(const char *const *parts, struct timestamp *stamp)
{
	bool named = g_ascii_isalpha(*parts[MIDDLE]);
	int middle = named ? month_number(parts[MIDDLE]) : number(parts[MIDDLE]);

	if (strlen(parts[LEADING]) > 2) {
		*stamp = (struct timestamp){ .year = number(parts[LEADING]),
					     .first = middle,
					     .second = number(parts[TRAILING]),
					     .order = MONTH_FIRST };
		return;
	}
	*stamp = (struct timestamp){ .year = number(parts[TRAILING]),
				     .first = number(parts[LEADING]),
				     .second = middle,
				     .short_year = strlen(parts[TRAILING]) <= 2 };
	stamp->year += stamp->short_year ? 2000 : 0;
	/* 24/07/25 may have its year at either end. */
	if (named || *parts[SEPARATOR] == '.' || (stamp->first > 12 && !stamp->short_year))
		stamp->order = DAY_FIRST;
	else if (stamp->second > 12 && stamp->first <= 12)
		stamp->order = MONTH_FIRST;
}

static bool take_time(const char *const *parts, struct timestamp *stamp)
{
	g_autofree char *spelt = g_strdelimit(g_strdup(parts[SECONDS]), ",", '.');
	int hours = number(parts[HOURS]), minutes = number(parts[MINUTES]);
	double seconds = g_ascii_strtod(spelt, NULL);

	if (hours > (*parts[HALF_OF_DAY] ? 12 : 23) || minutes > 59 || seconds >= 61)
		return false;
	if (*parts[HALF_OF_DAY])
		hours = hours % 12 + (g_ascii_toupper(*parts[HALF_OF_DAY]) == 'P' ? 12 : 0);
	stamp->seconds = hours * HOUR + minutes * 60 + seconds;
	stamp->has_zone = *parts[ZONE] || *parts[ZONE_SIGN];
	stamp->zone_seconds =
		(number(parts[ZONE_HOURS]) * HOUR + number(parts[ZONE_MINUTES]) * 60) *
		(*parts[ZONE_SIGN] == '-' ? -1 : 1);
	return abs(stamp->zone_seconds) <= 14 * HOUR;
}

static bool parse_unix_time(const char *text, struct timestamp *stamp)
{
	g_autofree char *spelt = g_strdelimit(g_strdup(text), ",", '.');
	char *end;
	double time = g_ascii_strtod(spelt, &end);

	*stamp = (struct timestamp){ .seconds = time < LAST_UNIX_TIME ? time : time / 1000 };
	/* A spreadsheet's 1.72191E+09 has lost its last digits. */
	return !*end && !strpbrk(text, "eE") && stamp->seconds >= FIRST_UNIX_TIME &&
	       stamp->seconds < LAST_UNIX_TIME;
}

int timestamp_parse(const char *text, struct timestamp *stamp, struct error *error)
{
	g_autoptr(GMatchInfo) match = NULL;
	const char *parts[ZONE_MINUTES + 1];
	g_auto(GStrv) found = NULL;

	if (parse_unix_time(text, stamp))
		return 0;
	if (!g_regex_match(pattern(), text, 0, &match))
		return error_set(
			error,
			"\"%.80s\" is not a date with a time, such as 2024-07-25 10:58:47, or a Unix time",
			text);
	found = g_match_info_fetch_all(match);
	for (size_t i = 0, count = g_strv_length(found); i < ARRAY_SIZE(parts); i++)
		parts[i] = i < count ? found[i] : "";
	take_date(parts, stamp);
	if (!take_time(parts, stamp) || stamp->year < 1970)
		return error_set(error, "there is no such time as \"%.80s\"", text);
	return 0;
}

static double from_local(double local, GTimeZone *zone, GTimeType type)
{
	gint64 whole = local;

	return local - g_time_zone_get_offset(zone, g_time_zone_adjust_time(zone, type, &whole));
}

int timestamp_resolve(const struct timestamp *stamp, enum date_order order, GTimeZone *zone,
		      double previous, double *time, struct error *error)
{
	bool day_first = (stamp->order ?: order) == DAY_FIRST;
	int day = day_first ? stamp->first : stamp->second;
	int month = day_first ? stamp->second : stamp->first;
	struct tm date = { .tm_year = stamp->year - 1900, .tm_mon = month - 1, .tm_mday = day };
	double local, summer, winter;

	*time = stamp->seconds;
	if (!stamp->year)
		return 0;
	if (day > 31 || !g_date_valid_dmy(day, month, stamp->year))
		return error_set(error, "%d has no day %d in month %d", stamp->year, day, month);
	local = timegm(&date) + stamp->seconds;
	summer = from_local(local, zone, G_TIME_TYPE_DAYLIGHT);
	winter = from_local(local, zone, G_TIME_TYPE_STANDARD);
	if (stamp->has_zone)
		*time = local - stamp->zone_seconds;
	else
		*time = MIN(summer, winter) >= previous ? MIN(summer, winter) : MAX(summer, winter);
	return 0;
}
