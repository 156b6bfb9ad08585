// SPDX-License-Identifier: GPL-2.0
/* A table of timestamped readings, whose columns are known by their headings. */
#include "lib/readings.h"
#include "report/inputs/csv_table.h"
#include "report/inputs/power_rows.h"

/* Unlike \b, this takes "_" for a space. */
#define WORD(choices) "(?<![a-z])(" choices ")(?![a-z])"
#define NOT_A_READING WORD("min|max|minimum|maximum|peak|limit|cap|range|status|state")

static const struct {
	const char *has, *lacks;
	const char *unit; /* after which "k" or "m" scales it */
} headings[READINGS] = {
	[WATTS] = { "watt|power|" WORD("[mk]?W"),
		    "factor|apparent|reactive|hour|" WORD(
			    "k?VAr?|[mk]?Wh|PF|volts?|amps?") "|[([]m?[VA][])]|%",
		    "W|watts?" },
	[VOLTS] = { "volt|" WORD("m?V|[UV]rms"), "amp", "V|volts?" },
	[AMPS] = { "^amp|current|" WORD("amps?|Irms") "|[([]m?A[])]", "volt|watt|power",
		   "A|amps?" },
	[POWER_FACTOR] = { "power.?factor|" WORD("PF"), "%", "" },
};

struct column {
	int index;
	double scale;
};

struct columns {
	int date, time; /* either may hold both */
	bool in_utc;
	GArray *power;
	struct column others[READINGS], temperature;
	bool fahrenheit;
};

static bool holds(const char *heading, enum reading reading)
{
	return csv_matches(headings[reading].has, heading) &&
	       !csv_matches(headings[reading].lacks, heading) &&
	       !csv_matches(NOT_A_READING, heading);
}

static struct column column_at(const struct csv_row *header, int index, enum reading reading)
{
	__autofree char *kilo = xasprintf(WORD("(k|kilo)(%s)"), headings[reading].unit);
	__autofree char *milli = xasprintf(WORD("(m|milli)(%s)"), headings[reading].unit);
	const char *heading = csv_cell(header, index);

	if (csv_matches(kilo, heading))
		return (struct column){ index, 1e3 };
	return (struct column){ index, csv_matches(milli, heading) ? 1e-3 : 1 };
}

static int find_heading(const struct csv_row *header, const char *pattern)
{
	for (size_t i = 0; i < header->count; i++)
		if (csv_matches(pattern, header->cells[i]) &&
		    !csv_matches("elapsed|relative|uptime|zone|" NOT_A_READING, header->cells[i]))
			return i;
	return -1;
}

static int find_reading(const struct csv_row *header, enum reading reading)
{
	for (size_t i = 0; i < header->count; i++)
		if (holds(header->cells[i], reading))
			return i;
	return -1;
}

static void find_times(const struct csv_row *header, struct columns *columns)
{
	int whole = find_heading(header, "time.?stamp|date.{0,5}time|epoch|unix|^_?ts$");

	columns->date = whole < 0 ? find_heading(header, WORD("date")) : -1;
	columns->time = whole < 0 ? find_heading(header, WORD("time")) : whole;
	columns->in_utc =
		csv_matches(WORD("UTC|GMT") "(?! *[-+])", csv_cell(header, columns->time));
}

static bool is_header(const struct csv_row *row, __always_unused void *context)
{
	struct columns columns;
	int power = find_reading(row, WATTS);

	find_times(row, &columns);
	return (columns.date >= 0 || columns.time >= 0) && power >= 0 && power != columns.date &&
	       power != columns.time;
}

/* Each column of watts is a meter, unless one is the others' total. */
static void find_columns(const struct csv_row *header, struct columns *columns, GPtrArray *names)
{
	find_times(header, columns);
	for (size_t i = 0; i < header->count; i++) {
		struct column column = column_at(header, i, WATTS);
		bool is_total = csv_matches(WORD("total|sum"), header->cells[i]);

		if (!holds(header->cells[i], WATTS))
			continue;
		if (is_total) {
			g_array_set_size(columns->power, 0);
			g_ptr_array_set_size(names, 0);
		}
		g_array_append_val(columns->power, column);
		g_ptr_array_add(names, g_strdup(header->cells[i]));
		if (is_total)
			break;
	}
	for (enum reading reading = VOLTS; reading < READINGS; reading++)
		columns->others[reading] =
			column_at(header, find_reading(header, reading), reading);
	/* Nothing says which meter a column of amperes belongs to. */
	if (columns->power->len > 1)
		columns->others[AMPS].index = -1;
	columns->temperature = (struct column){ find_heading(header, "temp|ambient|celsius"), 1 };
	columns->fahrenheit = csv_matches("fahrenheit|" WORD("(deg)?F"),
					  csv_cell(header, columns->temperature.index));
}

static bool is_group_space(const char *text, size_t position)
{
	return position && *text == ' ' && strspn(text + 1, "0123456789") == 3;
}

/* Leaves a point as the decimal mark, and no other mark. */
static int drop_grouping(char *number, char delimiter, struct error *error)
{
	char *comma = strrchr(number, ','), *point = strrchr(number, '.'), *out = number;
	bool may_group = comma && !point && strspn(comma + 1, "0123456789") == 3 && *number != '0';
	bool decimal_comma = comma && (point ? comma > point : !may_group || delimiter == ';');

	if (may_group && delimiter != ',' && delimiter != ';')
		return error_set(error, "\"%.80s\" is ambiguous; save the file with decimal points",
				 number);
	for (const char *in = number; *in; in++)
		if (*in != (decimal_comma ? '.' : ',') && !is_group_space(in, out - number))
			*out++ = *in == ',' ? '.' : *in;
	*out = '\0';
	return 0;
}

/* An empty cell or a word, such as "OL", is a meter's way to say that it has no reading. */
static int parse_cell(const struct csv_table *table, const struct csv_row *row,
		      struct column column, double *value, struct error *error)
{
	const char *cell = csv_cell(row, column.index);
	g_autofree char *number = g_utf8_normalize(cell, -1, G_NORMALIZE_NFKC);
	char *unit;

	if (drop_grouping(number, csv_table_delimiter(table), error))
		return -1;
	*value = g_ascii_strtod(number, &unit);
	if (unit == number) {
		*value = NAN;
		return 0;
	}
	unit = text_trim(unit);
	if (*unit && !csv_matches("^([km]?[WVA]|watts?|°? ?[CF])$", unit))
		return error_set(error, "\"%.80s\" is not a number", cell);
	if (!*unit)
		*value *= column.scale;
	else if (strchr("kKmM", *unit))
		*value *= g_ascii_tolower(*unit) == 'k' ? 1e3 : 1e-3;
	return 0;
}

static int add_temperature(const struct csv_table *table, const struct csv_row *row,
			   const struct columns *columns, struct power_row *added, GArray *rows,
			   struct error *error)
{
	double *celsius = &added->of[CELSIUS];

	if (parse_cell(table, row, columns->temperature, celsius, error))
		return -1;
	if (columns->fahrenheit || g_str_has_suffix(csv_cell(row, columns->temperature.index), "F"))
		*celsius = (*celsius - 32) / 1.8;
	added->meter = THERMOMETER;
	if (is_temperature_reading(*celsius))
		g_array_append_vals(rows, added, 1);
	return 0;
}

static int add_row(const struct csv_table *table, const struct csv_row *row,
		   const struct columns *columns, GArray *rows, struct error *error)
{
	__autofree char *when =
		xasprintf("%s %s", csv_cell(row, columns->date), csv_cell(row, columns->time));
	const char *stamp = text_trim(when);
	struct power_row added = { .line = row->line };

	/* A row of units, the header again, a comment, or a closing "Average". */
	if (*row->cells[0] == '#' || !strpbrk(stamp, "0123456789"))
		return 0;
	if (timestamp_parse(stamp, &added.stamp, error))
		return -1;
	added.stamp.has_zone |= columns->in_utc;
	for (; (size_t)added.meter < columns->power->len; added.meter++) {
		for (enum reading reading = 0; reading < READINGS; reading++) {
			struct column column =
				reading ? columns->others[reading] :
					  g_array_index(columns->power, struct column, added.meter);

			if (parse_cell(table, row, column, &added.of[reading], error))
				return -1;
			if (!is_power_reading(added.of[reading]))
				added.of[reading] = NAN;
		}
		g_array_append_val(rows, added);
	}
	return add_temperature(table, row, columns, &added, rows, error);
}

int power_csv_read(struct text_reader *reader, struct power_rows *rows, struct error *error)
{
	g_autoptr(GArray) power = g_array_new(FALSE, FALSE, sizeof(struct column));
	struct csv_table *table = csv_table_open(
		reader, is_header, NULL,
		"a column of times and one of watts, such as \"Time,Watts\", unless it is a PTDaemon log",
		error);
	struct columns columns = { .power = power };
	const struct csv_row *row;
	int result;

	if (!table)
		return -1;
	find_columns(csv_table_header(table), &columns, rows->names);
	while ((result = csv_table_next(table, &row, error)) > 0) {
		if (add_row(table, row, &columns, rows->rows, error)) {
			result = csv_table_blame(table, row->line, error);
			break;
		}
	}
	csv_table_close(table);
	return result;
}
