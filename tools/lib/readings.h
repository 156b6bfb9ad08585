/* SPDX-License-Identifier: GPL-2.0 */
/* Tells a meter's readings from its error codes: negative numbers, NaN, and SCPI's 9.9e37. */
#ifndef LIB_READINGS_H
#define LIB_READINGS_H

#include <stdbool.h>

/* Watts, volts, amperes or a power factor. */
static inline bool is_power_reading(double value)
{
	return value >= 0 && value < 1e9;
}

static inline bool is_temperature_reading(double celsius)
{
	return celsius > -100 && celsius < 200;
}

#endif
