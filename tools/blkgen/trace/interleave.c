// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "blkgen/trace/interleave.h"

/* One worker's last reply. */
struct queue {
	uint64_t earliest_ns; /* of the next record, or the horizon if there is none */
	uint64_t horizon_ns;
	struct blkgen_captured *records;
	unsigned int next, count, capacity;
	uint32_t worker;
};

struct interleave {
	interleave_fetch *fetch;
	void *context;
	unsigned int nr_workers;
	struct queue heap[]; /* the earliest first */
};

struct interleave *interleave_new(unsigned int nr_workers, interleave_fetch *fetch, void *context)
{
	struct interleave *workers =
		xcalloc(1, sizeof(*workers) + nr_workers * sizeof(*workers->heap));

	workers->fetch = fetch;
	workers->context = context;
	workers->nr_workers = nr_workers;
	for (unsigned int i = 0; i < nr_workers; i++)
		workers->heap[i].worker = i;
	return workers;
}

void interleave_free(struct interleave *workers)
{
	for (unsigned int i = 0; workers && i < workers->nr_workers; i++)
		free(workers->heap[i].records);
	free(workers);
}

/* Moves the first queue, which has changed, down to its place. */
static void sink_first(struct interleave *workers)
{
	struct queue *heap = workers->heap, first = heap[0];
	unsigned int place = 0, child;

	first.earliest_ns = first.next < first.count ? first.records[first.next].request.time_ns :
						       first.horizon_ns;
	for (; (child = 2 * place + 1) < workers->nr_workers; place = child) {
		if (child + 1 < workers->nr_workers &&
		    heap[child + 1].earliest_ns < heap[child].earliest_ns)
			child++;
		if (first.earliest_ns <= heap[child].earliest_ns)
			break;
		heap[place] = heap[child];
	}
	heap[place] = first;
}

static int refill(struct interleave *workers, struct queue *queue, uint64_t until_ns,
		  struct error *error)
{
	struct module_records fetched;
	uint64_t horizon_ns;

	if (workers->fetch(workers->context, queue->worker, &fetched, &horizon_ns, error))
		return -1;
	if (fetched.count > queue->capacity) {
		queue->capacity = fetched.count;
		queue->records =
			xreallocarray(queue->records, queue->capacity, sizeof(*queue->records));
	}
	if (fetched.count)
		memcpy(queue->records, fetched.bytes, fetched.count * sizeof(*queue->records));
	else if (until_ns == UINT64_MAX)
		horizon_ns = UINT64_MAX;
	queue->next = 0;
	queue->count = fetched.count;
	/* A horizon that lies in the future holds only until a phase is cut short. */
	queue->horizon_ns = MIN(horizon_ns, until_ns);
	return 0;
}

int interleave_next(struct interleave *workers, uint64_t until_ns, struct blkgen_captured *record,
		    struct error *error)
{
	struct queue *first = workers->heap;

	while (first->earliest_ns < until_ns) {
		uint32_t worker = first->worker;

		if (first->next < first->count) {
			*record = first->records[first->next++];
			sink_first(workers);
			return 1;
		}
		if (refill(workers, first, until_ns, error))
			return -1;
		sink_first(workers);
		if (first->worker == worker && !first->count)
			break;
	}
	return 0;
}
