// SPDX-License-Identifier: GPL-2.0
#include "report/inputs/price_columns.h"

#include <glib.h>
#include <string.h>

/* Matched against csv_heading_key(), in this order. */
static const struct {
	enum price_column column;
	const char *pattern;
} headings[] = {
	{ PRICE_MAINTENANCE, "maint|support(price|cost|$)" },
	{ PRICE_QUANTITY, "^(quantity|qty|count|units)$" },
	{ PRICE_UNIT, "^(unit|list|reference|ref)*(price|cost|list|msrp)(each|perunit)?$" },
	{ PRICE_DISCOUNT, "^(line|percent)?disc(ount)?(percent|percentage|pct|rate|amount)?$" },
	{ PRICE_EXTENDED,
	  "^(ext|extended|line|net|total|discounted)+(list|price|cost)*$|^amount$" },
	{ PRICE_PART, "^(part|sku|pn|model)$|^(part|product|item|model)(number|num|no|id|code)$" },
	{ PRICE_DESCRIPTION,
	  "^(part|product|item)?(description|desc|name)$|^(product|component)$" },
	{ PRICE_SOURCE, "^(source|supplier|vendor)$" },
	{ PRICE_CURRENCY, "^currency$" },
};

static enum price_column column_named(const char *heading)
{
	__autofree char *key = csv_heading_key(heading);

	for (size_t i = 0; i < ARRAY_SIZE(headings); i++)
		if (csv_matches(headings[i].pattern, key))
			return headings[i].column;
	return PRICE_COLUMNS;
}

/* PRICE_COLUMNS for a heading of no interest. Its last word may be a currency. */
static enum price_column classify(const char *heading, char currency[CURRENCY_SIZE])
{
	g_autofree char *words = g_strdelimit(g_strdup(heading), "()[]_,\n", ' ');
	char *last = strrchr(g_strchomp(words), ' ');
	enum price_column column = column_named(heading);

	*currency = '\0';
	if (!last || !is_currency(last + 1))
		return column;
	*last = '\0';
	if (column_named(words) == PRICE_COLUMNS)
		return column;
	column = column_named(words);
	if (column > PRICE_QUANTITY)
		g_strlcpy(currency, last + 1, CURRENCY_SIZE);
	return column;
}

bool is_price_header(const struct csv_row *row, void *unused)
{
	bool found[PRICE_COLUMNS + 1] = { false };
	char currency[CURRENCY_SIZE];

	(void)unused;
	for (size_t i = 0; i < row->count; i++)
		found[classify(row->cells[i], currency)] = true;
	return found[PRICE_QUANTITY] && found[PRICE_UNIT];
}

/* A column that may change the total must not be passed over, or taken for what it is not. */
static int check_heading(const char *heading, enum price_column column, struct error *error)
{
	if (column == PRICE_COLUMNS && csv_matches("disc|rebate", heading) &&
	    !csv_matches("basis|reason|type|discounted", heading))
		return error_set(error, "call the column '%s' either 'Discount' or something else",
				 heading);
	if (column == PRICE_MAINTENANCE &&
	    csv_matches("unit|each|annual|yearly|(per|/|\\b[1245]).?(y|month)|monthly|%", heading))
		return error_set(
			error, "'%s': maintenance is the amount for the whole line and three years",
			heading);
	return 0;
}

int price_columns_find(struct price_columns *columns, const struct csv_row *header,
		       struct error *error)
{
	int *index = columns->index;

	*columns = (struct price_columns){ 0 };
	for (int i = 0; i < PRICE_COLUMNS; i++)
		index[i] = -1;
	for (size_t i = 0; i < header->count; i++) {
		const char *heading = header->cells[i];
		char currency[CURRENCY_SIZE];
		enum price_column column = classify(heading, currency);

		if (check_heading(heading, column, error) ||
		    currency_merge(columns->currency, currency, error))
			return -1;
		if (column == PRICE_COLUMNS)
			continue;
		if (index[column] >= 0 && column >= PRICE_QUANTITY && column != PRICE_EXTENDED)
			return error_set(error, "'%s' and '%s' are the same column; keep one",
					 header->cells[index[column]], heading);
		if (index[column] < 0 || column == PRICE_EXTENDED)
			index[column] = i;
		if (column == PRICE_DISCOUNT) {
			columns->discount_is_percent = csv_matches("%|percent|pct", heading);
			columns->discount_is_amount = *currency || csv_matches("amount", heading);
		}
	}
	/* Beside a description, "Item" only numbers the rows. */
	if (index[PRICE_DESCRIPTION] < 0)
		index[PRICE_DESCRIPTION] =
			csv_find_column(header, (const char *[]){ "item", NULL });
	if (index[PRICE_PART] < 0 && index[PRICE_DESCRIPTION] < 0)
		return error_set(error, "the header needs a 'Part' or a 'Description' column");
	return 0;
}
