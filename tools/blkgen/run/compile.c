// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <sys/param.h>

#include "blkgen/run/compile.h"
#include "blkgen/run/written.h"
#include "kmod/workload/data.h"

/* floor(@parts / @whole x @sectors), which would overflow if multiplied out first. */
static uint64_t fraction_of(uint64_t sectors, uint64_t parts, uint64_t whole)
{
	return sectors / whole * parts + sectors % whole * parts / whole;
}

static void compile_address(const struct plan_address *address, uint64_t sectors,
			    struct blkgen_stream_spec *spec)
{
	/* In halves, since a start varies by half of its variation either way. */
	uint64_t start = 2ULL * address->start, spread = address->start_variation;

	if (address->model != PLAN_ADDRESS_INCREMENTAL) {
		spec->address_model = address->model == PLAN_ADDRESS_WALK ? BLKGEN_ADDRESS_WALK :
									    BLKGEN_ADDRESS_UNIFORM;
		spec->low = fraction_of(sectors, address->low, PLAN_ONE);
		spec->high = fraction_of(sectors, address->high, PLAN_ONE);
		return;
	}
	spec->address_model = BLKGEN_ADDRESS_INCREMENTAL;
	spec->low = fraction_of(sectors, start - MIN(start, spread), 2ULL * PLAN_ONE);
	spec->high = fraction_of(sectors, MIN(start + spread, 2ULL * PLAN_ONE), 2ULL * PLAN_ONE);
	spec->length = fraction_of(sectors, address->length, PLAN_ONE);
	spec->stride = address->stride / SECTOR_BYTES;
}

static void compile_size(const struct plan_size *size, struct blkgen_stream_spec *spec)
{
	if (size->model == PLAN_SIZE_TABLE) {
		spec->size_model = BLKGEN_SIZE_TABLE;
		spec->nr_sizes = size->count;
		for (unsigned int i = 0; i < size->count; i++) {
			spec->sizes[i] = size->bytes[i] / SECTOR_BYTES;
			spec->weights[i] = size->weight[i];
		}
		return;
	}
	spec->size_model = size->model == PLAN_SIZE_UNIFORM ? BLKGEN_SIZE_UNIFORM :
							      BLKGEN_SIZE_EXPONENTIAL;
	spec->sizes[spec->nr_sizes++] = size->min / SECTOR_BYTES;
	spec->sizes[spec->nr_sizes++] = size->max / SECTOR_BYTES;
	if (size->model == PLAN_SIZE_EXPONENTIAL)
		spec->sizes[spec->nr_sizes++] = size->mean / SECTOR_BYTES;
}

struct blkgen_stream_spec compile_stream(const struct plan_stream *stream, uint64_t sectors)
{
	struct blkgen_stream_spec spec = {
		.unit = stream->asu - 1,
		.intensity = stream->intensity,
		.read = stream->read,
		.align = stream->align / SECTOR_BYTES,
	};

	compile_address(&stream->address, sectors, &spec);
	compile_size(&stream->size, &spec);
	return spec;
}

struct job_stream compile_plain_stream(const struct node *node, unsigned int unit,
				       uint32_t transfer_bytes, uint32_t read)
{
	uint64_t unit_bytes = node->storage.units[unit].bytes;
	uint32_t bytes = MIN(transfer_bytes, unit_bytes);
	struct job_stream stream = { .mean_bytes = bytes };

	stream.spec = (struct blkgen_stream_spec){
		.unit = unit,
		.intensity = 1,
		.read = read,
		.align = node_block_bytes(node, unit) / SECTOR_BYTES,
		.address_model = BLKGEN_ADDRESS_UNIFORM,
		.high = unit_bytes / SECTOR_BYTES,
		.size_model = BLKGEN_SIZE_TABLE,
		.nr_sizes = 1,
		.sizes = { bytes / SECTOR_BYTES },
		.weights = { 1 },
	};
	return stream;
}

uint64_t compile_phase_seed(uint64_t run_seed, unsigned int index)
{
	return blkgen_derive(run_seed, index);
}

static bool can_share_job(const struct plan_phase *phase)
{
	return phase->action == PLAN_LOAD || phase->action == PLAN_IDLE;
}

unsigned int compile_job_length(const struct plan_phase *phases, unsigned int count)
{
	unsigned int length = 1;

	while (length < MIN(count, BLKGEN_MAX_PHASES)) {
		const struct plan_phase *last = &phases[length - 1], *next = &phases[length];

		if (!can_share_job(last) || !can_share_job(next) || last->after.command ||
		    next->before.command || next->power_cycle)
			break;
		length++;
	}
	return length;
}

/* Returns the stream's number in the job, which has each only once. */
static unsigned int add_load_stream(struct run *run, const struct plan_stream *stream)
{
	struct job *job = run->job;
	struct job_stream *added = &job->streams[job->nr_streams];

	for (unsigned int i = 0; i < job->nr_streams; i++) {
		if (!strcmp(job->streams[i].id, stream->name))
			return i;
	}
	snprintf(added->id, sizeof(added->id), "%s", stream->name);
	added->mean_bytes = stream->size.mean;
	added->spec = compile_stream(stream,
				     run->node.storage.units[stream->asu - 1].bytes / SECTOR_BYTES);
	return job->nr_streams++;
}

static uint64_t add_load_streams(struct run *run, const struct plan_phase *phase)
{
	uint64_t mask = 0;

	for (unsigned int i = 0; i < run->plan->nr_streams; i++) {
		if (plan_phase_runs_stream(phase, &run->plan->streams[i]))
			mask |= 1ULL << add_load_stream(run, &run->plan->streams[i]);
	}
	return mask;
}

static void add_asu_streams(struct run *run, const struct plan_phase *phase)
{
	struct job *job = run->job;

	for (unsigned int unit = 0; unit < PLAN_ASUS; unit++) {
		struct job_stream *stream = &job->streams[job->nr_streams];

		if (!(phase->asus & 1U << unit))
			continue;
		*stream = compile_plain_stream(&run->node, unit,
					       phase->action == PLAN_FILL ? phase->transfer :
									    BLKGEN_BLOCK_BYTES,
					       phase->action == PLAN_VERIFY ? BLKGEN_ONE : 0);
		snprintf(stream->id, sizeof(stream->id), "asu%u", unit + 1);
		job->nr_streams++;
	}
}

static int take_source(struct run *run, const struct plan_phase *phase, struct module_phase *whole,
		       bool trial, struct error *error)
{
	struct job *job = run->job;
	struct written written;

	if (trial && !json_object_get(run->written, phase->source)) {
		job->nr_counts = 1;
		return 0;
	}
	if (written_find(run->written, phase->source, &written, job->counts, error))
		return -1;
	job->nr_counts = written.lanes;
	whole->key = written.key;
	if (phase->action == PLAN_VERIFY)
		whole->pattern = written.pattern;
	return 0;
}

static int compile_phase(struct run *run, const struct plan_phase *phase, unsigned int index,
			 bool trial, struct error *error)
{
	static const enum blkgen_action actions[] = {
		[PLAN_LOAD] = BLKGEN_ACTION_LOAD,     [PLAN_IDLE] = BLKGEN_ACTION_IDLE,
		[PLAN_FILL] = BLKGEN_ACTION_FILL,     [PLAN_WRITE] = BLKGEN_ACTION_WRITE,
		[PLAN_VERIFY] = BLKGEN_ACTION_VERIFY, [PLAN_REPLAY] = BLKGEN_ACTION_REPLAY,
	};
	struct job *job = run->job;
	struct job_phase *compiled = &job->phases[job->nr_phases++];
	struct module_phase *whole = &compiled->whole;

	compiled->bsu = phase->bsu;
	*whole = (struct module_phase){
		.action = actions[phase->action],
		.load.seed = compile_phase_seed(run->seed, index),
		.load.milli_iops = phase->milli_iops,
		.load.instances = phase->instances,
		.depth = phase->depth,
		.startup_ns = phase->startup_ns,
		/* The tool keeps the time-out, so that the next phase never starts on one. */
		.measure_ns = phase->until.command ? 0 : phase->measure_ns,
		.runout_ns = phase->runout_ns,
		.interval_ns = phase->interval_ns,
		.pattern = index + 1,
	};
	snprintf(whole->name, sizeof(whole->name), "%.*s", BLKGEN_MAX_NAME, phase->name);
	if (can_share_job(phase)) {
		whole->load.streams = add_load_streams(run, phase);
		return 0;
	}

	if (phase->action == PLAN_REPLAY) {
		job->nr_streams = run->nr_replay_streams;
		memcpy(job->streams, run->replay_streams, job->nr_streams * sizeof(*job->streams));
	} else {
		add_asu_streams(run, phase);
	}
	whole->load.streams = UINT64_MAX >> (64 - job->nr_streams);
	whole->key = blkgen_mix(whole->load.seed);
	if (phase->action == PLAN_FILL || phase->action == PLAN_WRITE)
		job->flags |= BLKGEN_JOB_FLUSH;
	/* One unreadable block must not hide the state of the others. */
	if (phase->action == PLAN_VERIFY)
		job->flags |= BLKGEN_JOB_CONTINUE;
	return phase->source ? take_source(run, phase, whole, trial, error) : 0;
}

/* The module's own check, made here so that a dry run finds the same faults. */
static int check_streams(const struct run *run, struct error *error)
{
	for (unsigned int i = 0; i < run->job->nr_streams; i++) {
		const struct job_stream *stream = &run->job->streams[i];
		unsigned int unit = stream->spec.unit;
		struct blkgen_stream checked;
		const char *problem;

		problem = blkgen_stream_init(&checked, &stream->spec,
					     run->node.storage.units[unit].bytes / SECTOR_BYTES,
					     node_block_bytes(&run->node, unit) / SECTOR_BYTES);
		if (problem)
			return error_set(error, "stream %s on ASU %u: %s", stream->id, unit + 1,
					 problem);
	}
	return 0;
}

int compile_job(struct run *run, const struct plan_phase *phases, unsigned int count,
		unsigned int index, bool trial, struct error *error)
{
	const struct plan *plan = run->plan;
	struct job *job = run->job;

	memset(job, 0, sizeof(*job));
	job->run_id = run->id;
	job->max_in_flight = plan->max_in_flight;
	job->buffer_bytes = plan->buffer_bytes;
	job->flags = (plan->polled ? BLKGEN_JOB_POLLED : 0) | (plan->merge ? BLKGEN_JOB_MERGE : 0) |
		     (plan->continue_on_error ? BLKGEN_JOB_CONTINUE : 0) |
		     (plan->random_data ? BLKGEN_JOB_RANDOM_DATA : 0) |
		     (run->options->trace_file ? BLKGEN_JOB_CAPTURE : 0);

	for (unsigned int i = 0; i < count; i++) {
		if (compile_phase(run, &phases[i], index + i, trial, error))
			return error_prefix(error, "phase %s: ", phases[i].name);
	}
	return check_streams(run, error);
}
