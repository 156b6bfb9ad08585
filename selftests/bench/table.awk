# SPDX-License-Identifier: GPL-2.0
#
# Makes a table of the "figure" lines in the sections' logs.

function rounded(value, text) {
	if (value < 1000)
		return sprintf(value < 100 ? "%.3g" : "%.0f", value)
	text = sprintf("%.0f", value)
	while (match(text, /^[0-9][0-9][0-9][0-9]+/))
		text = substr(text, 1, RLENGTH - 3) "," substr(text, RLENGTH - 2)
	return text
}

function row(measure, figure, unit, target, met, text) {
	text = sprintf("%-58s %11s %-6s %-15s %s", measure, figure, unit, target, met)
	sub(/ +$/, "", text)
	print text
}

BEGIN {
	FS = "\t"
	row("Measure", "Figure", "", "Target", "Met")
}

$1 == "# figure" && $5 == "" { row($2, rounded($3), $4) }

$1 == "# figure" && $5 != "" {
	at_least = $5 == ">="
	reached = at_least ? $3 + 0 >= $6 + 0 : $3 + 0 <= $6 + 0
	targets++
	targets_met += reached
	row($2, rounded($3), $4, (at_least ? "at least " : "at most ") $6, reached ? "yes" : "NO")
}

END { printf "\n%d of %d targets met\n", targets_met, targets }
