#include "os/phc.h"

#include <ctype.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/ptp_clock.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "os/timex.h"

#define PATH_PREFIX "/dev/ptp"
#define SAMPLES 5
#define CLOCK_TYPE_FD 3
/* max_phase_adj, which older headers have among the reserved words. */
#define MAX_PHASE_WORD 8

static bool parse_index(const char *path, int *index)
{
	size_t prefix = strlen(PATH_PREFIX);
	char *end;
	long number;

	if (strncmp(path, PATH_PREFIX, prefix) != 0 ||
	    !isdigit((unsigned char)path[prefix]))
		return false;
	number = strtol(path + prefix, &end, 10);
	*index = (int)number;
	return !*end && number <= INT_MAX;
}

bool phc_index_of(const char *path, const struct log *log, int *index)
{
	char target[PATH_MAX];

	if (parse_index(path, index) ||
	    (realpath(path, target) && parse_index(target, index)))
		return true;
	log_error(log,
		  "'%s' is not a PTP hardware clock: name a device such as "
		  "/dev/ptp0, or a link to one",
		  path);
	return false;
}

static int read_abilities(struct phc *phc)
{
	union {
		struct ptp_clock_caps caps;
		int32_t words[MAX_PHASE_WORD + 1];
	} answer = { 0 };

	if (ioctl(phc->fd, PTP_CLOCK_GETCAPS, &answer.caps))
		return -errno;
	/* Where a long has 32 bits, it holds less than some cards allow. */
	phc->max_frequency =
		fmin(answer.caps.max_adj,
		     floor((double)LONG_MAX / TIMEX_UNITS_PER_PPB));
	phc->write_phase = answer.caps.adjust_phase;
	phc->max_phase_ns = answer.words[MAX_PHASE_WORD] > 0
				    ? answer.words[MAX_PHASE_WORD]
				    : INT32_MAX;
	return 0;
}

int phc_open(struct phc *phc, int index)
{
	char path[32];
	int error;

	snprintf(path, sizeof(path), PATH_PREFIX "%d", index);
	*phc = (struct phc){ .index = index, .fd = open(path, O_RDWR) };
	if (phc->fd < 0) {
		phc->write_error = -errno;
		phc->fd = open(path, O_RDONLY);
	}
	if (phc->fd < 0)
		return phc->write_error;
	error = read_abilities(phc);
	if (error)
		phc_close(phc);
	return error;
}

void phc_close(struct phc *phc)
{
	close(phc->fd);
	phc->fd = -1;
}

void phc_explain(int index, int error, const struct log *log)
{
	const char *cure = "";

	if (error == -EACCES || error == -EPERM)
		cure = ": run as root, or let this user read and write it";
	else if (error == -ENOENT)
		cure = ": 'ethtool -T' names a card's clock, and a container "
		       "must be given that device";
	else if (error == -EBUSY)
		cure = ": it has virtual clocks; name one with phc_index";
	log_error(log, "cannot use " PATH_PREFIX "%d (%s)%s", index,
		  strerror(-error), cure);
}

static clockid_t id_of(const struct phc *phc)
{
	return (clockid_t)(~(unsigned int)phc->fd << 3 | CLOCK_TYPE_FD);
}

int phc_read(const struct phc *phc, struct instant *out)
{
	struct timespec now;

	if (clock_gettime(id_of(phc), &now))
		return -errno;
	*out = instant_of(now.tv_sec, now.tv_nsec);
	return 0;
}

static struct instant time_of(struct ptp_clock_time t)
{
	return instant_of(t.sec, t.nsec);
}

static int compare_precise(const struct phc *phc, struct clock_reading *best)
{
	struct ptp_sys_offset_precise r = { 0 };

	if (ioctl(phc->fd, PTP_SYS_OFFSET_PRECISE, &r))
		return -errno;
	clock_reading_improve(best, time_of(r.sys_realtime), time_of(r.device),
			      time_of(r.sys_realtime));
	return 0;
}

static int compare_extended(const struct phc *phc, struct clock_reading *best)
{
	struct ptp_sys_offset_extended r = { .n_samples = SAMPLES };

	if (ioctl(phc->fd, PTP_SYS_OFFSET_EXTENDED, &r))
		return -errno;
	for (int i = 0; i < SAMPLES; i++)
		clock_reading_improve(best, time_of(r.ts[i][0]),
				      time_of(r.ts[i][1]), time_of(r.ts[i][2]));
	return 0;
}

static int compare_basic(const struct phc *phc, struct clock_reading *best)
{
	struct ptp_sys_offset r = { .n_samples = SAMPLES };

	if (ioctl(phc->fd, PTP_SYS_OFFSET, &r))
		return -errno;
	for (int i = 0; i < 2 * SAMPLES; i += 2)
		clock_reading_improve(best, time_of(r.ts[i]),
				      time_of(r.ts[i + 1]),
				      time_of(r.ts[i + 2]));
	return 0;
}

static int compare_by_hand(const struct phc *phc, struct clock_reading *best)
{
	for (int i = 0; i < SAMPLES; i++) {
		struct instant before = realtime_now();
		struct instant time = { 0 };
		int error = phc_read(phc, &time);

		if (error)
			return error;
		clock_reading_improve(best, before, time, realtime_now());
	}
	return 0;
}

int phc_read_against_system(struct phc *phc, struct clock_reading *out)
{
	static int (*const methods[])(const struct phc *,
				      struct clock_reading *) = {
		compare_precise,
		compare_extended,
		compare_basic,
		compare_by_hand,
	};
	int error = -EOPNOTSUPP;

	*out = NO_READING;
	for (size_t i = phc->first_method; error && i < ARRAY_SIZE(methods);
	     i++) {
		error = methods[i](phc, out);
		if (i == phc->first_method &&
		    (error == -EOPNOTSUPP || error == -ENOTTY))
			phc->first_method++;
	}
	if (!error && out->uncertainty.ns == NO_READING.uncertainty.ns)
		return -EAGAIN;
	return error;
}

int phc_get_frequency(const struct phc *phc, double *ppb)
{
	struct timex state = { 0 };
	int error = timex_apply(id_of(phc), &state);

	if (!error)
		*ppb = (double)state.freq / TIMEX_UNITS_PER_PPB;
	return error;
}

int phc_set_frequency(const struct phc *phc, double ppb)
{
	/* The kernel refuses what is out of range, and does not clamp it. */
	double wanted = CLAMP(ppb, -phc->max_frequency, phc->max_frequency);
	struct timex request = { .modes = ADJ_FREQUENCY,
				 .freq = lround(wanted * TIMEX_UNITS_PER_PPB) };

	return timex_apply(id_of(phc), &request);
}

int phc_step(const struct phc *phc, struct span amount)
{
	struct timex request = timex_step(amount);

	return timex_apply(id_of(phc), &request);
}

int phc_shift_phase(const struct phc *phc, struct span amount)
{
	struct timex request = {
		.modes = ADJ_OFFSET | ADJ_NANO,
		.offset = (long)CLAMP(amount.ns, -phc->max_phase_ns,
				      phc->max_phase_ns),
	};

	return timex_apply(id_of(phc), &request);
}
