/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All the hosts of a run, behind the interface of one node. single.c is for blkgen, where there
 * is only this host; mpi/ is for blkgen-mpi.
 *
 * Every host reads its own command line and opens its own node. One then leads: it runs the
 * plan, the hooks and the results file, and the others only obey and report. Times in orders and
 * reports are on the leader's clock.
 */
#ifndef BLKGEN_CLUSTER_H
#define BLKGEN_CLUSTER_H

#include "blkgen/node/node.h"

/* The first and the last thing that main() does. The second returns the exit code to use. */
void cluster_init(int *argc, char ***argv);
int cluster_exit(int status);

bool cluster_leads(void);
unsigned int cluster_size(void);

/*
 * Every host calls this with the exit code of opening its node, and @error if that failed.
 * Followers then serve the leader until the run is over. The leader gets EXIT_DONE only if all
 * hosts are ready and see the same storage.
 */
int cluster_assemble(struct node *node, int status, struct error *error);
/* The "hosts" of a header record, or NULL for one host. */
json_t *cluster_hosts(void);

/* As node_obey() and node_report(), for all hosts. Intervals and the status are sums. */
int cluster_order(struct node *node, const struct order *order, struct error *error);
int cluster_report(struct node *node, struct report *report, struct error *error);

/*
 * The leader calls this whenever it is about to wait, and again by @next_ns. It returns a record
 * for the results, without a time, or NULL.
 */
json_t *cluster_tend(uint64_t *next_ns);

#endif
