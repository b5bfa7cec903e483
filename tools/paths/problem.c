#include "tools/paths/problem.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "tools/paths/quote.h"

int problem_set(struct problem *problem, int line, const char *format, ...)
{
	va_list arguments;

	problem->line = line;
	va_start(arguments, format);
	vsnprintf(problem->text, sizeof(problem->text), format, arguments);
	va_end(arguments);
	return -1;
}

void problem_print(const struct problem *problem, const char *file)
{
	char *text = quote_for_terminal(problem->text);

	fputs(PROGRAM ": ", stderr);
	if (file)
		fprintf(stderr, "%s: ", file);
	if (problem->line)
		fprintf(stderr, "line %d: ", problem->line);
	fprintf(stderr, "%s\n", text);
	free(text);
}
