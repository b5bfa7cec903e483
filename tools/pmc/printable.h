/* Text from a peer must not forge lines of output or steer the terminal. */
#ifndef TOOLS_PMC_PRINTABLE_H
#define TOOLS_PMC_PRINTABLE_H

#include <ctype.h>

/* Turns control characters, in ASCII or UTF-8, into '?'. Returns @text. */
static inline char *make_printable(char *text)
{
	for (unsigned char *c = (unsigned char *)text; *c; c++) {
		if (c[0] == 0xc2 && c[1] >= 0x80 && c[1] < 0xa0)
			c[0] = c[1] = '?';
		else if (iscntrl(*c) && *c != '\t')
			*c = '?';
	}
	return text;
}

#endif
