/*
 * Plays many slaves of one master, at a round a second each.
 *
 * It never waits on a socket: over veth, waking it would be charged to the
 * master. The kernel's stamps tell when the answers came.
 */
#include <arpa/inet.h>
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>

#include "base/rng.h"
#include "base/util.h"
#include "bench/load/crowd.h"
#include "bench/load/wire.h"
#include "bench/number.h"
#include "os/timespec.h"

#define USAGE                                                                  \
	"usage: bench-load SLAVES BURST MASTER [MASTER_ON_REDUNDANT_PATH]\n"   \
	"BURST slaves ask at once, evenly over the second. With 0, they ask\n" \
	"as real slaves do, each at a random time soon after the Sync.\n"      \
	"Each line of input is a number of rounds to play and report on."

#define MOST_SLAVES 100000
#define MOST_ROUNDS 600
#define MOST_PROBES 3000

/* As ptp/rounds.c spreads its slaves. */
#define SPREAD_PER_SLAVE (250 * NS_PER_US)
#define WIDEST_SPREAD (NS_PER_SEC / 4)

/* A slave's Meas_Fup has to wait for its own card's TX timestamp. */
#define FOLLOW_UP_AFTER (50 * NS_PER_US)

/* Bursts wait for a master that has stalled, or it would get one huge one. */
#define MOST_OPEN_BURSTS 3

#define DRAIN_EVERY span_ms(1)
#define PROBE_EVERY span_ms(10)
#define STALL span_ms(1)

/* At @after into the round, slaves from @first on ask, or follow up. */
struct step {
	int64_t after;
	int first;
	bool follows_up;
};

struct load {
	struct crowd crowd;
	struct wire wire;
	struct in_addr master[2];
	int burst;
	struct step *steps;
	struct rng rng;
};

static void sleep_until(struct instant time)
{
	struct timespec until = timespec_of(time.ns);

	if (instant_before(monotonic_now(), time))
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
}

static void pause_and_drain(struct load *l, struct span pause)
{
	sleep_until(instant_add(monotonic_now(), pause));
	wire_drain(&l->wire, crowd_receive, &l->crowd);
}

static void send_all(struct load *l, int first, int count, enum msg_type type)
{
	struct msg messages[WIRE_BATCH];

	for (int i = 0; i < count; i++)
		messages[i] = crowd_request(&l->crowd, first + i, type);
	wire_send(&l->wire, messages, count, l->master[msg_is_meas(type)]);
}

static void find_master(struct load *l)
{
	for (int probes = 0; !l->crowd.master; probes++) {
		if (probes == MOST_PROBES)
			errx(EXIT_FAILURE, "%s answers no Delay_Req",
			     inet_ntoa(l->master[0]));
		send_all(l, 0, 1, MSG_DELAY_REQ);
		pause_and_drain(l, PROBE_EVERY);
	}
}

static int by_time(const void *a, const void *b)
{
	int64_t later = ((const struct step *)a)->after -
			((const struct step *)b)->after;

	return (later > 0) - (later < 0);
}

/* Returns the number of steps. */
static int plan_round(struct load *l)
{
	int slaves = l->crowd.count;
	int64_t spread = MIN(slaves * SPREAD_PER_SLAVE, WIDEST_SPREAD);
	int count = 0;

	for (int first = 0; first < slaves; first += MAX(l->burst, 1)) {
		int64_t after = l->burst
					? first * NS_PER_SEC / slaves
					: (int64_t)(rng_next(&l->rng) % spread);

		l->steps[count++] = (struct step){ after, first, false };
		if (l->crowd.is_protected)
			l->steps[count++] =
				(struct step){ after + FOLLOW_UP_AFTER, first,
					       true };
	}
	qsort(l->steps, count, sizeof(*l->steps), by_time);
	return count;
}

static void take_step(struct load *l, const struct step *step)
{
	int count = CLAMP(l->burst, 1, l->crowd.count - step->first);

	if (step->follows_up) {
		send_all(l, step->first, count, MSG_MEAS_FUP);
		return;
	}
	for (int i = 0; i < count; i++)
		crowd_launch(&l->crowd, step->first + i, realtime_now());
	send_all(l, step->first, count, MSG_DELAY_REQ);
	if (l->crowd.is_protected)
		send_all(l, step->first, count, MSG_MEAS);
}

/* False if more than @most_open rounds stay unanswered. */
static bool await_answers(struct load *l, int most_open)
{
	struct instant give_up =
		instant_add(monotonic_now(), CROWD_MOST_PATIENCE);

	wire_drain(&l->wire, crowd_receive, &l->crowd);
	while (l->crowd.open_rounds > most_open &&
	       instant_before(monotonic_now(), give_up))
		pause_and_drain(l, DRAIN_EVERY);
	return l->crowd.open_rounds <= most_open;
}

static void play_round(struct load *l)
{
	int count = plan_round(l);
	struct instant start = monotonic_now();
	struct instant drained = start;

	for (int i = 0; i < count; i++) {
		struct span after = span_ns(l->steps[i].after);
		struct instant now;

		sleep_until(instant_add(start, after));
		if (l->burst && !l->steps[i].follows_up &&
		    !await_answers(l, MOST_OPEN_BURSTS * l->burst))
			break;
		now = monotonic_now();
		/* A stall of our own must not become a burst either. */
		if (instant_diff(now, start).ns > after.ns + STALL.ns)
			start = instant_sub(now, after);
		if (instant_diff(now, drained).ns > DRAIN_EVERY.ns) {
			wire_drain(&l->wire, crowd_receive, &l->crowd);
			drained = now;
		}
		take_step(l, &l->steps[i]);
	}
	await_answers(l, 0);
	crowd_next_round(&l->crowd);
}

static void play(struct load *l, int rounds)
{
	const struct tally *tally = &l->crowd.tally;

	l->crowd.tally = (struct tally){ 0 };
	while (rounds--) {
		struct instant end = instant_add(monotonic_now(), span_sec(1));

		play_round(l);
		if (rounds)
			sleep_until(end);
	}
	printf("asked %ld complete %ld prompt %ld\n", tally->asked,
	       tally->complete, tally->prompt);
}

static void set_up(struct load *l, int argc, char **argv)
{
	const int first_address = 3;
	int paths = argc - first_address;

	if (paths < 1 || paths > (int)ARRAY_SIZE(l->master))
		errx(EXIT_FAILURE, "wrong number of arguments\n%s", USAGE);
	l->crowd.count = number_of(argv[1], 1, MOST_SLAVES);
	l->crowd.is_protected = paths > 1;
	l->burst = number_of(argv[2], 0, WIRE_BATCH);
	for (int i = 0; i < paths; i++) {
		if (!inet_aton(argv[first_address + i], &l->master[i]))
			errx(EXIT_FAILURE, "'%s' is not an IPv4 address",
			     argv[first_address + i]);
	}
	l->crowd.slaves = calloc(l->crowd.count, sizeof(*l->crowd.slaves));
	l->steps = calloc(l->crowd.count, paths * sizeof(*l->steps));
	if (!l->crowd.slaves || !l->steps)
		errx(EXIT_FAILURE, "out of memory");
	l->wire = wire_open();
}

int main(int argc, char **argv)
{
	struct load load = { 0 };
	char line[32];

	set_up(&load, argc, argv);
	prctl(PR_SET_TIMERSLACK, 1);
	setlinebuf(stdout);
	find_master(&load);
	puts("ready");
	while (fgets(line, sizeof(line), stdin)) {
		line[strcspn(line, "\n")] = '\0';
		play(&load, number_of(line, 1, MOST_ROUNDS));
	}
	free(load.crowd.slaves);
	free(load.steps);
	return EXIT_SUCCESS;
}
