// SPDX-License-Identifier: GPL-2.0
/* Questions about a plan that has been read. */
#include <string.h>

#include "lib/plan/reader.h"

const char *plan_action_name(enum plan_action action)
{
	static const char *const names[] = {
		[PLAN_LOAD] = "load",	[PLAN_IDLE] = "idle",	  [PLAN_FILL] = "fill",
		[PLAN_WRITE] = "write", [PLAN_VERIFY] = "verify", [PLAN_REPLAY] = "replay",
	};

	return names[action];
}

const struct plan_phase *plan_find_phase(const struct plan *plan, const char *name)
{
	for (unsigned int i = 0; i < plan->nr_phases; i++)
		if (!strcasecmp(plan->phases[i].name, name))
			return &plan->phases[i];
	return NULL;
}

bool plan_phase_runs_stream(const struct plan_phase *phase, const struct plan_stream *stream)
{
	return phase->action == PLAN_LOAD && !strcasecmp(phase->workload, stream->workload);
}

unsigned int plan_phase_asus(const struct plan *plan, const struct plan_phase *phase)
{
	unsigned int asus = phase->asus;

	for (unsigned int i = 0; i < plan->nr_streams; i++)
		if (plan_phase_runs_stream(phase, &plan->streams[i]))
			asus |= 1U << (plan->streams[i].asu - 1);
	return asus;
}

unsigned int plan_asus(const struct plan *plan)
{
	unsigned int asus = 0;

	for (unsigned int i = 0; i < plan->nr_phases; i++)
		asus |= plan_phase_asus(plan, &plan->phases[i]);
	return asus;
}

static bool phase_writes(const struct plan *plan, const struct plan_phase *phase)
{
	for (unsigned int i = 0; i < plan->nr_streams; i++)
		if (plan_phase_runs_stream(phase, &plan->streams[i]) &&
		    plan->streams[i].read < PLAN_ONE)
			return true;
	return phase->action == PLAN_FILL || phase->action == PLAN_WRITE;
}

bool plan_writes(const struct plan *plan)
{
	for (unsigned int i = 0; i < plan->nr_phases; i++)
		if (phase_writes(plan, &plan->phases[i]))
			return true;
	return false;
}
