// SPDX-License-Identifier: GPL-2.0
/* The writer of results under a full disk, a torn tail and a second writer. */
#include <errno.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "selftests/unit/support/input.h"
#include "selftests/unit/support/synthetic.h"

static struct error error;
static char *directory, *path;

static int make_folder(void **state)
{
	(void)state;
	directory = scratch_results();
	path = xasprintf("%s/%s", directory, RESULTS_FILE);
	return 0;
}

static int remove_folder(void **state)
{
	(void)state;
	scratch_results_remove(directory);
	free(path);
	return 0;
}

static int append(struct results_writer *writer, int number)
{
	return results_append(writer, json_pack("{ss si}", "type", "test", "n", number), &error);
}

static void write_records(int count)
{
	struct results_writer *writer = results_create(directory, &error);

	assert_non_null(writer);
	for (int i = 0; i < count; i++)
		assert_int_equal(append(writer, i), 0);
	assert_int_equal(results_close(writer, &error), 0);
}

static int expect_next(json_t *record, void *context, struct error *unused)
{
	int *count = context;

	(void)unused;
	assert_int_equal(json_integer_value(json_object_get(record, "n")), (*count)++);
	return 0;
}

static int records_in_order(void)
{
	int count = 0;

	return results_for_each(directory, expect_next, &count, &error) ?: count;
}

static off_t file_size(void)
{
	struct stat status;

	assert_int_equal(stat(path, &status), 0);
	return status.st_size;
}

static void test_reopens_after_a_cut_anywhere(void **state)
{
	off_t line;

	(void)state;
	write_records(2);
	line = file_size() / 2;
	for (off_t size = line - 1; size <= 2 * line; size += size % line > line - 4 ? 1 : 3) {
		/* A line that lacks only its newline is whole. */
		int whole = (size + 1) / line;
		struct results_writer *writer;

		assert_int_equal(truncate(path, size), 0);
		assert_int_equal(records_in_order(), whole);
		writer = results_reopen(directory, &error);
		assert_non_null(writer);
		assert_int_equal(append(writer, whole), 0);
		assert_int_equal(results_close(writer, &error), 0);
		assert_int_equal(records_in_order(), whole + 1);
	}
}

static void test_zeros_from_a_power_cut_are_a_torn_tail(void **state)
{
	(void)state;
	write_records(2);
	assert_int_equal(truncate(path, 4096), 0);
	assert_int_equal(records_in_order(), 2);
}

static void test_full_disk_loses_nothing(void **state)
{
	struct results_writer *writer = results_create(directory, &error);
	int statuses[5], sync_status;
	struct rlimit roomy;

	(void)state;
	signal(SIGXFSZ, SIG_IGN);
	getrlimit(RLIMIT_FSIZE, &roomy);
	/* The limit holds for this program's output too, so nothing is asserted under it. */
	setrlimit(RLIMIT_FSIZE, &(struct rlimit){ 150, roomy.rlim_max });
	for (size_t i = 0; i < ARRAY_SIZE(statuses); i++)
		statuses[i] = append(writer, i);
	sync_status = results_sync(writer, &error);
	setrlimit(RLIMIT_FSIZE, &roomy);

	assert_memory_equal(statuses, ((int[]){ 0, -1, -1, -1, -1 }), sizeof(statuses));
	assert_int_equal(sync_status, -1);
	assert_says(error.text, path);
	assert_true(results_waiting_bytes(writer) > 0);
	assert_int_equal(records_in_order(), 1);
	assert_int_equal(append(writer, 5), 0);
	assert_int_equal(results_sync(writer, &error), 0);
	assert_int_equal(results_waiting_bytes(writer), 0);
	assert_int_equal(results_close(writer, &error), 0);
	assert_int_equal(records_in_order(), 6);
}

/* If this is not 0, the next sync fails, and leaves zeros from here on as failed writeback does. */
static off_t writeback_fails_at;

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the name is reserved */
int fdatasync(int fd)
{
	off_t size = lseek(fd, 0, SEEK_END);

	if (!writeback_fails_at)
		return fsync(fd);
	assert_int_equal(ftruncate(fd, writeback_fails_at), 0);
	assert_int_equal(ftruncate(fd, size), 0);
	writeback_fails_at = 0;
	errno = ENOSPC;
	return -1;
}

static void test_failed_sync_loses_nothing(void **state)
{
	struct results_writer *writer = results_create(directory, &error);

	(void)state;
	assert_int_equal(append(writer, 0), 0);
	assert_int_equal(results_sync(writer, &error), 0);
	writeback_fails_at = file_size();
	assert_int_equal(append(writer, 1), 0);
	assert_int_equal(results_sync(writer, &error), -1);
	assert_says(error.text, "No space left");
	assert_int_equal(append(writer, 2), 0);
	assert_int_equal(results_close(writer, &error), 0);
	assert_int_equal(records_in_order(), 3);
}

static void test_one_writer_at_a_time(void **state)
{
	struct results_writer *writer = results_create(directory, &error);

	(void)state;
	assert_null(results_reopen(directory, &error));
	assert_says(error.text, "being written");
	assert_null(results_create(directory, &error));
	assert_says(error.text, "not empty");
	assert_int_equal(results_close(writer, &error), 0);
}

static void test_altered_file_is_not_carried_on(void **state)
{
	FILE *file;
	off_t size;

	(void)state;
	write_records(3);
	size = file_size();
	file = fopen(path, "r+");
	fseek(file, size / 3 + strlen("{\"type\":\""), SEEK_SET);
	fputc('b', file);
	fclose(file);
	assert_null(results_reopen(directory, &error));
	assert_says(error.text, "results.jsonl:2: the results were altered");
	assert_int_equal(records_in_order(), -1);
	assert_int_equal(file_size(), size);
}

static void test_checking_a_folder_creates_nothing(void **state)
{
	__autofree char *deep = xasprintf("%s/a/b", directory);
	__autofree char *under_file = xasprintf("%s/a", path);

	(void)state;
	assert_int_equal(results_check_directory(deep, &error), 0);
	write_records(1); /* needs the folder still to be empty */
	assert_int_equal(results_check_directory(path, &error), -1);
	assert_int_equal(results_check_directory(under_file, &error), -1);
	assert_int_equal(results_check_directory("", &error), -1);
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, make_folder, remove_folder)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_reopens_after_a_cut_anywhere),
		TEST(test_zeros_from_a_power_cut_are_a_torn_tail),
		TEST(test_full_disk_loses_nothing),
		TEST(test_failed_sync_loses_nothing),
		TEST(test_one_writer_at_a_time),
		TEST(test_altered_file_is_not_carried_on),
		TEST(test_checking_a_folder_creates_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
