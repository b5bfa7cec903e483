/* A card's clock, as /dev/ptpN presents it. Failures are -1 and errno. */
#ifndef LAB_I210_PHC_H
#define LAB_I210_PHC_H

#include "lab/i210/emulator.h"

/* Whether its card has another phc_index by now. Accepts NULL. */
bool phc_is_gone(const struct descriptor *phc);

int64_t phc_read(const struct descriptor *phc);
int phc_set(const struct descriptor *phc, int64_t reading);
int phc_adjust(const struct descriptor *phc, struct timex *request);
int phc_ioctl(const struct descriptor *phc, unsigned long request,
	      void *argument);

/* The step that ADJ_SETOFFSET asks for; false if it is not normalised. */
bool requested_step(const struct timex *request, int64_t *ns);

/* From adjtimex()'s unit of 2^-16 ppm. */
static inline double frequency_in_ppb(int64_t frequency)
{
	return (double)frequency / 65.536;
}

#endif
