/* SPDX-License-Identifier: GPL-2.0 */
/* What the tests of the readers share. */
#ifndef SUPPORT_INPUT_H
#define SUPPORT_INPUT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "lib/util.h"

static inline void assert_says(const char *message, const char *part)
{
	if (!strstr(message, part))
		fail_msg("\"%s\" is not in \"%s\"", part, message);
}

/* @head, then @count copies of @format with %u counting from 0. The caller frees it. */
static inline char *repeated(const char *head, const char *format, unsigned int count)
{
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	fputs(head, out);
	for (unsigned int i = 0; i < count; i++)
		fprintf(out, format, i);
	fclose(out);
	return text;
}

#endif
