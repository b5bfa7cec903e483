#include "lab/i210/phc.h"

#include <linux/ptp_clock.h>
#include <stdlib.h>

enum {
	MAX_ADJUSTMENT_PPB = 62499999,
	/* The time takes three reads over PCIe, and the first latches it. */
	REGISTER_READ = 1700,
	TIME_READ = 3 * REGISTER_READ,
	READ_JITTER = 32,
	/* What passes between the driver's read and its write. */
	STEP_SHORTFALL = 4500,
};

bool phc_is_gone(const struct descriptor *phc)
{
	return phc && phc->phc_index != phc->card->phc_index;
}

/* The reading of a register access that begins at @start. */
static int64_t latch(const struct descriptor *phc, int64_t start)
{
	return card_time(phc->card, start + REGISTER_READ / 2);
}

int64_t phc_read(const struct descriptor *phc)
{
	int64_t start = true_now();

	spin_until(start + TIME_READ);
	return latch(phc, start);
}

int phc_set(const struct descriptor *phc, int64_t reading)
{
	if (!phc->writable)
		return fail(EACCES);
	oscillator_set(&card_clock(phc->card)->oscillator, reading);
	card_clock(phc->card)->steps++;
	return 0;
}

bool requested_step(const struct timex *request, int64_t *ns)
{
	int64_t unit = request->modes & ADJ_NANO ? 1 : MICROSECOND;

	if (request->time.tv_usec < 0 || request->time.tv_usec >= SECOND / unit)
		return false;
	*ns = request->time.tv_sec * SECOND + request->time.tv_usec * unit;
	return true;
}

static int step(const struct card *card, const struct timex *request)
{
	int64_t ns;

	if (!requested_step(request, &ns))
		return fail(EINVAL);
	if (card->model == MODEL_I210)
		ns -= STEP_SHORTFALL;
	oscillator_step(&card_clock(card)->oscillator, ns);
	card_clock(card)->steps++;
	return 0;
}

static int steer(const struct card *card, long frequency)
{
	double ppb = frequency_in_ppb(frequency);

	if (labs((long)ppb) > MAX_ADJUSTMENT_PPB)
		return fail(ERANGE);
	oscillator_steer(&card_clock(card)->oscillator, ppb);
	card_clock(card)->frequency = frequency;
	return 0;
}

static int write_phase(const struct card *card, const struct timex *request)
{
	int64_t unit = request->modes & ADJ_NANO ? 1 : MICROSECOND;

	if (card->model != MODEL_ONE_STEP)
		return fail(EOPNOTSUPP);
	oscillator_step(&card_clock(card)->oscillator, request->offset * unit);
	card_clock(card)->phase_writes++;
	return 0;
}

/* Like the kernel, does the first action that is asked for and no other. */
int phc_adjust(const struct descriptor *phc, struct timex *request)
{
	if (!request->modes) {
		request->freq = card_clock(phc->card)->frequency;
		return 0;
	}
	if (!phc->writable)
		return fail(EACCES);
	if (virtual_clock_on(phc->card, -1))
		return fail(EBUSY);
	if (request->modes & ADJ_SETOFFSET)
		return step(phc->card, request);
	if (request->modes & ADJ_FREQUENCY)
		return steer(phc->card, request->freq);
	if (request->modes & ADJ_OFFSET)
		return write_phase(phc->card, request);
	return fail(EOPNOTSUPP);
}

static struct ptp_clock_time clock_time(int64_t ns)
{
	return (struct ptp_clock_time){ .sec = ns / SECOND,
					.nsec = ns % SECOND };
}

/* The low bits of true time are as good as random. */
static int64_t read_jitter(void)
{
	return true_now() % READ_JITTER;
}

static int compare_basic(const struct descriptor *phc,
			 struct ptp_sys_offset *request)
{
	struct ptp_clock_time *next = request->ts;
	int64_t instant = true_now();

	if (request->n_samples > PTP_MAX_SAMPLES)
		return fail(EINVAL);
	for (unsigned int i = 0; i < request->n_samples; i++) {
		*next++ = clock_time(system_time(instant));
		*next++ = clock_time(latch(phc, instant));
		instant += TIME_READ + read_jitter();
	}
	*next = clock_time(system_time(instant));
	spin_until(instant);
	return 0;
}

static int compare_extended(const struct descriptor *phc,
			    struct ptp_sys_offset_extended *request)
{
	/* Newer headers give the first reserved word another name. */
	const unsigned int *words = &request->n_samples;
	int64_t instant = true_now();

	if (request->n_samples > PTP_MAX_SAMPLES || words[1] || words[2] ||
	    words[3])
		return fail(EINVAL);
	for (unsigned int i = 0; i < request->n_samples; i++) {
		int64_t before = instant - read_jitter();
		int64_t after = instant + REGISTER_READ + read_jitter();

		request->ts[i][0] = clock_time(system_time(before));
		request->ts[i][1] = clock_time(latch(phc, instant));
		request->ts[i][2] = clock_time(system_time(after));
		instant += TIME_READ;
	}
	spin_until(instant);
	return 0;
}

int phc_ioctl(const struct descriptor *phc, unsigned long request,
	      void *argument)
{
	switch (request) {
	case PTP_CLOCK_GETCAPS:
	case PTP_CLOCK_GETCAPS2:
		*(struct ptp_clock_caps *)argument = (struct ptp_clock_caps){
			.max_adj = MAX_ADJUSTMENT_PPB,
			.adjust_phase = phc->card->model == MODEL_ONE_STEP,
		};
		return 0;
	case PTP_SYS_OFFSET:
	case PTP_SYS_OFFSET2:
		return compare_basic(phc, argument);
	case PTP_SYS_OFFSET_EXTENDED:
	case PTP_SYS_OFFSET_EXTENDED2:
		return compare_extended(phc, argument);
	case PTP_SYS_OFFSET_PRECISE:
	case PTP_SYS_OFFSET_PRECISE2:
		return fail(EOPNOTSUPP);
	default:
		return fail(ENOTTY);
	}
}
