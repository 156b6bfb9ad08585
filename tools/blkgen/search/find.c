// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "blkgen/run/journal.h"
#include "blkgen/run/progress.h"
#include "blkgen/search/find.h"
#include "lib/json.h"

#define TRIAL_NAME "trial"

enum bound {
	BY_DEVICE,
	BY_GENERATOR,
	BY_RANGE,
	BY_NOISE,
};

static const struct {
	const char *key, *sentence;
} bounds[] = {
	[BY_DEVICE] = { "device", "The device was the limit." },
	[BY_GENERATOR] = { "generator",
			   "The generator's CPUs were the limit, not the device: give it more with --cpus." },
	[BY_RANGE] = { "range",
		       "That is the top of the range, not of the device: raise --max-bsu." },
	[BY_NOISE] = { "noise",
		       "The trials disagreed too often to settle on it: lengthen them with --measure." },
};

struct series_phase find_model_trial(const struct find_options *options)
{
	return (struct series_phase){
		.name = TRIAL_NAME,
		.bsu = options->max_bsu,
		.startup_ns = options->startup_ns,
		.measure_ns = options->measure_ns,
	};
}

void find_set_level(struct plan_phase *phase, uint32_t bsu)
{
	phase->bsu = bsu;
	phase->milli_iops = 1000ULL * PLAN_IOPS_PER_BSU * bsu;
	phase->depth = 0;
}

static json_t *trial_to_json(const struct trial *trial, const char *phase)
{
	/* clang-format off */
	return json_pack("{ss si sb ss so so sb}",
		"phase", phase,
		"bsu", trial->bsu,
		"passed", trial->passed,
		"reason", trial->reason,
		"iops", json_figure(trial->iops),
		"response_ms", json_figure(trial->response_ns / NSEC_PER_MSEC),
		"cpu_bound", trial->cpu_bound);
	/* clang-format on */
}

/* Each trial is a job of its own, so none inherits a queue. Returns false if it was cut short. */
static bool run_trial(struct run *run, struct search *search, const struct response_limit *limit,
		      struct plan_phase phase, json_t *records)
{
	__autofree char *name = xasprintf(TRIAL_NAME "%u", search->nr_trials + 1);
	struct trial *trial = &search->trials[search->nr_trials];

	phase.name = name;
	find_set_level(&phase, search_next(search));
	if (!run_phases(run, &phase, 1))
		return false;
	*trial = trial_judge(run->totals[run->nr_totals - 1], limit);
	search->nr_trials++;
	json_array_append_new(records, trial_to_json(trial, name));
	progress_say("%s: %s BSU %s at %.0f IOPS: %s%s", name, format_count(trial->bsu).text,
		     trial->passed ? "passed" : "failed", trial->iops, trial->reason,
		     trial->cpu_bound ? "; a worker had no CPU time to spare" : "");
	return true;
}

static enum bound find_bound(const struct search *search, const struct trial *failed)
{
	if (search_next(search))
		return BY_NOISE;
	if (!failed)
		return BY_RANGE;
	return failed->cpu_bound ? BY_GENERATOR : BY_DEVICE;
}

static uint32_t conclude(struct run *run, const struct search *search,
			 const struct response_limit *limit, json_t *trials)
{
	struct bracket bracket = search_bracket(search);
	const struct trial *best = search_find(search, bracket.passed, true);
	const struct trial *failed = search_find(search, bracket.failed, false);
	enum bound bound = find_bound(search, failed);
	json_t *record = json_pack("{ss}", "type", "search");

	/* clang-format off */
	run->findings = json_pack("{so so sI ss ss sO}",
		"bsu", best ? json_integer(best->bsu) : json_null(),
		"iops", json_figure(best ? best->iops : NAN),
		"limit_ns", (json_int_t)limit->ns,
		"statistic", limit_statistic(limit).text,
		"limited_by", bounds[bound].key,
		"trials", trials);
	/* clang-format on */
	json_object_update(record, run->findings);
	journal_add(run, record);

	if (best)
		run->conclusion = xasprintf(
			"The highest level is %u BSU: %s IOPS were delivered in full, with a %s response time of %.4g ms from schedule (limit: %s).\n%s",
			best->bsu, format_count(best->iops).text, limit_statistic(limit).text,
			best->response_ns / NSEC_PER_MSEC, format_duration(limit->ns).text,
			bounds[bound].sentence);
	else if (bound == BY_NOISE)
		run_fail(run, "no level passed in %d trials", SEARCH_MAX_TRIALS);
	else
		run_fail(run, "not even 1 BSU passes: %s", failed->reason);
	return bracket.passed;
}

uint32_t find_level(struct run *run, const struct find_options *options,
		    const struct plan_phase *model)
{
	__autofree struct search *search = xcalloc(1, sizeof(*search));
	json_auto_t *trials = json_array();

	search->start_bsu = options->start_bsu;
	search->max_bsu = options->max_bsu;
	search->precision = options->precision;
	while (search->nr_trials < SEARCH_MAX_TRIALS && search_next(search)) {
		if (!run_trial(run, search, &options->limit, *model, trials)) {
			run->findings = json_pack("{sn sn sO}", "bsu", "iops", "trials", trials);
			return 0;
		}
	}
	return conclude(run, search, &options->limit, trials);
}
