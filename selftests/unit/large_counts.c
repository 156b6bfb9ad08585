// SPDX-License-Identifier: GPL-2.0
/* More than 2^32 I/Os in one interval keep their count in the summary and in the results. */
#include "blkgen/run/journal.h"
#include "selftests/unit/support/input.h"
#include "selftests/unit/support/synthetic.h"

#define IOS 5000000001ULL
#define RESPONSE_NS 2000000ULL

static struct report *large_report(void)
{
	struct report *report = xcalloc(1, sizeof(*report));
	struct module_interval *interval = &report->interval;
	struct blkgen_stream_counts *counts = &interval->streams[0][0];

	interval->stage = BLKGEN_STAGE_MEASURE;
	interval->end_ns = 1000 * NSEC_PER_SEC;
	interval->unissued = IOS;
	counts->ranges[0] = IOS;
	counts->bytes = IOS * 4096;
	counts->failed = IOS;
	interval->response.bins[blkgen_bin(RESPONSE_NS)] = IOS;
	interval->response.sum_ns = IOS * RESPONSE_NS;
	interval->response.max_ns = RESPONSE_NS;
	return report;
}

static void test_summary(void **state)
{
	__autofree struct phase_totals *totals = totals_new(&(struct plan_phase){ .name = "load" });
	__autofree struct report *report = large_report();
	json_int_t ios, bytes, failed, unissued;
	json_auto_t *summary = NULL;
	double iops, mean, median;

	(void)state;
	totals_add(totals, &report->interval);
	totals_add(totals, &report->interval);
	summary = totals_to_json(&totals, 1);
	assert_int_equal(json_unpack(summary, "[{sI sI sI sI sf s{sf sf}}]", "ios", &ios, "bytes",
				     &bytes, "failed_ios", &failed, "unissued_ios", &unissued,
				     "iops", &iops, "response_ms", "mean", &mean, "p50", &median),
			 0);
	assert_int_equal(ios, 2 * IOS);
	assert_int_equal(bytes, 2 * IOS * 4096);
	assert_int_equal(failed, 2 * IOS);
	assert_int_equal(unissued, 2 * IOS);
	assert_float_equal(iops, 5e6, 1);
	assert_float_equal(mean, 2, 1e-6);
	assert_float_equal(median, 2, 0.04);
}

static void test_record(void **state)
{
	__autofree struct report *report = large_report();
	__autofree struct job *job = xcalloc(1, sizeof(*job));
	char *directory = scratch_results();
	__autofree char *path = xasprintf("%s/%s", directory, RESULTS_FILE);
	json_int_t ios, bytes, range, bin, count;
	struct run run = { .job = job };
	json_auto_t *record = NULL;
	struct error error;

	(void)state;
	job->nr_streams = 1;
	run.results = results_create(directory, &error);
	journal_interval(&run, "load", report);
	assert_int_equal(results_close(run.results, &error), 0);
	record = json_load_file(path, 0, NULL);
	scratch_results_remove(directory);
	assert_int_equal(json_unpack(record, "{s[{s{sI sI s[I]}}] s{s[II]}}", "streams", "read",
				     "ios", &ios, "bytes", &bytes, "ranges", &range, "response",
				     "bins", &bin, &count),
			 0);
	assert_int_equal(ios, IOS);
	assert_int_equal(bytes, IOS * 4096);
	assert_int_equal(range, IOS);
	assert_int_equal(count, IOS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_summary),
		cmocka_unit_test(test_record),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
