/* Where log lines go: the standard streams and syslog. It never blocks. */
#ifndef OS_LOG_SINK_H
#define OS_LOG_SINK_H

#include "base/log.h"
#include "config.h"

struct log_sink;

/*
 * Until it is configured, errors and warnings go to stderr as they are, and the
 * rest nowhere. @program must outlive it. NULL if out of memory.
 */
struct log_sink *log_sink_create(const char *program);
void log_sink_destroy(struct log_sink *sink); /* Accepts NULL. */

const struct log *log_sink_log(const struct log_sink *sink);

/*
 * Applies `logging_level`, `verbose`, `use_syslog` and `message_tag`. Errors
 * and warnings still reach stderr too, until log_sink_started().
 */
void log_sink_configure(struct log_sink *sink, const struct config *config);
void log_sink_started(struct log_sink *sink);

/* Offers a slow reader the lines that it has not taken yet. */
void log_sink_flush(struct log_sink *sink);

#endif
