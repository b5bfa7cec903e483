/* UTC, TAI and leap seconds. The rig's master keeps TAI unless said. */
#include "tests/unit/servo_rig.h"

#define SOFTWARE "time_stamping software\n"
#define TAI TIME_PTP_TIMESCALE
#define TRUSTED (TIME_UTC_OFFSET_VALID | TIME_TRACEABLE)
#define HOUR 3600

static void announce(struct rig *r, int flags, int utc_offset)
{
	r->instance.time.flags = (uint8_t)flags;
	r->instance.time.utc_offset = (int16_t)utc_offset;
	discipline_time_properties_changed(r->discipline, false);
}

/* A clock that is right, in UTC, @seconds from the leap day's midnight. */
static struct rig *utc_clock(const char *options, int64_t seconds)
{
	return RIG(options, .start = RIG_MIDNIGHT + seconds + 37,
		   .offset = -37 * NS_PER_SEC);
}

struct scale_row {
	const char *options;
	int flags;
	int64_t seconds;
};

static void adds(void **state)
{
	const struct scale_row *row = *state;
	struct rig *r = RIG(row->options);

	announce(r, row->flags, 37);
	rig_feed(r, 5);
	assert_int_equal(r->instance.current.offset.ns,
			 row->seconds * NS_PER_SEC + 5);
	assert_int_equal(discipline_timescale(r->discipline, rig_reading(r)).ns,
			 row->seconds * NS_PER_SEC);
}

struct adoption_row {
	int flags, announced;
	int own, kernel;
	const char *lines;
};

static void adopts(void **state)
{
	const struct adoption_row *row = *state;
	struct rig *r = RIG(SOFTWARE);

	r->instance.time.flags = (uint8_t)row->flags;
	r->instance.time.utc_offset = (int16_t)row->announced;
	discipline_time_properties_changed(r->discipline, true);
	announce(r, row->flags, row->announced);
	assert_int_equal(r->instance.own_time.utc_offset, row->own);
	assert_string_equal(r->lines, row->lines);
	rig_sync(r, 0);
	assert_int_equal(r->tai_offset, row->kernel);
}

struct leap_row {
	const char *options;
	int leap;
	int64_t master_lag_ms; /* Of its flag and offset, after midnight. */
};

static int flag_of(int leap)
{
	return leap > 0 ? TIME_LEAP_61 : TIME_LEAP_59;
}

/* Every 3 ms near midnight, so that some fall before the kernel's tick. */
static void kernel_leaps(void **state)
{
	const struct leap_row *row = *state;
	struct rig *r = utc_clock(row->options, -100);
	int64_t midnight = (RIG_MIDNIGHT + 37) * NS_PER_SEC;
	int dropped = 0;

	announce(r, TAI | TRUSTED | flag_of(row->leap), 37);
	rig_run(r, 95);
	assert_int_equal(r->kernel_leap, row->leap);
	while (r->master < midnight + 6 * NS_PER_SEC) {
		struct offset_sample sample;

		rig_wait(r, 3 * NS_PER_MS);
		if (r->master >= midnight + row->master_lag_ms * NS_PER_MS)
			announce(r, TAI | TRUSTED, 37 + row->leap);
		sample = rig_measure(r, 0);
		assert_false(
			discipline_check_clock(r->discipline, sample.local));
		assert_near(discipline_steering(r->discipline, sample.local).ns,
			    r->added, 1);
		dropped += !discipline_sample(r->discipline, &sample).used;
		assert_int_equal(r->instance.current.offset.ns, 0);
		assert_near(r->applied, 0, 0.1);
	}
	assert_near(dropped * 3, row->leap > 0 ? 2020 : 20, 6);
	assert_int_equal(rig_offset(r), -(37 + row->leap) * NS_PER_SEC);
	assert_int_equal(r->kernel_leap, 0);
	assert_int_equal(r->tai_offset, 37 + row->leap);
	assert_int_equal(r->steps, 0);
}

static void the_leap_is_logged(void **state)
{
	struct rig *r = utc_clock(SOFTWARE, -3);

	(void)state;
	announce(r, TAI | TIME_LEAP_61, 37);
	assert_true(rig_sync(r, 0).used);
	assert_true(rig_logged(
		r, "5 clock set to insert leap second at midnight (UTC)\n"));
	assert_false(rig_sync(r, 0).used);
	assert_true(
		rig_logged(r, "6 clock update suspended due to leap second\n"));
}

static void servo_leaps(void **state)
{
	const struct leap_row *row = *state;
	struct rig *r = utc_clock(row->options, -100);

	announce(r, TAI | flag_of(row->leap), 37);
	rig_run(r, 101);
	assert_int_equal(r->kernel_leap, 0);
	assert_int_equal(r->instance.current.offset.ns, row->leap * NS_PER_SEC);
	/* 1 s takes 16 s at the limit, and linreg does not overshoot. */
	for (int i = 0; i < 70; i++) {
		rig_sync(r, 0);
		assert_true(r->instance.current.offset.ns * row->leap > -5);
	}
	assert_near(rig_offset(r) + (37 + row->leap) * NS_PER_SEC, 0, 5);
}

static void a_leap_passes_while_the_master_is_away(void **state)
{
	struct rig *r = utc_clock(SOFTWARE, -100);

	(void)state;
	announce(r, TAI | TIME_LEAP_61, 37);
	rig_run(r, 20);
	rig_wait(r, HOUR * NS_PER_SEC);
	assert_int_equal(discipline_steering(r->discipline, rig_reading(r)).ns,
			 -NS_PER_SEC);
	discipline_grandmaster_tick(r->discipline);
	assert_int_equal(r->kernel_leap, 0);
	assert_int_equal(discipline_steering(r->discipline, rig_reading(r)).ns,
			 -NS_PER_SEC);
}

static void the_kernel_is_armed_again_after_a_step(void **state)
{
	struct rig *r = utc_clock(SOFTWARE, -100);

	(void)state;
	r->raw_lead += NS_PER_MS;
	announce(r, TAI | TIME_LEAP_61, 37);
	rig_run(r, 110);
	assert_int_equal(r->steps, 1);
	assert_int_equal(rig_offset(r), -38 * NS_PER_SEC);
}

static void pi_does_not_take_a_leap_for_drift(void **state)
{
	struct rig *r = utc_clock(SOFTWARE "kernel_leap 0", -10);

	(void)state;
	announce(r, TAI | TIME_LEAP_61, 37);
	assert_int_equal(rig_run(r, 27).state, SERVO_JUMP);
	assert_near(r->applied, 0, 0);
	assert_int_equal(rig_offset(r), -38 * NS_PER_SEC);
}

static void a_withdrawn_leap_is_not_made(void **state)
{
	struct rig *r = utc_clock(SOFTWARE, -HOUR);

	(void)state;
	announce(r, TAI | TIME_LEAP_61, 37);
	rig_sync(r, 0);
	assert_int_equal(r->kernel_leap, 1);
	announce(r, TAI, 37);
	rig_sync(r, 0);
	assert_int_equal(r->kernel_leap, 0);
	assert_int_equal(r->instance.current.offset.ns, 0);
}

static void a_flag_before_six_is_from_last_night(void **state)
{
	struct rig *r = utc_clock(SOFTWARE, 6 * HOUR - 2);

	(void)state;
	announce(r, TAI | TIME_LEAP_61, 37);
	rig_sync(r, 0);
	assert_int_equal(r->kernel_leap, 0);
	assert_int_equal(r->instance.current.offset.ns, NS_PER_SEC);
	rig_sync(r, 0);
	assert_int_equal(r->kernel_leap, 1);
}

static void an_unset_clock_goes_by_the_masters_time_of_day(void **state)
{
	/* It reads 01:00 in 1970, at noon on the leap day. */
	struct rig *r = RIG(SOFTWARE, .offset = (HOUR - RIG_NOON) * NS_PER_SEC);

	(void)state;
	announce(r, TAI | TIME_LEAP_61, 37);
	assert_int_equal(rig_run(r, 17).state, SERVO_JUMP);
	assert_int_equal(r->kernel_leap, 0);
	assert_int_equal(rig_offset(r), -37 * NS_PER_SEC);
	rig_sync(r, 0);
	assert_int_equal(r->kernel_leap, 1);
}

static void exporters_pass_the_leap_on(void **state)
{
	struct rig *r = utc_clock(SOFTWARE "clock_servo ntpshm", -3);

	(void)state;
	announce(r, TAI | TRUSTED | TIME_LEAP_59, 37);
	rig_sync(r, 0);
	assert_int_equal(r->exported.leap, -1);
	assert_int_equal(r->exported.offset.ns, 0);
	rig_run(r, 3);
	assert_int_equal(r->exported.leap, 0);
}

static void a_phc_leaps_only_if_its_master_keeps_utc(void **state)
{
	struct rig *r = RIG("", .start = RIG_MIDNIGHT - 2);

	(void)state;
	announce(r, TAI | TIME_LEAP_61, 37);
	assert_true(rig_sync(r, 0).used);
	r = RIG("", .start = RIG_MIDNIGHT - 2);
	announce(r, TIME_LEAP_61, 37);
	assert_false(rig_sync(r, 0).used);
}

struct grandmaster_row {
	const char *options;
	int flags;
	int64_t ahead_of_utc;
	int offset_after;
};

static void ends_its_leap(void **state)
{
	const struct grandmaster_row *row = *state;
	struct rig *r = RIG(row->options,
			    .start = RIG_MIDNIGHT + row->ahead_of_utc - 1);
	struct instance *instance = &r->instance;

	instance->own_time.flags = (uint8_t)row->flags;
	instance->time = instance->own_time;
	discipline_grandmaster_tick(r->discipline);
	assert_int_equal(instance->time.flags, row->flags);
	for (int i = 0; i < 2; i++) {
		rig_wait(r, 2 * NS_PER_SEC);
		discipline_grandmaster_tick(r->discipline);
		assert_int_equal(instance->time.flags, row->flags & TAI);
		assert_int_equal(instance->own_time.flags, row->flags & TAI);
		assert_int_equal(instance->time.utc_offset, row->offset_after);
		assert_int_equal(instance->own_time.utc_offset,
				 row->offset_after);
	}
	assert_true(
		rig_logged(r, "6 updating time properties to no leap second"));
}

#define ADDS(...) ROW_OF(adds, struct scale_row, __VA_ARGS__)
#define ADOPTS(...) ROW_OF(adopts, struct adoption_row, __VA_ARGS__)
#define KERNEL(...) ROW_OF(kernel_leaps, struct leap_row, __VA_ARGS__)
#define SERVO(...) ROW_OF(servo_leaps, struct leap_row, __VA_ARGS__)
#define ENDS(...) ROW_OF(ends_its_leap, struct grandmaster_row, __VA_ARGS__)
#define LINREG SOFTWARE "clock_servo linreg\n"
#define VORTEX "4 running in a temporal vortex\n"

int main(void)
{
	const struct CMUnitTest tests[] = {
		ADDS("the system clock stays in UTC", SOFTWARE, TAI, 37),
		ADDS("an arbitrary time scale is taken as it is", SOFTWARE, 0,
		     0),
		ADDS("a PHC keeps TAI", "", TAI, 0),
		ADDS("free running converts too", SOFTWARE "free_running 1",
		     TAI, 37),
		ADOPTS("a larger UTC offset is adopted", TAI, 38, 38, 0,
		       "6 updating UTC offset to 38\n"),
		ADOPTS("a smaller one is not", TAI | TIME_TRACEABLE, 36, 37, 0,
		       VORTEX),
		ADOPTS("a valid and traceable one is, and the kernel is told",
		       TAI | TRUSTED, 36, 36, 36,
		       VORTEX "6 updating UTC offset to 36\n"),
		ADOPTS("another time scale is warned of at decisions only", 0,
		       37, 37, 0, "4 foreign master not using PTP timescale\n"),
		KERNEL("the kernel inserts a second", SOFTWARE, 1, 1000),
		KERNEL("the kernel deletes a second", SOFTWARE, -1, -1000),
		KERNEL("a master may end the leap early", SOFTWARE, 1, -3000),
		KERNEL("a master may end the leap late", SOFTWARE, -1, 4000),
		KERNEL("linreg is not upset by an insertion", LINREG, 1, 3000),
		KERNEL("linreg is not upset by a deletion", LINREG, -1, -3000),
		CASE(the_leap_is_logged),
		SERVO("with kernel_leap 0, linreg slews an insertion",
		      LINREG "kernel_leap 0", 1, 0),
		SERVO("with kernel_leap 0, linreg slews a deletion",
		      LINREG "kernel_leap 0", -1, 0),
		CASE(a_leap_passes_while_the_master_is_away),
		CASE(the_kernel_is_armed_again_after_a_step),
		CASE(pi_does_not_take_a_leap_for_drift),
		CASE(a_withdrawn_leap_is_not_made),
		CASE(a_flag_before_six_is_from_last_night),
		CASE(an_unset_clock_goes_by_the_masters_time_of_day),
		CASE(exporters_pass_the_leap_on),
		CASE(a_phc_leaps_only_if_its_master_keeps_utc),
		ENDS("a grandmaster in TAI ends its leap at midnight UTC", "",
		     TAI | TIME_LEAP_61, 37, 38),
		ENDS("a grandmaster in UTC ends its leap at midnight", SOFTWARE,
		     TIME_LEAP_59, 0, 36),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
