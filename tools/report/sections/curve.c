// SPDX-License-Identifier: GPL-2.0
#include "report/sections/curve.h"

#include "report/sections/parts.h"

void add_curve_result(struct document *document, const struct curve *curve)
{
	__autofree char *statement = curve_statement(curve);
	__autofree char *flat = curve_format_ms(curve->flat_ms);

	document_notice(document, curve->peak ? TONE_PLAIN : TONE_FAIL, "%s.", statement);
	if (curve->peak)
		document_paragraph(
			document,
			"In the flat form, with a constant response time below the first point, it is %s ms.",
			flat);
}

static void add_chart(struct document *document, const struct curve *curve)
{
	struct chart *chart = document_chart(document, CHART_SCATTER, "Throughput (IOPS)",
					     "Average response time (ms)",
					     "Response time against throughput");
	struct series *rising = chart_series(chart, "Up to the peak"), *falling = NULL;

	for (size_t i = 0; i < curve->nr_points; i++) {
		const struct curve_point *point = &curve->points[i];

		if (point == curve->peak) {
			series_labelled_point(rising, point->iops, point->response_ms, "%s IOPS",
					      figure(point->iops, 0).text);
		} else if (point->state == POINT_VALID) {
			series_point(rising, point->iops, point->response_ms);
		} else if (point->state == POINT_PAST_PEAK) {
			if (!falling) {
				falling = chart_series(chart, "Past the peak");
				series_point(falling, curve->peak->iops, curve->peak->response_ms);
			}
			series_point(falling, point->iops, point->response_ms);
		}
	}
	chart_limit(chart, CURVE_LIMIT_MS, "40 ms limit");
}

static void add_remark(struct table *table, const struct curve *curve,
		       const struct curve_point *point)
{
	if (point->state == POINT_INVALID)
		table_toned_cell(table, TONE_FAIL, "invalid: %s", point->fault);
	else if (point->state == POINT_OMITTED)
		table_toned_cell(table, TONE_WARNING, "omitted: over %g ms", CURVE_LIMIT_MS);
	else if (point->response_ms > CURVE_LIMIT_MS)
		table_toned_cell(table, TONE_FAIL, "over %g ms", CURVE_LIMIT_MS);
	else if (point->state == POINT_PAST_PEAK)
		table_toned_cell(table, TONE_WARNING, "past the peak");
	else if (point == curve->peak)
		table_cell(table, "peak");
}

/* Section 6.2 keeps an invalid point's load in the table, and leaves its figures out. */
static void add_table(struct document *document, const struct curve *curve)
{
	struct table *table = document_table(document, "rrrrl", "Points, in order of load");

	table_header(table, "Point", "Requested IOPS", "IOPS", "Response time", "Remark");
	for (size_t i = 0; i < curve->nr_points; i++) {
		const struct curve_point *point = &curve->points[i];
		bool valid = point->state != POINT_INVALID;

		table_row(table, ROW_BODY);
		cell_count(table, i + 1);
		cell_figure(table, point->requested, 2);
		cell_figure(table, valid ? point->iops : NAN, 2);
		table_cell(table, "%s", figure_time(valid ? point->response_ms : NAN).text);
		add_remark(table, curve, point);
	}
}

void add_curve_points(struct document *document, const struct curve *curve)
{
	if (curve->peak)
		add_chart(document, curve);
	add_table(document, curve);
	document_paragraph(
		document,
		"The overall response time is the area under the curve up to the peak, divided by the peak throughput. "
		"The curve starts at the origin, as in published results; the flat form follows the text of section 6.4 of the run rules.");
}
