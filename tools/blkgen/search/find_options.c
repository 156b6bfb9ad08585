// SPDX-License-Identifier: GPL-2.0
#include <strings.h>
#include <sys/param.h>

#include "blkgen/cli.h"
#include "blkgen/search/find.h"

/* Low enough that a single disk soon works off the backlog of its first trial. */
#define START_BSU 10

const struct find_options find_defaults = {
	.limit.ns = 30 * NSEC_PER_MSEC,
	.max_bsu = 200000,
	.precision = 0.02,
	.startup_ns = NSEC_PER_SEC,
	.measure_ns = 4 * NSEC_PER_SEC,
};

/* "99.9" or "99.9%". A bare 0.99 was more likely meant as a share. */
static int take_percent(const char *flag, const char *text, double *percent)
{
	bool has_sign = strchr(text, '%');
	struct error error;
	uint64_t parts;

	if (parse_fraction(text, &parts, &error))
		return usage_error("%s: %s", flag, error.text);
	*percent = parts * (has_sign ? 100.0 : 1.0) / UNITS_ONE;
	if (!parts || *percent > 100)
		return usage_error("%s: %s is not above 0 and at most 100%%", flag, text);
	if (!has_sign && *percent < 1)
		return usage_error("%s %s could be a share or a percentage; add a %% sign", flag,
				   text);
	return EXIT_DONE;
}

int find_take_option(struct find_options *options, struct series_options *series, int option,
		     const char *argument)
{
	double percent = 0;
	int status;

	switch (option) {
	case OPTION_LIMIT:
		options->given = "--limit";
		return series_take_duration(options->given, argument, 1, &options->limit.ns);
	case OPTION_PERCENTILE:
		options->given = "--percentile";
		return take_percent(options->given, argument + !strncasecmp(argument, "p", 1),
				    &options->limit.percentile);
	case OPTION_START_BSU:
		options->given = "--start-bsu";
		return series_take_count(options->given, argument, PLAN_MAX_BSU,
					 &options->start_bsu);
	case OPTION_MAX_BSU:
		options->given = "--max-bsu";
		return series_take_count(options->given, argument, PLAN_MAX_BSU, &options->max_bsu);
	case OPTION_PRECISION:
		options->given = "--precision";
		status = take_percent(options->given, argument, &percent);
		options->precision = percent / 100;
		return status;
	case OPTION_STARTUP:
		options->given = "--startup";
		return series_take_duration(options->given, argument, 0, &options->startup_ns);
	case OPTION_MEASURE:
		options->given = "--measure";
		return series_take_duration(options->given, argument, NSEC_PER_MSEC,
					    &options->measure_ns);
	default:
		return series_take_option(series, option, argument);
	}
}

int find_settle_options(struct find_options *options)
{
	if (options->start_bsu > options->max_bsu)
		return usage_error("--start-bsu %u is above --max-bsu %u", options->start_bsu,
				   options->max_bsu);
	if (!options->start_bsu)
		options->start_bsu = MIN(START_BSU, options->max_bsu);
	return EXIT_DONE;
}
