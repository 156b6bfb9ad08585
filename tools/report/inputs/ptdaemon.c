// SPDX-License-Identifier: GPL-2.0
/*
 * SPEC PTDaemon's log. Each line has names and values in turn, and the total before any channels:
 *
 *	Time,07-25-2024 10:58:47.252,Watts,521.1,Volts,118.8,Amps,4.413,PF,0.994,Mark,x,Ch1,Watts,...
 */
#include "lib/readings.h"
#include "report/inputs/power_rows.h"

#define SEPARATORS ",;\t"

static const char *const field_names[READINGS] = { "Watts", "Volts", "Amps", "PF" };

/* A spreadsheet that has had the file may have changed the separator, or quoted each field. */
static char **split(const char *line)
{
	char separator[2] = { line[strcspn(line, SEPARATORS)] ?: ',' };
	char **fields = g_strsplit(line, separator, 0);

	for (char **field = fields; *field; field++) {
		const char *bare = text_trim(text_unquote(text_trim(*field)));

		memmove(*field, bare, strlen(bare) + 1);
	}
	return fields;
}

static bool is_reading(char **fields)
{
	return g_strv_length(fields) >= 2 && !g_ascii_strcasecmp(fields[0], "Time") &&
	       g_ascii_isdigit(*fields[1]);
}

bool is_ptdaemon_line(const char *line)
{
	g_auto(GStrv) fields = split(line);

	return is_reading(fields) && fields[2] && !g_ascii_strcasecmp(fields[2], "Watts");
}

static double parse_value(char *text)
{
	char *end;
	double value = g_ascii_strtod(g_strdelimit(text, ",", '.'), &end);

	return end != text && !*end && is_power_reading(value) ? value : NAN;
}

/* What the meter does not total, its channels give, if none of them is in error. */
static void take_values(char **fields, double *total)
{
	double channels[READINGS] = {};
	unsigned int counts[READINGS] = {};
	bool in_channel = false;

	for (; fields[0] && fields[1]; fields++) {
		if (!g_ascii_strcasecmp(*fields, "Mark")) {
			fields++;
			continue;
		}
		in_channel |= !g_ascii_strncasecmp(*fields, "Ch", 2) &&
			      g_ascii_isdigit((*fields)[2]);
		for (enum reading reading = 0; reading < READINGS; reading++) {
			if (g_ascii_strcasecmp(*fields, field_names[reading]))
				continue;
			/* Watts never end a line, unless it was cut off. */
			if (reading == WATTS && !fields[2])
				*fields[1] = '\0';
			if (in_channel)
				channels[reading] += parse_value(fields[1]);
			else
				total[reading] = parse_value(fields[1]);
			counts[reading] += in_channel;
		}
	}
	for (enum reading reading = 0; reading < READINGS; reading++) {
		bool adds_up = reading == WATTS || reading == AMPS;

		if (isnan(total[reading]) && counts[reading])
			total[reading] = channels[reading] / (adds_up ? 1 : counts[reading]);
	}
}

int ptdaemon_read(struct text_reader *reader, struct power_rows *rows, struct error *error)
{
	char *line;
	int result;

	g_ptr_array_add(rows->names, g_strdup(""));
	while ((result = text_next_line(reader, &line, error)) > 0) {
		struct power_row row = { .line = text_line_number(reader),
					 .of = { NAN, NAN, NAN, NAN } };
		g_auto(GStrv) fields = split(line);

		/* It writes notices between the readings, and may be stopped within a time. */
		if (!is_reading(fields) || !fields[2]) {
			/* A damaged reading counts as rejected. */
			if (g_strv_contains((const char *const *)fields, field_names[WATTS]))
				g_array_append_val(rows->rows, row);
			continue;
		}
		if (timestamp_parse(fields[1], &row.stamp, error))
			return text_blame_line(reader, error);
		/* Its own dates, those with dashes, have the month first in every country. */
		if (!row.stamp.order && strchr(fields[1], '-'))
			row.stamp.order = MONTH_FIRST;
		take_values(fields + 2, row.of);
		g_array_append_val(rows->rows, row);
	}
	return result;
}
