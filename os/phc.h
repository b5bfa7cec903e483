/* One PTP hardware clock. Units are those of base/host.h; 0 or -errno. */
#ifndef OS_PHC_H
#define OS_PHC_H

#include "base/log.h"
#include "os/clock_reading.h"

struct phc {
	int index;
	int fd;
	int write_error; /* Why it could be opened for reading only, or 0. */
	double max_frequency;
	bool write_phase;
	int32_t max_phase_ns;
	/* The best way of comparing that is not known to be missing. */
	size_t first_method;
};

/* Which PHC @path is or links to. False after logging why it is none. */
bool phc_index_of(const char *path, const struct log *log, int *index);

int phc_open(struct phc *phc, int index);
void phc_close(struct phc *phc);

/* Logs the cause and the cure of an @error in opening or steering. */
void phc_explain(int index, int error, const struct log *log);

int phc_read(const struct phc *phc, struct instant *out);
int phc_read_against_system(struct phc *phc, struct clock_reading *out);

int phc_get_frequency(const struct phc *phc, double *ppb);
int phc_set_frequency(const struct phc *phc, double ppb);
int phc_step(const struct phc *phc, struct span amount);
int phc_shift_phase(const struct phc *phc, struct span amount);

#endif
