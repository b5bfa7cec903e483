/* ptpsec-search: breeds attack strategies, to break the defence's promises. */
#include <getopt.h>
#include <math.h>
#include <stdlib.h>

#include "os/file.h"
#include "tools/sim/quantity.h"
#include "tools/sim/search_bout.h"

#define EXIT_BROKEN 1
#define EXIT_ERROR 2

#define ELITE 8
/* Breeding starts afresh after so many runs, or it would stay on one hill. */
#define RUNS_PER_EPOCH 600

static const char usage[] =
	"usage: ptpsec-search [--seed N] [--runs N] [--detect]\n"
	"       ptpsec-search [--trace] [--detect] STRATEGY...\n"
	"Searches for delay attacks that move the clock by more than 1 us "
	"while\n"
	"a path is untouched, or beyond its bound; or plays saved strategies.\n"
	"--detect runs the victim without mitigation.\n"
	"Exit status: 0, 1 if an attack succeeded, 2 on an error.\n";

struct job {
	double seed;
	double runs;
	enum method method;
	bool trace;
};

/* The strategies that came closest to breaking one promise. */
struct herd {
	bool spares_a_path;
	struct strategy members[ELITE];
	double scores[ELITE];
	unsigned int count;
};

static void complain(void *context, enum log_level level, const char *text)
{
	(void)context;
	(void)level;
	fprintf(stderr, "ptpsec-search: %s\n", text);
}

static const struct log errors = { LEVEL_WARNING, complain, NULL };

static struct strategy breed(const struct herd *h, struct rng *rng)
{
	struct strategy s;

	if (h->count < ELITE || rng_uniform(rng) < 0.4)
		return strategy_invent(rng, h->spares_a_path);
	s = h->members[rng_next(rng) % ELITE];
	strategy_mutate(&s, rng);
	return s;
}

static void admit(struct herd *h, const struct strategy *s, double score)
{
	unsigned int place = 0;

	for (unsigned int i = 1; i < h->count; i++)
		if (h->scores[i] < h->scores[place])
			place = i;
	if (h->count < ELITE)
		place = h->count++;
	else if (score <= h->scores[place])
		return;
	h->members[place] = *s;
	h->scores[place] = score;
}

static bool adopt_if_it_wins(struct strategy *s, struct bout *b,
			     const struct strategy *simpler, enum method method)
{
	struct bout bout = bout_play(simpler, method, false);

	if (!bout_breaks_a_promise(&bout, simpler))
		return false;
	*s = *simpler;
	*b = bout;
	return true;
}

/* Leaves out each move and feature that the attack can do without. */
static void simplify(struct strategy *s, struct bout *b, enum method method)
{
	for (unsigned int i = s->move_count; i-- > 0 && s->move_count > 1;) {
		struct strategy simpler = *s;

		strategy_remove_move(&simpler, i);
		adopt_if_it_wins(s, b, &simpler, method);
	}
	for (enum feature f = 0; f < FEATURES; f++) {
		struct strategy simpler = *s;

		simpler.features &= ~(1U << f);
		if (strategy_has(s, f))
			adopt_if_it_wins(s, b, &simpler, method);
	}
}

static void report(const char *name, const struct bout *b)
{
	printf("# %s: error %.0f ns at %.0f s, %.0f ns inside the bound at "
	       "%.0f s\n",
	       name, b->peak, b->peak_at, b->slack, b->slack_at);
}

static int search(const struct job *job)
{
	struct herd herds[] = { { .spares_a_path = true }, { 0 } };
	struct rng rng = { rng_mix((uint64_t)job->seed) };
	unsigned long broken = 0;
	double quiet_peak = 0, busy_peak = 0, slack = INFINITY;

	for (unsigned long run = 0; run < (unsigned long)job->runs; run++) {
		struct herd *h = &herds[run % ARRAY_SIZE(herds)];
		struct strategy s;
		struct bout b;

		if (run % RUNS_PER_EPOCH == 0)
			herds[0].count = herds[1].count = 0;
		s = breed(h, &rng);
		b = bout_play(&s, job->method, false);
		if (h->spares_a_path && strategy_has(&s, FEATURE_BUSY))
			busy_peak = MAX(busy_peak, b.peak);
		else if (h->spares_a_path)
			quiet_peak = MAX(quiet_peak, b.peak);
		slack = MIN(slack, b.slack);
		if (!bout_breaks_a_promise(&b, &s)) {
			admit(h, &s,
			      h->spares_a_path
				      ? b.peak / bout_promised_error(&s)
				      : -b.slack);
			continue;
		}
		broken++;
		simplify(&s, &b, job->method);
		report("found", &b);
		strategy_print(&s, stdout);
		fflush(stdout);
	}
	printf("# %.0f strategies, %lu succeeded; at worst %.0f ns with a path "
	       "untouched (%.0f ns if busy), and %.0f ns inside the bound\n",
	       job->runs, broken, quiet_peak, busy_peak, slack);
	return broken ? EXIT_BROKEN : EXIT_SUCCESS;
}

static int replay(const struct job *job, const char *path)
{
	struct strategy s;
	struct file file;
	struct bout b;
	bool parsed;

	if (!file_read(path, SCENARIO_SIZE_LIMIT, &errors, &file))
		return EXIT_ERROR;
	parsed = strategy_parse(file.bytes, path, &errors, &s);
	file_release(&file);
	if (!parsed)
		return EXIT_ERROR;
	b = bout_play(&s, job->method, job->trace);
	report(path, &b);
	return bout_breaks_a_promise(&b, &s) ? EXIT_BROKEN : EXIT_SUCCESS;
}

static bool read_count(const char *name, double *out)
{
	if (quantity_parse(optarg, WHOLE_NUMBER, out) && *out >= 1 &&
	    *out <= UINT32_MAX)
		return true;
	log_error(&errors, "%s needs a whole number from 1 to %u, not '%s'",
		  name, UINT32_MAX, optarg);
	return false;
}

static bool read_options(int argc, char **argv, struct job *job)
{
	static const struct option options[] = {
		{ "seed", required_argument, NULL, 's' },
		{ "runs", required_argument, NULL, 'r' },
		{ "detect", no_argument, NULL, 'd' },
		{ "trace", no_argument, NULL, 't' },
		{ 0 },
	};
	bool valid = true;
	int option;

	while (valid &&
	       (option = getopt_long(argc, argv, "", options, NULL)) >= 0) {
		if (option == 's')
			valid = read_count("--seed", &job->seed);
		else if (option == 'r')
			valid = read_count("--runs", &job->runs);
		else if (option == 'd')
			job->method = METHOD_DETECT;
		else if (option == 't')
			job->trace = true;
		else
			valid = false;
	}
	return valid;
}

int main(int argc, char **argv)
{
	struct job job = { .seed = 1, .runs = 200, .method = METHOD_PTPSEC };
	int status = EXIT_SUCCESS;

	if (!read_options(argc, argv, &job)) {
		fputs(usage, stderr);
		return EXIT_ERROR;
	}
	if (optind == argc)
		return search(&job);
	for (int i = optind; i < argc; i++) {
		int result = replay(&job, argv[i]);

		status = MAX(status, result);
	}
	return status;
}
