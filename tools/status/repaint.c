#include "tools/status/repaint.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define CURSOR_HOME "\033[H"
#define ERASE_LINE_END "\033[K"
#define ERASE_BELOW "\033[J"

/* Colours take no room, nor do the later bytes of a UTF-8 symbol. */
static size_t width_of(const char *line, size_t length)
{
	size_t width = 0;

	for (size_t i = 0; i < length; i++) {
		if (line[i] == '\033')
			i += strcspn(line + i, "m");
		else
			width += (line[i] & 0xC0) != 0x80;
	}
	return width;
}

void repaint(const char *text)
{
	struct winsize size = { 0 };
	size_t rows = 0;

	ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
	fputs(CURSOR_HOME, stdout);
	while (*text) {
		size_t length = strcspn(text, "\n");
		size_t width = width_of(text, length);
		bool first = !rows;

		rows += 1 +
			(size.ws_col && width ? (width - 1) / size.ws_col : 0);
		if (!first && size.ws_row && rows > size.ws_row)
			break;
		printf("%s%.*s" ERASE_LINE_END, first ? "" : "\n", (int)length,
		       text);
		text += length + (text[length] == '\n');
	}
	fputs(ERASE_BELOW, stdout);
}
