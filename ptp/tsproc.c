#include "ptp/tsproc.h"

static int64_t option(const struct tsproc *t, enum option_id id)
{
	return config_int(t->instance->config, GLOBAL, id);
}

bool tsproc_init(struct tsproc *t, const struct instance *instance)
{
	t->instance = instance;
	t->filter = filter_create(option(t, OPT_DELAY_FILTER),
				  option(t, OPT_DELAY_FILTER_LENGTH));
	if (t->filter)
		tsproc_reset(t);
	return t->filter;
}

void tsproc_release(struct tsproc *t)
{
	filter_destroy(t->filter);
}

void tsproc_reset(struct tsproc *t)
{
	tsproc_forget_times(t);
	filter_reset(t->filter);
	t->filtered = t->raw = span_ns(option(t, OPT_INITIAL_DELAY));
	t->has_delay = t->filtered.ns != 0;
}

void tsproc_forget_times(struct tsproc *t)
{
	t->has_sync = false;
	t->has_delay_req = false;
}

void tsproc_take_sync(struct tsproc *t, const struct transit *sync)
{
	t->sync = *sync;
	t->has_sync = true;
}

static struct span raw_delay(const struct tsproc *t, const struct transit *sync)
{
	/* A free-running clock's ratio is too coarse to help here. */
	double ratio =
		option(t, OPT_FREE_RUNNING) ? 1.0 : t->instance->rate_ratio;
	struct span here = instant_diff(sync->local, t->delay_req.local);
	struct span there = instant_diff(transit_remote(&t->delay_req),
					 transit_remote(sync));

	return span_div(span_add(span_scale(here, ratio), there), 2);
}

bool tsproc_take_delay_req(struct tsproc *t, const struct transit *delay_req)
{
	struct span raw;

	t->delay_req = *delay_req;
	t->has_delay_req = true;
	if (!t->has_sync)
		return false;
	raw = raw_delay(t, &t->sync);
	tsproc_set_delay(t, filter_add(t->filter, raw), raw);
	log_debug(t->instance->log, "delay   filtered %10lld   raw %10lld",
		  (long long)t->filtered.ns, (long long)raw.ns);
	return true;
}

void tsproc_set_delay(struct tsproc *t, struct span filtered, struct span raw)
{
	t->filtered = filtered;
	t->raw = raw;
	t->has_delay = true;
}

struct offset_sample tsproc_sample(const struct tsproc *t,
				   const struct transit *sync)
{
	enum tsproc_mode mode = option(t, OPT_TSPROC_MODE);
	struct span raw = t->has_delay_req ? raw_delay(t, sync) : t->raw;
	bool uses_raw = mode == TSPROC_RAW || mode == TSPROC_RAW_WEIGHT;
	bool weighs = mode == TSPROC_FILTER_WEIGHT || mode == TSPROC_RAW_WEIGHT;
	struct offset_sample sample = {
		.has_offset = t->has_delay,
		.local = sync->local,
		.master = transit_remote(sync),
		.weight = 1.0,
		.delay = uses_raw ? raw : t->filtered,
	};

	sample.offset = span_sub(instant_diff(sample.local, sample.master),
				 sample.delay);
	if (weighs && t->filtered.ns > 0 && raw.ns > t->filtered.ns)
		sample.weight = (double)t->filtered.ns / (double)raw.ns;
	return sample;
}
