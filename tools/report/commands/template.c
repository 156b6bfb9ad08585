// SPDX-License-Identifier: GPL-2.0
/* blkgen-report template */
#include <unistd.h>

#include "report/commands/command.h"
#include "report/inputs/disclosure.h"

static const struct syntax syntax = {
	.help = "Usage: blkgen-report template [-o FILE]\n"
		"\n"
		"Prints an empty disclosure file, with a comment on each key. FILE must not exist.\n"
		"\n"
		"Example:\n"
		"  blkgen-report template -o disclosure.ini\n"
		"  blkgen-report results --disclosure disclosure.ini -o report.pdf\n",
	.operands = "no operand",
	.formats = (const char *const[]){ "text", NULL },
};

int template_command(int argc, char **argv)
{
	struct arguments arguments = parse_arguments(argc, argv, &syntax, NULL);
	FILE *out;

	if (arguments.output && !access(arguments.output, F_OK)) {
		complain("%s exists and may have been filled in; give -o a new file",
			 arguments.output);
		return EXIT_USAGE;
	}
	out = output_open();
	disclosure_print_template(out);
	return output_deliver(out, &arguments);
}
