#include "tests/unit/servo_rig.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define I210_MAX_FREQUENCY 62499999
#define KERNEL_TICK (4 * NS_PER_MS)

static struct rig rig;

struct instant rig_reading(const struct rig *r)
{
	return (struct instant){ saturating_add(
		r->elapsed + r->raw_lead,
		span_round((double)(r->drift + r->added)).ns) };
}

int64_t rig_offset(const struct rig *r)
{
	return saturating_sub(rig_reading(r).ns, r->master);
}

static struct instant now(void *host)
{
	const struct rig *r = host;

	return (struct instant){ r->elapsed + (int64_t)r->monotonic_slew };
}

static int read_clock(void *host, int clock, struct instant *out)
{
	(void)clock;
	*out = rig_reading(host);
	return 0;
}

static int acquire_clock(void *host, int clock, struct clock_abilities *out)
{
	struct rig *r = host;

	if (r->setup.acquire_error)
		return r->setup.acquire_error;
	r->acquisitions++;
	r->clock = clock;
	*out = (struct clock_abilities){ r->reported, r->setup.max_frequency,
					 r->setup.write_phase };
	return 0;
}

static struct rig *acquired(void *host, int clock)
{
	struct rig *r = host;

	assert_true(r->acquisitions > 0);
	assert_int_equal(clock, r->clock);
	return r;
}

static int get_frequency(void *host, int clock, double *ppb)
{
	*ppb = acquired(host, clock)->reported;
	return 0;
}

static int set_frequency(void *host, int clock, double ppb)
{
	struct rig *r = acquired(host, clock);

	assert_true(fabs(ppb) <= r->setup.max_frequency);
	if (r->adjust_error)
		return r->adjust_error;
	r->frequency_writes++;
	r->applied = r->reported = round(ppb * 65.536) / 65.536;
	return 0;
}

static int step(void *host, int clock, struct span amount)
{
	struct rig *r = acquired(host, clock);

	r->steps++;
	r->leap_is_pending = false;
	r->added += amount.ns;
	r->raw_lead -= r->step_shortfall;
	return 0;
}

static int shift_phase(void *host, int clock, struct span amount)
{
	struct rig *r = acquired(host, clock);

	r->phase_shifts++;
	r->added += amount.ns;
	return 0;
}

static void mark_synchronized(void *host)
{
	acquired(host, SYSTEM_CLOCK)->synchronized++;
}

static void arm_leap(void *host, int leap)
{
	struct rig *r = acquired(host, SYSTEM_CLOCK);

	if (leap != r->kernel_leap)
		r->leap_is_pending = leap;
	r->kernel_leap = leap;
}

static void set_tai_offset(void *host, int seconds)
{
	acquired(host, SYSTEM_CLOCK)->tai_offset = seconds;
}

static void export_sample(void *host, const struct exported_sample *sample)
{
	struct rig *r = host;

	r->exports++;
	r->exported = *sample;
}

static const struct host_ops ops = {
	.now = now,
	.read_clock = read_clock,
	.acquire_clock = acquire_clock,
	.get_frequency = get_frequency,
	.set_frequency = set_frequency,
	.step = step,
	.shift_phase = shift_phase,
	.mark_synchronized = mark_synchronized,
	.arm_leap = arm_leap,
	.set_tai_offset = set_tai_offset,
	.export_sample = export_sample,
};

static void keep_line(void *context, enum log_level level, const char *text)
{
	struct rig *r = context;
	size_t used = strlen(r->lines);

	assert_null(strstr(text, "nan"));
	assert_null(strstr(text, "inf"));
	if (used + strlen(text) + sizeof("6 \n") > sizeof(r->lines))
		used = 0;
	snprintf(r->lines + used, sizeof(r->lines) - used, "%d %s\n", level,
		 text);
}

int rig_teardown(void **state)
{
	(void)state;
	discipline_destroy(rig.discipline);
	config_destroy(rig.config);
	memset(&rig, 0, sizeof(rig));
	return 0;
}

static void configure(struct rig *r)
{
	char text[1024];

	snprintf(text, sizeof(text), "[global]\n%s\n",
		 r->setup.options ? r->setup.options : "");
	r->log = (struct log){ LEVEL_INFO, keep_line, r };
	r->config = config_create(&r->log);
	if (!config_parse(r->config, "rig", text, strlen(text)))
		fail_msg("%s", r->lines);
}

struct rig *rig_start(struct rig_setup setup)
{
	struct rig *r = &rig;
	bool software;

	rig_teardown(NULL);
	r->setup = setup;
	if (setup.max_frequency == 0)
		r->setup.max_frequency = I210_MAX_FREQUENCY;
	configure(r);
	r->master = (setup.start ? setup.start : RIG_NOON) * NS_PER_SEC;
	r->raw_lead = r->master + setup.offset;
	r->applied = r->reported = setup.frequency;
	r->host = (struct host){ &ops, r };
	r->instance = (struct instance){ .config = r->config,
					 .host = &r->host,
					 .log = &r->log,
					 .own_time.utc_offset = 37,
					 .sync_uncertain = UNCERTAIN_NEVER };
	software = config_int(r->config, GLOBAL, OPT_TIME_STAMPING) ==
		   STAMPING_SOFTWARE;
	r->discipline = discipline_create(&r->instance,
					  software ? SYSTEM_CLOCK : RIG_PHC);
	return r;
}

/* As Linux does it: at the first tick after the second begins. */
static void leap_if_due(struct rig *r)
{
	int64_t due = (RIG_MIDNIGHT - (r->kernel_leap < 0)) * NS_PER_SEC;

	if (!r->leap_is_pending || rig_reading(r).ns < due + KERNEL_TICK)
		return;
	r->added -= r->kernel_leap * NS_PER_SEC;
	r->tai_offset += r->kernel_leap;
	r->leap_is_pending = false;
}

void rig_wait(struct rig *r, int64_t ns)
{
	long double drift = ns * (long double)r->setup.oscillator / 1e9L;

	r->elapsed += ns;
	r->master += ns;
	r->drift += drift;
	r->added += (ns + drift) * r->applied / 1e9L;
	if (r->clock == SYSTEM_CLOCK)
		r->monotonic_slew += ns * r->applied / 1e9L;
	r->instance.now = now(r);
	leap_if_due(r);
}

struct offset_sample rig_measure(const struct rig *r, int64_t error)
{
	return (struct offset_sample){
		.has_offset = true,
		.offset = { saturating_add(rig_offset(r), error) },
		.local = rig_reading(r),
		.master = { r->master },
		.weight = 1,
		.delay = { 4321 },
	};
}

struct discipline_result rig_sync(struct rig *r, int64_t error)
{
	struct offset_sample sample;

	rig_wait(r, NS_PER_SEC);
	sample = rig_measure(r, error);
	discipline_check_clock(r->discipline, sample.local);
	return discipline_sample(r->discipline, &sample);
}

struct discipline_result rig_run(struct rig *r, int syncs)
{
	while (--syncs > 0)
		rig_sync(r, 0);
	return rig_sync(r, 0);
}

struct discipline_result rig_feed(struct rig *r, int64_t offset)
{
	struct offset_sample sample;

	rig_wait(r, NS_PER_SEC);
	sample = rig_measure(r, 0);
	sample.offset.ns = offset;
	return discipline_sample(r->discipline, &sample);
}

bool rig_logged(const struct rig *r, const char *text)
{
	return strstr(r->lines, text);
}

void rig_assert_near(double value, double wanted, double tolerance,
		     const char *what, int line)
{
	if (!(fabs(value - wanted) <= tolerance))
		fail_msg("line %d: %s is %.12g, not %.12g +/- %g", line, what,
			 value, wanted, tolerance);
}
