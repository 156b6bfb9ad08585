/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Messages between rank 0 and each other rank, in order. A thread makes every MPI call, none of
 * them blocking, and sleeps between them. It also sends the heartbeats, so that a host which
 * waits for its disk or its operator is not taken for dead.
 */
#ifndef BLKGEN_MPI_WIRE_H
#define BLKGEN_MPI_WIRE_H

#include "lib/util.h"

#define LEADER 0

enum {
	WIRE_HEARTBEAT,
	WIRE_GOODBYE,
	WIRE_LOST, /* never sent: the last message from a peer that has fallen silent */
	WIRE_FIRST_TAG,
	/* Tags from here on are part of a conversation: the thread naps less after one. */
	WIRE_FIRST_URGENT_TAG = 16,
};

struct message {
	unsigned int peer;
	int tag;
	size_t size;
	uint64_t received_ns;
	/* The rest is what travels. */
	uint64_t sent_ns; /* on the sender's clock */
	char bytes[];
};

/* A peer is lost after @timeout_ns of silence. */
void wire_open(int *argc, char ***argv, uint64_t timeout_ns);
/* Leaves MPI. If a peer is lost, it ends the whole launch with @status instead of returning. */
void wire_close(int status);
unsigned int wire_rank(void);
unsigned int wire_size(void);
uint64_t wire_timeout_ns(void);

/* Copies @bytes, and returns at once. */
void wire_send(unsigned int peer, int tag, const void *bytes, size_t size);
/* The next message, which the caller frees, or NULL. */
struct message *wire_receive(void);
struct message *wire_await(void);

/* Readable when there is a message. Silence is found only by calling wire_receive() this often. */
int wire_fd(void);
#define WIRE_CHECK_MS 250

#endif
