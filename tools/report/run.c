// SPDX-License-Identifier: GPL-2.0
/* Questions that checks and sections ask of a reduced run. */
#include "report/run.h"

const char *const stage_names[STAGES] = { "startup", "measure", "runout", "drain" };
const char *const direction_names[DIRECTIONS] = { "read", "write" };

json_t *run_records(const struct run *run, const char *type)
{
	return json_object_get(run->records, type);
}

json_t *run_last_record(const struct run *run, const char *type, const char *phase)
{
	const json_t *records = run_records(run, type);

	for (size_t i = json_array_size(records); i--;)
		if (!phase || record_is(json_array_get(records, i), "phase", phase))
			return json_array_get(records, i);
	return NULL;
}

const struct phase *run_phase(const struct run *run, const char *name)
{
	for (size_t i = run->nr_phases; i--;)
		if (!strcmp(run->phases[i]->name, name))
			return run->phases[i];
	return NULL;
}

bool run_has_rules(const struct run *run, const char *name)
{
	const json_t *rules;
	size_t i;

	json_array_foreach(json_object_get(run->plan, "rules"), i, rules)
		if (!strcmp(json_string_value(rules) ?: "", name))
			return true;
	return false;
}

bool run_is_scaled(const struct run *run)
{
	return run->time_scale != 1;
}

uint64_t run_minute_ns(const struct run *run)
{
	return llround(fmin(fmax(60.0 * NSEC_PER_SEC * run->time_scale, 1), 1e18));
}

uint64_t run_asu_bytes(const struct run *run, unsigned int asu)
{
	const json_t *entry;
	uint64_t bytes = 0;
	size_t i;

	json_array_foreach(json_object_get(run->storage, "asus"), i, entry)
		if (asu == ALL_ASUS || record_count(entry, "asu") == asu)
			count_add(&bytes, record_count(entry, "bytes"));
	return bytes;
}

double phase_iops(const struct phase *phase)
{
	return tally_iops(&phase->asu[ALL_ASUS], phase->measured_ns);
}

double phase_mean_ms(const struct phase *phase)
{
	return tally_mean_ms(&phase->asu[ALL_ASUS]);
}

bool phase_does(const struct phase *phase, const char *action)
{
	return !strcmp(phase->action, action);
}

uint64_t phase_start_ns(const struct phase *phase)
{
	return phase->intervals[0].t_ns;
}

uint64_t phase_end_ns(const struct phase *phase)
{
	const struct interval *last = &phase->intervals[phase->nr_intervals - 1];

	return last->t_ns + last->ns;
}

struct tally stream_tally(const struct stream *stream)
{
	struct tally both = stream->by_direction[READS];

	tally_add(&both, &stream->by_direction[WRITES]);
	return both;
}
