// SPDX-License-Identifier: GPL-2.0
/* blkgen-report: turns a results folder into a report. It needs neither root nor the module. */
#include <string.h>

#include "report/commands/command.h"

static const struct command {
	const char *name;
	int (*run)(int argc, char **argv);
} commands[] = {
	{ "audit", audit_command }, { "compare", compare_command },
	{ "curve", curve_command }, { "keygen", keygen_command },
	{ "power", power_command }, { "template", template_command },
};

int main(int argc, char **argv)
{
	for (size_t i = 0; argc > 1 && i < ARRAY_SIZE(commands); i++)
		if (!strcmp(argv[1], commands[i].name))
			return commands[i].run(argc - 1, argv + 1);
	return report_command(argc, argv);
}
