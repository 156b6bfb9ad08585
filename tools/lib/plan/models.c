// SPDX-License-Identifier: GPL-2.0
/* A stream's "size" and "address": how they are read, and spelled again. */
#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/plan/reader.h"

#define MAX_STRIDE (1ULL << 50)
#define SMIX "4KiB:0.4 8KiB:0.24 16KiB:0.2 32KiB:0.08 64KiB:0.08"

static const char *const address_models[] = { "uniform", "walk", "incremental", NULL };

void plan_normalise(const uint64_t *weights, uint32_t *shares, unsigned int count)
{
	double total = 0, sum = 0;
	uint32_t given = 0;

	for (unsigned int i = 0; i < count; i++)
		total += weights[i];
	/* Rounding the running sum keeps the errors from adding up. */
	for (unsigned int i = 0; i < count; i++) {
		sum += weights[i];
		shares[i] = (uint32_t)(sum / total * PLAN_ONE + 0.5) - given;
		given += shares[i];
	}
}

int plan_parse_share(char *text, void *parts, struct error *error)
{
	uint64_t value;

	if (parse_fraction(text, &value, error))
		return -1;
	if (value > PLAN_ONE)
		return error_set(error, "\"%.80s\" is above 1; write a share as 0.7 or 70%%", text);
	*(uint32_t *)parts = value;
	return 0;
}

int plan_parse_transfer(char *text, void *bytes, struct error *error)
{
	uint64_t value;

	if (parse_size(text, &value, error))
		return -1;
	if (!value || value % SECTOR_BYTES || value > PLAN_MAX_TRANSFER)
		return error_set(error, "\"%.80s\" is not a multiple of 512 bytes from 512 to %s",
				 text, format_size(PLAN_MAX_TRANSFER).text);
	*(uint32_t *)bytes = value;
	return 0;
}

/* Reads the word that names a model, and moves *@text past it. */
static int scan_model(char **text, const char *const *models, struct error *error)
{
	size_t length = strcspn(*text, " \t(");
	__autofree char *word = xasprintf("%.*s", (int)length, *text);

	*text += length;
	return parse_choice(word, models, error);
}

static int split_arguments(char *text, char **arguments, unsigned int count, const char *usage,
			   struct error *error)
{
	unsigned int found = 0;

	while (found < count && (arguments[found] = plan_next_item(&text)))
		found++;
	if (found == count && !plan_next_item(&text))
		return 0;
	error_set(error, "expected \"%s\"", usage);
	return -1;
}

static int parse_table(char *text, struct plan_size *size, struct error *error)
{
	uint64_t weights[PLAN_MAX_SIZES], sum = 0;
	char *row;

	*size = (struct plan_size){ .model = PLAN_SIZE_TABLE, .min = UINT32_MAX };
	for (; (row = plan_next_item(&text)); size->count++) {
		char *colon = strchr(row, ':');

		if (!colon)
			return error_set(error, "\"%.80s\" is not SIZE:WEIGHT, such as 4KiB:0.6",
					 row);
		if (size->count == PLAN_MAX_SIZES)
			return error_set(error, "a table has at most %d sizes", PLAN_MAX_SIZES);
		*colon = '\0';
		if (plan_parse_transfer(row, &size->bytes[size->count], error) ||
		    parse_fraction(colon + 1, &weights[size->count], error))
			return -1;
		if (!weights[size->count])
			return error_set(error, "the weight of %.80s is 0", row);
	}
	if (!size->count)
		return error_set(error, "expected \"table SIZE:WEIGHT...\"");
	plan_normalise(weights, size->weight, size->count);
	for (unsigned int i = 0; i < size->count; i++) {
		if (size->bytes[i] < size->min)
			size->min = size->bytes[i];
		if (size->bytes[i] > size->max)
			size->max = size->bytes[i];
		sum += (uint64_t)size->bytes[i] * size->weight[i];
	}
	size->mean = (sum + PLAN_ONE / 2) / PLAN_ONE;
	return 0;
}

static int parse_constant(char *text, struct plan_size *size, struct error *error)
{
	uint32_t bytes;

	if (plan_parse_transfer(text, &bytes, error))
		return -1;
	*size = (struct plan_size){
		PLAN_SIZE_TABLE, 1, { bytes }, { PLAN_ONE }, bytes, bytes, bytes
	};
	return 0;
}

static int parse_uniform(char *text, struct plan_size *size, struct error *error)
{
	char *ends[2];

	*size = (struct plan_size){ .model = PLAN_SIZE_UNIFORM };
	if (split_arguments(text, ends, 2, "uniform SMALLEST LARGEST", error) ||
	    plan_parse_transfer(ends[0], &size->min, error) ||
	    plan_parse_transfer(ends[1], &size->max, error))
		return -1;
	size->mean = (size->min + size->max) / 2;
	return size->min > size->max ? error_set(error, "the smaller size comes first") : 0;
}

/* Its bounds depend on the stream's alignment, and are set with that. */
static int parse_exponential(char *text, struct plan_size *size, struct error *error)
{
	char *mean;

	*size = (struct plan_size){ .model = PLAN_SIZE_EXPONENTIAL };
	if (split_arguments(text, &mean, 1, "exponential MEAN", error))
		return -1;
	return plan_parse_transfer(mean, &size->mean, error);
}

static int parse_smix(char *text, struct plan_size *size, struct error *error)
{
	char table[] = SMIX;

	if (split_arguments(text, NULL, 0, "smix", error))
		return -1;
	return parse_table(table, size, error);
}

int plan_parse_size(char *text, void *size, struct error *error)
{
	static const char *const models[] = { "smix", "table", "uniform", "exponential", NULL };
	static int (*const parsers[])(char *, struct plan_size *,
				      struct error *) = { parse_smix, parse_table, parse_uniform,
							  parse_exponential };
	int model;

	if (!isalpha((unsigned char)*text))
		return parse_constant(text, size, error);
	model = scan_model(&text, models, error);
	return model < 0 ? -1 : parsers[model](text, size, error);
}

/* A bare number counts 512-byte blocks, as in the specification. */
static int parse_stride(const char *text, uint64_t *bytes, struct error *error)
{
	if (!isalpha((unsigned char)text[strlen(text) - 1])) {
		if (parse_count(text, 0, MAX_STRIDE / SECTOR_BYTES, bytes, error))
			return -1;
		*bytes *= SECTOR_BYTES;
	} else if (parse_size(text, bytes, error)) {
		return -1;
	}
	if (*bytes % SECTOR_BYTES || *bytes > MAX_STRIDE)
		return error_set(error, "the stride is not a multiple of 512 bytes up to 1 PiB");
	return 0;
}

static int parse_incremental(char *text, struct plan_address *address, struct error *error)
{
	char *arguments[4];

	if (split_arguments(text, arguments, 4, "incremental START STARTVAR STRIDE LENGTH",
			    error) ||
	    plan_parse_share(arguments[0], &address->start, error) ||
	    plan_parse_share(arguments[1], &address->start_variation, error) ||
	    parse_stride(arguments[2], &address->stride, error) ||
	    plan_parse_share(arguments[3], &address->length, error))
		return -1;
	return address->length ? 0 : error_set(error, "LENGTH must be above 0");
}

int plan_parse_address(char *text, void *value, struct error *error)
{
	int model = scan_model(&text, address_models, error);
	struct plan_address *address = value;
	char *ends[2];

	if (model < 0)
		return -1;
	*address = (struct plan_address){ .model = model };
	if (model == PLAN_ADDRESS_INCREMENTAL)
		return parse_incremental(text, address, error);
	address->high = PLAN_ONE;
	if (!*text)
		return 0;
	if (split_arguments(text, ends, 2,
			    model == PLAN_ADDRESS_WALK ? "walk LOW HIGH" : "uniform LOW HIGH",
			    error) ||
	    plan_parse_share(ends[0], &address->low, error) ||
	    plan_parse_share(ends[1], &address->high, error))
		return -1;
	return address->low < address->high ? 0 : error_set(error, "LOW must be below HIGH");
}

static struct formatted spell_bytes(uint32_t bytes)
{
	struct formatted out;

	if (bytes % (1 << 20) == 0)
		snprintf(out.text, sizeof(out.text), "%uMiB", bytes >> 20);
	else if (bytes % (1 << 10) == 0)
		snprintf(out.text, sizeof(out.text), "%uKiB", bytes >> 10);
	else
		snprintf(out.text, sizeof(out.text), "%u", bytes);
	return out;
}

char *plan_spell_size(const struct plan_size *size)
{
	char rows[PLAN_MAX_SIZES * 32] = "";
	size_t used = 0;

	if (size->model == PLAN_SIZE_EXPONENTIAL)
		return xasprintf("exponential %s", spell_bytes(size->mean).text);
	if (size->model == PLAN_SIZE_UNIFORM)
		return xasprintf("uniform %s %s", spell_bytes(size->min).text,
				 spell_bytes(size->max).text);
	if (size->count == 1)
		return xstrdup(spell_bytes(size->bytes[0]).text);
	for (unsigned int i = 0; i < size->count; i++)
		used += snprintf(rows + used, sizeof(rows) - used, " %s:%s",
				 spell_bytes(size->bytes[i]).text,
				 format_fraction(size->weight[i]).text);
	return strcmp(rows, " " SMIX) ? xasprintf("table%s", rows) : xstrdup("smix");
}

char *plan_spell_address(const struct plan_address *address)
{
	if (address->model != PLAN_ADDRESS_INCREMENTAL)
		return xasprintf("%s %s %s", address_models[address->model],
				 format_fraction(address->low).text,
				 format_fraction(address->high).text);
	return xasprintf("incremental %s %s %" PRIu64 " %s", format_fraction(address->start).text,
			 format_fraction(address->start_variation).text,
			 address->stride / SECTOR_BYTES, format_fraction(address->length).text);
}
