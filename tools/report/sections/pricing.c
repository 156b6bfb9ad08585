// SPDX-License-Identifier: GPL-2.0
/* Clause 8.3.1 and table 9-9: what the configuration costs, and when it can be had. */
#include "report/inputs/prices.h"
#include "report/sections/disclosed.h"
#include "report/sections/parts.h"

static void money_cell(struct table *table, const struct prices *prices, int64_t amount)
{
	table_cell(table, "%s", format_money(amount, prices->currency).text);
}

static void add_line(struct table *table, const struct prices *prices,
		     const struct price_line *line)
{
	table_row(table, ROW_BODY);
	table_cell(table, "%s%s%s", line->part, *line->part && *line->description ? "\n" : "",
		   line->description);
	disclosed_cell(table, *line->source ? line->source : NULL);
	table_cell(table, "%s", format_count(line->quantity).text);
	money_cell(table, prices, line->unit_price);
	if (line->discount_percent)
		table_cell(table, "%s\n(%s%%)", format_money(line->discount, prices->currency).text,
			   format_amount(line->discount_percent, AMOUNT_ONE).text);
	else
		money_cell(table, prices, line->discount);
	money_cell(table, prices, line->extended);
	if (line->maintenance_note)
		table_cell(table, "%s", line->maintenance_note);
	else
		money_cell(table, prices, line->maintenance);
}

static void add_spreadsheet(struct document *document, const struct prices *prices)
{
	struct table *table = document_table(document, "llrrrrr", "Pricing spreadsheet");

	table_header(table, "Part", "Source", "Qty", "Unit price", "Discount", "Extended price",
		     "Three-year maintenance");
	for (size_t i = 0; i < prices->line_count; i++)
		add_line(table, prices, &prices->lines[i]);
	table_text_row(table, ROW_TOTAL, (const char *[]){ "Sum", "", "", "", NULL });
	money_cell(table, prices, prices->discount);
	money_cell(table, prices, prices->extended);
	money_cell(table, prices, prices->maintenance);
	document_notice(document, TONE_PLAIN, "Total price, with three years of maintenance: %s",
			format_money(prices->total, prices->currency).text);
}

void add_pricing(struct document *document, const struct report *report)
{
	if (!report->prices && !wants_disclosed(report, "pricing") &&
	    !disclosure_get(report->disclosure, "diagrams", "priced"))
		return;
	document_heading(document, 2, "Pricing");
	if (report->prices)
		add_spreadsheet(document, report->prices);
	else
		document_paragraph(document, "Prices: " NOT_DISCLOSED ".");
	disclosed_section(document_list(document, NULL), report, "pricing");
	disclosed_diagram(document, report, "priced");
	if (run_has_rules(report->run, "spc1")) {
		struct table *list =
			document_list(document, "Priced storage configuration (table 9-9)");

		disclosed_field(list, report, "components", "adapters");
		disclosed_field(list, report, "product", "name");
		disclosed_field(list, report, "components", "controllers");
		disclosed_field(list, report, "components", "devices");
		disclosed_field(list, report, "components", "other");
	}
}

void section_availability(struct document *document, const struct report *report)
{
	if (!wants_disclosed(report, "availability") && !run_has_rules(report->run, "sweep"))
		return;
	document_heading(document, 1, "Availability");
	disclosed_section(document_list(document, NULL), report, "availability");
}
