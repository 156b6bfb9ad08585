/* SPDX-License-Identifier: GPL-2.0 */
/* What the leader knows of every host, itself included, and how their messages change that. */
#ifndef BLKGEN_MPI_HOSTS_H
#define BLKGEN_MPI_HOSTS_H

#include "blkgen/mpi/clock.h"
#include "blkgen/mpi/merge.h"
#include "blkgen/mpi/protocol.h"

struct host {
	unsigned int rank;
	struct origin origin;
	json_t *hello;
	struct share share;
	bool lost;

	bool asked; /* and it has yet to answer */
	char *refusal; /* its answer, if that was an error */

	struct clock clock;
	/* The offset when the job started. All its times go by this one, so intervals match. */
	int64_t start_offset_ns;

	struct {
		bool nonces;
		uint64_t reads, read_bytes, writes, written_bytes;
	} proof;
};

extern struct host *hosts; /* by rank */
/* Takes the hosts' reports, from a job's start until it is deleted. */
extern struct merge *hosts_merge;

#define for_hosts_from(first, each) \
	for (struct host *each = hosts + (first); each < hosts + wire_size(); each++)
#define for_each_host(host) for_hosts_from(0, host)
#define for_each_follower(host) for_hosts_from(1, host)

void hosts_init(void);
/* Takes over the leader's @hello, and waits for those of the others. */
void hosts_call_roll(json_t *hello);
/* Takes the messages that have come, and says whether there were any. */
bool hosts_listen(void);

/* Sends a message that has an answer. */
void host_ask(struct host *host, int tag, const void *bytes, size_t size);
/* Fails with the reason of the first host that refused or is lost. */
int hosts_await_answers(struct error *error);
/* Puts the host's name before @error, and returns -1. */
int host_blame(const struct host *host, struct error *error);

/* Starts comparing the clocks, unless that is under way. */
void hosts_compare_clocks(void);
bool hosts_are_comparing_clocks(void);
void hosts_await_clocks(void);

#endif
