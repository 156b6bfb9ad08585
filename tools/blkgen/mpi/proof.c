// SPDX-License-Identifier: GPL-2.0
/*
 * The proof that all hosts see the same volumes in the same order. Serial numbers and contents can
 * only refute that, since clones and emulated disks share both. A nonce that the leader writes and
 * the others read proves it.
 */
#include <signal.h>
#include <sodium.h>
#include <stdlib.h>
#include <unistd.h>

#include "blkgen/mpi/hosts.h"
#include "blkgen/mpi/samples.h"

/* Lets anyone square the results with the devices' own counters. */
static void note_ios(const struct samples *samples)
{
	uint64_t bytes = 0;

	for (unsigned int i = 0; i < samples->count; i++)
		bytes += samples->samples[i].bytes;
	for_each_host(host) {
		host->proof.nonces = samples->nonces;
		host->proof.reads += samples->count;
		host->proof.read_bytes += bytes;
	}
	if (samples->nonces) {
		hosts[LEADER].proof.writes += 2ULL * samples->count;
		hosts[LEADER].proof.written_bytes += 2 * bytes;
	}
}

static int have_checked(const struct samples *samples, struct error *error)
{
	note_ios(samples);
	for_each_follower(host)
		host_ask(host, TAG_SAMPLE, samples,
			 (const char *)&samples->samples[samples->count] - (const char *)samples);
	return hosts_await_answers(error);
}

static int save_blocks(const struct samples *samples, const struct storage *storage, void **saved,
		       struct error *error)
{
	for (unsigned int i = 0; i < samples->count; i++) {
		saved[i] = sample_buffer(&samples->samples[i]);
		if (sample_read(&samples->samples[i], storage, saved[i], error))
			return host_blame(&hosts[LEADER], error);
	}
	return 0;
}

static int write_nonce(struct sample *sample, const struct storage *storage, struct error *error)
{
	__autofree void *nonce = sample_buffer(sample);

	randombytes_buf(nonce, sample->bytes);
	sample_digest(sample, nonce);
	return sample_write(sample, storage, nonce, error) ? host_blame(&hosts[LEADER], error) : 0;
}

/* A write that failed may have changed nothing, and then there is nothing to put back. */
static int restore(const struct sample *sample, const struct storage *storage, const void *saved,
		   struct error *error)
{
	__autofree void *found = sample_buffer(sample);
	struct error ignored;

	if (!sample_write(sample, storage, saved, error))
		return 0;
	if (!sample_read(sample, storage, found, &ignored) && !memcmp(found, saved, sample->bytes))
		return 0;
	return error_prefix(error, "a test block could not be put back: ");
}

static int exchange_nonces(struct samples *samples, const struct storage *storage, void **saved,
			   struct error *error)
{
	int status = EXIT_DONE;
	unsigned int written = 0;
	struct error damage;

	while (!status && written < samples->count) {
		if (write_nonce(&samples->samples[written++], storage, error))
			status = EXIT_USAGE;
	}
	if (!status && have_checked(samples, error))
		status = EXIT_USAGE;

	for (unsigned int i = 0; i < written; i++) {
		if (restore(&samples->samples[i], storage, saved[i], &damage)) {
			*error = damage;
			host_blame(&hosts[LEADER], error);
			status = EXIT_FAILED;
		}
	}
	/* A refusal promises that the storage is as it was, through a power cut too. */
	for (unsigned int i = 0; status && i < storage->nr_devices; i++)
		fdatasync(storage->devices[i].fd);
	return status;
}

static int prove_by_nonces(struct samples *samples, const struct storage *storage,
			   struct error *error)
{
	void *saved[ARRAY_SIZE(samples->samples)] = {};
	int status = EXIT_USAGE;
	sigset_t all, before;

	samples->nonces = true;
	samples_place(samples, storage, 1);
	if (!save_blocks(samples, storage, saved, error)) {
		sigfillset(&all);
		pthread_sigmask(SIG_BLOCK, &all, &before);
		status = exchange_nonces(samples, storage, saved, error);
		pthread_sigmask(SIG_SETMASK, &before, NULL);
	}
	for (unsigned int i = 0; i < samples->count; i++)
		free(saved[i]);
	return status;
}

int cluster_prove(const struct node *node, struct error *error)
{
	__autofree struct samples *samples = xcalloc(1, sizeof(*samples));
	const struct storage *storage = &node->storage;

	if (wire_size() == 1)
		return EXIT_DONE;

	samples_place(samples, storage, SAMPLES_PER_VOLUME);
	if (samples_take(samples, storage, error)) {
		host_blame(&hosts[LEADER], error);
		return EXIT_USAGE;
	}
	if (have_checked(samples, error))
		return EXIT_USAGE;
	/* Only a dry run has no module. */
	if (storage->writable && node->module)
		return prove_by_nonces(samples, storage, error);
	complain(
		"the hosts' volumes agree in size, identity and sampled contents; without writing, blank or cloned ones cannot be told apart");
	return EXIT_DONE;
}
