// SPDX-License-Identifier: GPL-2.0
/* What "blkgen trace replay" was given, and what it did with the awkward records. */
#include "report/sections/parts.h"

void section_replay(struct document *document, const struct report *report)
{
	static const char *const counts[][2] = {
		{ "records", "Records" },
		{ "bytes", "Bytes" },
		{ "ios", "I/Os made of them" },
		{ "io_bytes", "Bytes in those I/Os" },
		{ "block_size", "Bytes in a block address" },
		{ "zero_length", "Records of zero length, not issued" },
		{ "unaligned", "Records widened to the device's blocks" },
		{ "split", "Transfers that were split" },
		{ "wrapped", "Addresses that were wrapped" },
		{ "skipped", "Bad records that were skipped" },
		{ "clamped", "Timestamps that were clamped" },
	};
	const struct run *run = report->run;
	const json_t *replay = run_last_record(run, "replay", NULL);
	double speed = record_number(replay, "speed");
	struct table *list;

	if (!replay)
		return;
	document_heading(document, 1, "Trace replay");
	list = document_list(document, NULL);
	list_item(list, "Trace", "%s", record_text(replay, "path", ""));
	list_item(list, "Last timestamp", "%s s",
		  figure(record_number(replay, "last_timestamp"), 6).text);
	if (isnan(speed))
		list_item(list, "Speed", "flat out");
	else
		list_item(list, "Speed", "%g times the trace's own", speed);
	for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
		list_item(list, counts[i][1], "%s",
			  format_count(record_count(replay, counts[i][0])).text);
	for (size_t i = 0; i < run->nr_phases; i++) {
		const struct histogram *lateness = &run->phases[i]->lateness;

		if (lateness->count)
			list_item(list, "Lateness of issue", "mean %s, p99 %s, maximum %s",
				  figure_time(histogram_mean_ms(lateness)).text,
				  figure_time(histogram_percentile_ms(lateness, 99)).text,
				  figure_time(histogram_percentile_ms(lateness, 100)).text);
	}
}
