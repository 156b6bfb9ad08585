// SPDX-License-Identifier: GPL-2.0
#include "report/inputs/curve_table.h"

#include <glib.h>
#include <math.h>

#include "report/inputs/csv_table.h"
#include "report/inputs/money.h"

#define MAX_POINTS 100000
#define LARGEST 1e12

#define RESPONSE "resp|latency|^rt\\b|^lat\\b|^mean\\b|\\bm(s|sec)\\b"
#define REQUESTED "requested|offered|target|^load\\b"
#define THROUGHPUT "throughput|iops|ops|achieved|^i/?os?\\b"
#define NOT_THE_MEAN "\\bp[0-9]|percentile|max|min\\b|median|overall|dev"
#define NO_FIGURE "^(|-+|–|—|n/?a|invalid)$"
#define NOT_A_POINT "^(#( |$)|```|(total|sum|average|mean|overall|peak)\\b)"
#define SCIENTIFIC "^[0-9]+([.,][0-9]+)?e[-+]?[0-9]+$"

enum column {
	COLUMN_REQUESTED,
	COLUMN_IOPS,
	COLUMN_RESPONSE,
	COLUMNS
};

struct unit {
	const char *pattern;
	double scale;
};

static const struct unit time_units[] = {
	{ "(µ|μ|u)s(ecs?)?|microseconds?", 1e-3 },
	{ "ms(ecs?)?|milliseconds?", 1 },
	{ "ns(ecs?)?|nanoseconds?", 1e-6 },
	{ "s|secs?|seconds?", 1e3 },
	{},
};

static const struct unit rate_units[] = {
	{ "k ?(i?ops)?|thousands?", 1e3 },
	{ "i?ops(/s(ec)?)?", 1 },
	{},
};

struct row {
	uint64_t line;
	char *cells[COLUMNS];
};

struct sheet {
	struct csv_table *table;
	int columns[COLUMNS];
	double scales[COLUMNS];
	GArray *rows;
	char decimal_mark;
};

static const struct unit *units_of(enum column column)
{
	return column == COLUMN_RESPONSE ? time_units : rate_units;
}

static bool is_number(const char *cell)
{
	return csv_matches("^[0-9.,][-+0-9.,'’e\\h]*$", cell);
}

static int find_column(const struct csv_row *row, const char *pattern, const char *unless)
{
	for (size_t i = 0; i < row->count; i++)
		if (csv_matches(pattern, row->cells[i]) && !csv_matches(unless, row->cells[i]) &&
		    !g_ascii_isdigit(*row->cells[i]))
			return i;
	return -1;
}

/* Two bare numbers are the first row of a table that has no header. */
static bool find_columns(const struct csv_row *row, void *context)
{
	int *columns = context;

	columns[COLUMN_RESPONSE] = find_column(row, RESPONSE, NOT_THE_MEAN);
	columns[COLUMN_REQUESTED] = find_column(row, REQUESTED, RESPONSE);
	columns[COLUMN_IOPS] = find_column(row, THROUGHPUT, RESPONSE "|" REQUESTED "|i?b/s|bps");
	if (columns[COLUMN_IOPS] < 0) {
		columns[COLUMN_IOPS] = find_column(row, "^load\\b", RESPONSE);
		columns[COLUMN_REQUESTED] = -1;
	}
	if (row->count == 2 && is_number(row->cells[0]) && is_number(row->cells[1])) {
		columns[COLUMN_IOPS] = 0;
		columns[COLUMN_RESPONSE] = 1;
	}
	return columns[COLUMN_IOPS] >= 0 && columns[COLUMN_RESPONSE] >= 0;
}

static double scale_of_heading(const char *heading, const struct unit *unit, double otherwise)
{
	for (; unit->pattern; unit++) {
		g_autofree char *word =
			g_strdup_printf("(^|[^\\pL])(%s)($|[^\\pL])", unit->pattern);

		if (csv_matches(word, heading))
			return unit->scale;
	}
	return otherwise;
}

static void take_scales(struct sheet *sheet, const struct csv_row *row)
{
	for (enum column column = 0; column < COLUMNS; column++)
		sheet->scales[column] = scale_of_heading(csv_cell(row, sheet->columns[column]),
							 units_of(column),
							 sheet->scales[column] ?: 1);
}

static void free_row(void *data)
{
	struct row *row = data;

	for (enum column column = 0; column < COLUMNS; column++)
		g_free(row->cells[column]);
}

/* A second line of headings, such as "ops/s, ms". */
static bool take_units_row(struct sheet *sheet, const struct csv_row *row)
{
	const char *time = csv_cell(row, sheet->columns[COLUMN_RESPONSE]);

	if (sheet->rows->len || csv_matches("[0-9]", time) ||
	    !scale_of_heading(time, time_units, 0))
		return false;
	take_scales(sheet, row);
	return true;
}

static void keep_row(struct sheet *sheet, const struct csv_row *from)
{
	struct row row = { .line = from->line };
	int columns[COLUMNS];
	bool repeats_header = find_columns(from, columns) && !is_number(from->cells[0]);

	if (repeats_header || csv_matches(NOT_A_POINT, from->cells[0]))
		return;
	for (enum column column = 0; column < COLUMNS; column++) {
		row.cells[column] = g_strdup(csv_cell(from, sheet->columns[column]));
		sheet->decimal_mark = sheet->decimal_mark ?: amount_decimal_mark(row.cells[column]);
	}
	g_array_append_val(sheet->rows, row);
}

static int read_rows(struct sheet *sheet, struct error *error)
{
	const struct csv_row *row = csv_table_header(sheet->table);
	int result;

	find_columns(row, sheet->columns);
	take_scales(sheet, row);
	keep_row(sheet, row);
	while ((result = csv_table_next(sheet->table, &row, error)) > 0) {
		if (sheet->rows->len == MAX_POINTS) {
			error_set(error, "a curve has at most %d points", MAX_POINTS);
			return csv_table_blame(sheet->table, row->line, error);
		}
		if (!take_units_row(sheet, row))
			keep_row(sheet, row);
	}
	/* With any other delimiter, a lone "1.234" stays ambiguous. */
	if (!sheet->decimal_mark && csv_table_delimiter(sheet->table) == ',')
		sheet->decimal_mark = '.';
	return result;
}

/* Cuts a unit off the end of @text, and returns its scale, or else @otherwise. */
static double take_unit(char *text, const struct unit *unit, double otherwise)
{
	char *suffix = text + strlen(text);

	while (suffix > text && !g_ascii_isdigit(suffix[-1]))
		suffix--;
	for (; suffix > text && *suffix && unit->pattern; unit++) {
		g_autofree char *whole = g_strdup_printf("^\\h*(%s)$", unit->pattern);

		if (csv_matches(whole, suffix)) {
			*suffix = '\0';
			return unit->scale;
		}
	}
	return otherwise;
}

static int parse_cell(const struct sheet *sheet, const char *cell, enum column column,
		      double *value, struct error *error)
{
	g_autofree char *text = g_strdup(cell);
	double scale = take_unit(text, units_of(column), sheet->scales[column]);
	struct amount amount = {};

	*value = NAN;
	if (csv_matches(NO_FIGURE, text))
		return 0;
	if (csv_matches(SCIENTIFIC, text))
		*value = g_ascii_strtod(g_strdelimit(text, ",", '.'), NULL) * scale;
	else if (amount_parse(text, sheet->decimal_mark, &amount, error))
		return -1;
	else
		*value = (double)amount.millionths / AMOUNT_ONE * scale;
	if (*amount.currency || amount.is_percent || *value < 0 || *value > LARGEST)
		return error_set(error, "'%.80s' is not a %s", cell,
				 column == COLUMN_RESPONSE ? "response time" : "throughput");
	return 0;
}

static int add_point(const struct sheet *sheet, const struct row *row, struct curve *curve,
		     struct error *error)
{
	struct curve_point point = { .seconds = NAN };
	double *values[COLUMNS] = { &point.requested, &point.iops, &point.response_ms };

	for (enum column column = 0; column < COLUMNS; column++)
		if (parse_cell(sheet, row->cells[column], column, values[column], error))
			return -1;
	if (isnan(point.iops) != isnan(point.response_ms))
		return error_set(error, "the point has no %s; an invalid one has neither figure",
				 isnan(point.iops) ? "throughput" : "response time");
	if (isnan(point.iops))
		point.fault = "the table has no figures for it";
	/* A row for the origin is no measurement. */
	if (point.iops != 0 || point.requested > 0)
		curve_add(curve, point);
	return 0;
}

static int by_load(const void *left, const void *right)
{
	const struct curve_point *a = left, *b = right;

	return (a->requested > b->requested) - (a->requested < b->requested);
}

/* Past its peak a curve gets slower. A much lighter and faster point there belongs before it. */
static bool is_out_of_order(const struct curve *curve)
{
	for (size_t i = 0; i < curve->nr_points; i++) {
		const struct curve_point *point = &curve->points[i];

		if (point->state == POINT_PAST_PEAK &&
		    point->response_ms <= curve->peak->response_ms &&
		    point->iops < curve->peak->iops * (1 - CURVE_LOAD_TOLERANCE))
			return true;
	}
	return false;
}

static void order_and_reduce(struct curve *curve)
{
	bool has_loads = true;

	for (size_t i = 0; i < curve->nr_points; i++)
		has_loads &= !isnan(curve->points[i].requested);
	if (has_loads)
		qsort(curve->points, curve->nr_points, sizeof(*curve->points), by_load);
	curve_reduce(curve);
	if (!has_loads && is_out_of_order(curve)) {
		curve_sort_by_throughput(curve->points, curve->nr_points);
		curve_reduce(curve);
	}
}

int curve_table_read(struct text_reader *reader, struct curve *curve, struct error *error)
{
	g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(struct row));
	struct sheet sheet = { .rows = rows };
	int result;

	g_array_set_clear_func(rows, free_row);
	sheet.table = csv_table_open(reader, find_columns, sheet.columns,
				     "the columns throughput and response_ms", error);
	if (!sheet.table)
		return -1;
	result = read_rows(&sheet, error);
	for (size_t i = 0; !result && i < rows->len; i++) {
		const struct row *row = &g_array_index(rows, struct row, i);

		if (add_point(&sheet, row, curve, error))
			result = csv_table_blame(sheet.table, row->line, error);
	}
	csv_table_close(sheet.table);
	if (!result && !curve->nr_points)
		return error_set(error, "%s: the table has no points", text_name(reader));
	if (!result)
		order_and_reduce(curve);
	return result;
}
