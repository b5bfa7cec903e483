#include "tests/unit/transcript.h"

#include <stdio.h>
#include <string.h>

void transcript_add(void *transcript, const char *line)
{
	struct transcript *t = transcript;
	size_t used = strlen(t->text);

	assert_true(used + strlen(line) + 1 < sizeof(t->text));
	snprintf(t->text + used, sizeof(t->text) - used, "%s\n", line);
}

static void add_log_line(void *transcript, enum log_level level,
			 const char *text)
{
	(void)level;
	transcript_add(transcript, text);
}

const struct log *transcript_start(struct transcript *t)
{
	t->log = (struct log){ LEVEL_DEBUG, add_log_line, t };
	t->text[0] = '\0';
	return &t->log;
}

void transcript_expect(const struct transcript *t, const char *part)
{
	if (!part)
		assert_string_equal(t->text, "");
	else if (!strstr(t->text, part))
		fail_msg("no \"%s\" in:\n%s", part, t->text);
}
