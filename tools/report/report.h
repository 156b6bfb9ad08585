/* SPDX-License-Identifier: GPL-2.0 */
/* All that a report is made from. Rule sets, sections and output formats each take one. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "report/judge/verdicts.h"
#include "report/run.h"

struct disclosure;
struct prices;

struct report {
	struct run *run;
	struct disclosure *disclosure; /* NULL without --disclosure */
	struct prices *prices; /* NULL without --prices */
	struct verdicts verdicts;
};

#endif
