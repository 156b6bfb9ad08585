// SPDX-License-Identifier: GPL-2.0
#include "report/sweep.h"

/* A plan written by hand names its points as it likes; "blkgen sweep" may have trials before them. */
static bool is_point(const struct run *run, const struct phase *phase)
{
	if (!phase_does(phase, "load") || isnan(phase->offered_iops) || phase->repeated)
		return false;
	return strcmp(run->kind, "sweep") ||
	       !strncmp(phase->name, CURVE_PHASE_PREFIX, strlen(CURVE_PHASE_PREFIX));
}

struct curve sweep_curve(const struct run *run)
{
	struct curve curve = {};

	for (size_t i = 0; run_has_rules(run, "sweep") && i < run->nr_phases; i++) {
		const struct phase *phase = run->phases[i];
		struct curve_point point = {
			.phase = phase->name,
			.requested = phase->offered_iops,
			.iops = phase_iops(phase),
			.response_ms = phase_mean_ms(phase),
			.seconds = to_seconds(phase->measured_ns),
			.fault = curve_fault(phase->total.failed, phase->measured_ns,
					     record_count(phase->plan, "measure_ns")),
		};

		if (is_point(run, phase))
			curve_add(&curve, point);
	}
	curve_reduce(&curve);
	return curve;
}

void json_add_sweep(json_t *object, const struct run *run)
{
	const json_t *search = run_last_record(run, "search", NULL);
	__cleanup(curve_free) struct curve curve = sweep_curve(run);

	if (search) {
		json_object_set(object, "bsu", json_object_get(search, "bsu") ?: json_null());
		json_object_set(object, "iops", json_object_get(search, "iops") ?: json_null());
	}
	if (run_has_rules(run, "sweep"))
		json_object_update_new(object, curve_to_json(&curve));
}
