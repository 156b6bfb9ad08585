// SPDX-License-Identifier: GPL-2.0
#include "blkgen/trace/survey.h"

static void count_record(struct survey *survey, const struct fit *fit,
			 const struct trace_record *record, struct extent *extent)
{
	struct survey_unit *unit = &survey->units[record->unit];
	struct blkgen_request request;
	uint64_t requests = 0;

	survey->last_ns = record->ns;
	survey->bytes += record->bytes;
	if (!extent->sectors) {
		survey->zero_length++;
		return;
	}
	survey->request_bytes += extent->sectors * SECTOR_BYTES;
	unit->end_sector = MAX(unit->end_sector, extent->sector + extent->sectors);
	for (; extent->sectors; requests++) {
		fit_request(&fit->units[record->unit], extent, &request);
		unit->max_sectors = MAX(unit->max_sectors, request.sectors);
	}
	unit->requests[record->write] += requests;
	survey->requests[record->write] += requests;
	survey->unaligned += extent->widened;
	survey->wrapped += extent->wrapped;
	survey->split += requests > 1;
}

static int count_records(struct survey *survey, struct trace_reader *reader, const struct fit *fit,
			 struct error *error)
{
	struct trace_record record;
	struct extent extent;
	int found;

	*survey = (struct survey){ .first_ns = UINT64_MAX };
	while ((found = trace_next(reader, &record, error)) > 0) {
		if (!fit_record(fit, &record, &extent)) {
			error_set(error, "the address is beyond 8 EiB; is --block-size right?");
			return trace_blame_record(reader, error);
		}
		survey->first_ns = MIN(survey->first_ns, record.ns);
		count_record(survey, fit, &record, &extent);
	}
	survey->counts = *trace_counts(reader);
	return found;
}

int survey_trace(struct survey *survey, struct input *input, const struct fit *fit, bool warn,
		 struct error *error)
{
	struct trace_reader *reader = input_read(input, error);
	int err = reader ? count_records(survey, reader, fit, error) : -1;

	if (!err && warn) {
		for (const char *const *warning = trace_warnings(reader); *warning; warning++)
			complain("warning: %s", *warning);
	}
	trace_close(reader);
	if (!err && !survey->request_bytes)
		return error_set(error, "%s: every record has a length of zero", input->name);
	return err;
}
