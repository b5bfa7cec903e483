/* Log lines, handed to a sink that adds the prefix and does the writing. */
#ifndef BASE_LOG_H
#define BASE_LOG_H

#include "base/time.h"
#include "base/util.h"

/* The values are syslog's, and those of `logging_level`. */
enum log_level {
	LEVEL_ERROR = 3,
	LEVEL_WARNING = 4,
	LEVEL_NOTICE = 5,
	LEVEL_INFO = 6,
	LEVEL_DEBUG = 7,
};

struct log {
	int level; /* Lines above it are not even formatted. */
	void (*sink)(void *context, enum log_level level, const char *text);
	void *context;
};

/* One line, without its newline. */
void log_line(const struct log *log, enum log_level level, const char *format,
	      ...) PRINTF_LIKE(3, 4);

#define log_error(log, ...) log_line(log, LEVEL_ERROR, __VA_ARGS__)
#define log_warning(log, ...) log_line(log, LEVEL_WARNING, __VA_ARGS__)
#define log_notice(log, ...) log_line(log, LEVEL_NOTICE, __VA_ARGS__)
#define log_info(log, ...) log_line(log, LEVEL_INFO, __VA_ARGS__)
#define log_debug(log, ...) log_line(log, LEVEL_DEBUG, __VA_ARGS__)

/* Guards a line that a peer can provoke. Starts out zeroed. */
struct log_limit {
	struct instant paid_until;
};

/* True for @burst lines, then for one each @period. @now is monotonic. */
bool log_limit_paces(struct log_limit *limit, struct instant now, int burst,
		     struct span period);

/* The usual pace: 5 lines, then one in 10 s. */
bool log_limit_allows(struct log_limit *limit, struct instant now);

#endif
