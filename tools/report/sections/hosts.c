// SPDX-License-Identifier: GPL-2.0
/* With many hosts: what each contributed, and how well it kept step. */
#include "report/sections/parts.h"

static const char *host_name(const struct run *run, size_t rank)
{
	const json_t *entry = json_array_get(json_object_get(run->header, "hosts"), rank);

	return record_text(json_object_get(entry, "host"), "name", "-");
}

static void add_clocks(struct document *document, const struct run *run, const json_t *hosts)
{
	const json_t *clocks = json_object_get(run_last_record(run, "clock", NULL), "hosts");
	struct table *table = document_table(document, "rlrrrr", "Hosts and their clocks");
	const json_t *entry;
	size_t rank;

	table_header(table, "Rank", "Host", "Weight", "Workers", "Clock offset (s)",
		     "Out of step by at most");
	json_array_foreach(hosts, rank, entry) {
		table_row(table, ROW_BODY);
		cell_count(table, rank);
		table_cell(table, "%s", host_name(run, rank));
		table_cell(table, "%g", fmax(record_number(entry, "weight"), 0));
		cell_count(table, json_array_size(json_object_get(json_object_get(entry, "host"),
								  "workers")));
		cell_figure(table,
			    to_seconds(record_number(json_array_get(clocks, rank), "offset_ns")),
			    6);
		table_cell(table, "%s", figure_time(to_ms(run_clock_error_ns(run, rank))).text);
	}
}

static void add_shares(struct table *table, const struct run *run, const struct phase *phase)
{
	for (unsigned int rank = 0; rank < phase->nr_hosts; rank++) {
		const struct tally *host = &phase->hosts[rank];

		table_row(table, ROW_BODY);
		table_cell(table, "%s", rank ? "" : phase->name);
		table_cell(table, "%u %s", rank, host_name(run, rank));
		cell_figure(table, tally_iops(host, phase->measured_ns), 2);
		table_cell(table, "%s",
			   figure_percent(ratio(host->ios, phase->asu[ALL_ASUS].ios), 1).text);
		cell_figure(table, tally_mb_per_second(host, phase->measured_ns), 2);
		table_cell(table, "%s", figure_time(tally_mean_ms(host)).text);
		cell_count(table, host->failed);
	}
}

void section_hosts(struct document *document, const struct report *report)
{
	const struct run *run = report->run;
	const json_t *hosts = json_object_get(run->header, "hosts");
	struct table *table;

	if (!json_array_size(hosts))
		return;
	document_heading(document, 1, "Hosts");
	add_clocks(document, run, hosts);
	table = document_table(document, "llrrrrr", "Each host's part of each measurement");
	table_header(table, "Phase", "Host", "IOPS", "Share", "MB/s", "Mean", "Failed");
	for (size_t i = 0; i < run->nr_phases; i++)
		add_shares(table, run, run->phases[i]);
}
