#include "tools/sim/outputs.h"

#include <errno.h>
#include <fnmatch.h>
#include <libgen.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/sim/report.h"

static bool is_stdout(const char *path)
{
	return path && !strcmp(path, "-");
}

static bool cannot_write(const char *name, const struct log *log)
{
	log_error(log, "cannot write %s: %s", name, strerror(errno));
	return false;
}

static bool is_same_file(const char *a, const char *b)
{
	struct stat of_a, of_b;

	if (stat(a, &of_a) || stat(b, &of_b))
		return !strcmp(a, b);
	return S_ISREG(of_a.st_mode) && of_a.st_dev == of_b.st_dev &&
	       of_a.st_ino == of_b.st_ino;
}

/* As when the file's name was forgotten in `--svg a.scenario b.scenario`. */
static bool is_scenario(const char *path, const struct catalogue *c)
{
	for (size_t i = 0; i < c->sources.count; i++)
		if (is_same_file(path, c->sources.items[i].name))
			return true;
	for (const struct scenario_source *s = builtin_scenarios; s->name; s++)
		if (!strcmp(path, s->name))
			return true;
	return !fnmatch("*.scenario", path, FNM_CASEFOLD);
}

/* Creates nothing. If false, errno has the cause. */
static bool is_writable(const char *path)
{
	char copy[PATH_MAX];
	struct stat status;

	if (!stat(path, &status)) {
		errno = EISDIR;
		return !S_ISDIR(status.st_mode) && !access(path, W_OK);
	}
	if (errno != ENOENT || !*path)
		return false;
	snprintf(copy, sizeof(copy), "%s", path);
	return !access(dirname(copy), W_OK);
}

static bool check(const struct arguments *a, enum output kind,
		  const struct catalogue *c, const struct log *log)
{
	const char *path = a->outputs[kind];

	for (enum output other = 0; other < kind; other++) {
		if (a->outputs[other] &&
		    is_same_file(path, a->outputs[other])) {
			log_error(log, "two outputs would both go to '%s'",
				  path);
			return false;
		}
	}
	if (is_stdout(path))
		return true;
	if (is_scenario(path, c)) {
		log_error(log,
			  "'%s' is a scenario: name a file to write after "
			  "--svg, --csv or --summary",
			  path);
		return false;
	}
	return is_writable(path) || cannot_write(path, log);
}

bool outputs_check(const struct arguments *a, const struct catalogue *c,
		   const struct log *log)
{
	for (enum output kind = 0; kind < OUTPUTS; kind++)
		if (a->outputs[kind] && !check(a, kind, c, log))
			return false;
	return true;
}

bool outputs_take_stdout(const struct arguments *a)
{
	for (enum output kind = 0; kind < OUTPUTS; kind++)
		if (is_stdout(a->outputs[kind]))
			return true;
	return false;
}

bool output_finish(FILE *out, const char *name, const struct log *log)
{
	bool failed = ferror(out);

	failed |= out == stdout ? fflush(out) : fclose(out);
	return !failed || cannot_write(name, log);
}

static bool write_one(const struct arguments *a, enum output kind,
		      const struct study *studies, size_t count,
		      const struct log *log)
{
	const char *path = a->outputs[kind];
	FILE *out = is_stdout(path) ? stdout : fopen(path, "we");

	if (!out)
		return cannot_write(path, log);
	if (kind == OUTPUT_SUMMARY)
		report_summary_csv(out, studies, count);
	else if (kind == OUTPUT_CSV)
		report_trace_csv(out, studies, count);
	else
		view_draw(a->view, out, studies, count);
	return out == stdout || output_finish(out, path, log);
}

bool outputs_write(const struct arguments *a, const struct study *studies,
		   size_t count, const struct log *log)
{
	bool written = true;

	for (enum output kind = 0; kind < OUTPUTS; kind++)
		if (a->outputs[kind])
			written &= write_one(a, kind, studies, count, log);
	return written;
}
