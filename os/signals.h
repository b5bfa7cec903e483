/* The signals that ask a program to end. */
#ifndef OS_SIGNALS_H
#define OS_SIGNALS_H

#include <stdbool.h>

/* Catches SIGINT, SIGTERM, SIGQUIT and SIGHUP, and ignores SIGPIPE. */
void signals_catch(void);

/*
 * Whether one has come. It interrupts poll() unless it comes just before the
 * call, so do not wait without a limit.
 */
bool signals_ask_to_stop(void);

#endif
