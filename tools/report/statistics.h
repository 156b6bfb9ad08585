/* SPDX-License-Identifier: GPL-2.0 */
/* The mean and spread of a series, by Welford's method, which loses no digits to cancellation. */
#ifndef REPORT_STATISTICS_H
#define REPORT_STATISTICS_H

#include <math.h>
#include <stddef.h>

/* Starts zeroed. */
struct sample {
	size_t count;
	double mean, squares;
};

static inline void sample_add(struct sample *sample, double value)
{
	double before = value - sample->mean;

	sample->mean += before / ++sample->count;
	sample->squares += before * (value - sample->mean);
}

/* The sample standard deviation; NAN with fewer than two values. */
static inline double sample_deviation(const struct sample *sample)
{
	return sample->count > 1 ? sqrt(sample->squares / (sample->count - 1)) : NAN;
}

#endif
