/* SPDX-License-Identifier: GPL-2.0 */
/* A follower's side of a run: it obeys orders and sends reports. */
#ifndef BLKGEN_MPI_FOLLOWER_H
#define BLKGEN_MPI_FOLLOWER_H

#include "blkgen/node/node.h"

/* What the leader shares, or NULL if it has gone on without. */
json_t *follower_await_share(void);
/*
 * Sends and frees @hello, and serves until dismissed. @node is NULL unless it is ready for a run.
 * Returns the leader's exit code, or EXIT_FAILED if the leader is lost. The caller then closes the
 * node, which stops any load.
 */
int follower_serve(struct node *node, json_t *hello);

#endif
