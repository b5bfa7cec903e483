#include "os/signals.h"

#include <signal.h>
#include <stddef.h>

static volatile sig_atomic_t stop_asked;

static void note_signal(int number)
{
	(void)number;
	stop_asked = 1;
}

void signals_catch(void)
{
	const struct sigaction stop = { .sa_handler = note_signal };
	struct sigaction hangup;

	sigaction(SIGINT, &stop, NULL);
	sigaction(SIGTERM, &stop, NULL);
	sigaction(SIGQUIT, &stop, NULL);
	/* Under nohup it is ignored, and must stay so. */
	if (!sigaction(SIGHUP, NULL, &hangup) && hangup.sa_handler != SIG_IGN)
		sigaction(SIGHUP, &stop, NULL);
	signal(SIGPIPE, SIG_IGN);
}

bool signals_ask_to_stop(void)
{
	return stop_asked;
}
