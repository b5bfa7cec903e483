#include "tools/sim/testbed.h"

#include <math.h>
#include <stdio.h>

#include "ptp/management/envelope.h"

#define SECONDS_PER_DAY 86400
/* The cards of a hardware switch know only the standard's event messages. */
#define STANDARD_EVENT_TYPES (SIM_TYPE(MSG_MEAS) - 1)

static const char *const role_options[ROLES] = {
	[MASTER] = "priority1 100\n",
	[SLAVE] = "slaveOnly 1\n",
};

static const char *const method_options[METHODS][ROLES] = {
	[METHOD_PLAIN] = { "ptpsec_mode off\n", "ptpsec_mode off\n" },
	[METHOD_PAPER] = { "", "ptpsec_mode detect\nfree_running 1\n"
			       "sanity_freq_limit 0\n" },
	[METHOD_PTPSEC] = { "", "" },
	[METHOD_DETECT] = { "", "ptpsec_mode detect\n" },
};

static const char *port_options(const struct testbed *t, enum role role,
				int path)
{
	if (path == 0)
		return "";
	if (t->method == METHOD_PAPER ||
	    t->scenario->paths[path].exchange == EXCHANGE_MEAS)
		return "ptpsec_redundant 1\n";
	return role == SLAVE ? "ptpsec_redundant 1\nptpsec_exchange standard\n"
			     : "";
}

static void equip(const struct testbed *t, struct sim_node *n,
		  const struct scenario_node *model)
{
	int clock = sim_main_clock(n);
	struct sim_crystal *crystal = sim_crystal(n, clock);

	if (!isnan(model->offset))
		sim_set_clock_offset(n, clock, model->offset);
	if (!isnan(model->crystal.frequency))
		crystal->frequency = model->crystal.frequency;
	crystal->wander = model->crystal.wander;
	crystal->drift = model->crystal.drift;
	sim_machine(n)->cross_noise = model->cross_noise;
	sim_machine(n)->cross_bias = model->cross_bias;
	sim_machine(n)->step_shortfall = model->step_shortfall;
	for (int port = 0; port < t->path_count; port++) {
		sim_card(n, port)->resolution = llround(model->resolution);
		if (!model->separate_cards || t->method == METHOD_PAPER)
			sim_interface(n, port)->clock = clock;
	}
}

static struct sim_node *add_node(const struct testbed *t, enum role role)
{
	const struct scenario_node *model = &t->scenario->nodes[role];
	bool alone = t->path_count == 1 && t->method == METHOD_PTPSEC;
	char ports[MAX_PATHS * 64];
	struct sim_node *n;
	size_t used = 0;

	for (int path = 0; path < t->path_count; path++)
		used += snprintf(ports + used, sizeof(ports) - used,
				 "[path%d]\n%s", path,
				 port_options(t, role, path));
	n = sim_add_nodef(
		t->sim, "[global]\n%s%s%s%s%s", role_options[role],
		alone && role == SLAVE ? "ptpsec_mode mitigate\n" : "",
		model->options, method_options[t->method][role], ports);
	if (n)
		equip(t, n, model);
	return n;
}

/* The master's port goes first, since that says which way is down. */
static void plug_in(const struct testbed *t, int path)
{
	sim_attach(t->links[path], t->nodes[MASTER], path);
	sim_attach(t->links[path], t->nodes[SLAVE], path);
}

static void add_path(struct testbed *t, int path)
{
	const struct scenario *s = t->scenario;
	struct sim_link *l = sim_add_segment(t->sim);

	t->links[path] = l;
	plug_in(t, path);
	*sim_wire(l) = s->paths[path].wire;
	if (s->paths[path].transparent)
		sim_wire(l)->corrected_types = STANDARD_EVENT_TYPES;
	for (size_t i = 0; i < s->attack_count; i++) {
		struct sim_attack script = s->attacks[i].script;

		script.hits = &t->hits[i];
		if (s->attacks[i].path == ALL_PATHS ||
		    s->attacks[i].path == path)
			sim_add_attack(l, &script);
	}
}

/* As an operator does with pmc: SET GRANDMASTER_SETTINGS_NP. */
static void announce_leap(const struct testbed *t)
{
	const struct instance *master = sim_data_sets(t->nodes[MASTER]);
	struct management_data data = { .own = master->own,
					.own_time = master->own_time };
	uint8_t tlv[ENVELOPE_CAPACITY];
	struct writer w = writer_of(tlv, sizeof(tlv));
	uint8_t bytes[MSG_MAX_LENGTH];
	struct msg m = {
		.type = MSG_MANAGEMENT,
		.domain = master->own.domain,
		.transport_specific =
			config_int(master->config, 0, OPT_TRANSPORT_SPECIFIC),
		.peer = ANY_PORT,
		.management.action = ACTION_SET,
		.tlvs = tlv,
	};

	data.own_time.utc_offset = SIM_UTC_OFFSET;
	data.own_time.flags |= TIME_LEAP_61 | TIME_UTC_OFFSET_VALID;
	envelope_put(&w, management_id_find(MID_GRANDMASTER_SETTINGS_NP),
		     &data);
	m.tlvs_length = w.length;
	sim_inject_local(t->nodes[MASTER], LOCAL_READ_WRITE, bytes,
			 msg_encode(&m, bytes, sizeof(bytes)));
}

/* A leap second comes at midnight, so the run starts that long before one. */
static void choose_date(struct testbed *t)
{
	int64_t midnight = SIM_START_UTC - SIM_START_UTC % SECONDS_PER_DAY;

	for (size_t i = 0; i < t->scenario->event_count; i++) {
		if (!t->scenario->events[i].leap_second)
			continue;
		t->leap_at = floor(t->scenario->events[i].at);
		sim_set_date(t->sim, midnight - (int64_t)t->leap_at);
	}
}

static bool start(struct sim_node *n)
{
	if (sim_start(n))
		return true;
	fputs(sim_log_text(n), stderr);
	return false;
}

static bool build(struct testbed *t)
{
	choose_date(t);
	for (int role = 0; role < ROLES; role++) {
		t->nodes[role] = add_node(t, role);
		if (!t->nodes[role])
			return false;
	}
	for (int path = 0; path < t->path_count; path++)
		add_path(t, path);
	if (!start(t->nodes[MASTER]) || !start(t->nodes[SLAVE]))
		return false;
	t->interval = span_seconds(
		span_log2(sim_port(t->nodes[MASTER], 0)->log_sync_interval));
	if (isfinite(t->leap_at))
		announce_leap(t);
	return true;
}

bool testbed_open(struct testbed *t, const struct scenario *scenario,
		  enum method method, uint64_t seed)
{
	*t = (struct testbed){
		.scenario = scenario,
		.method = method,
		.sim = sim_create(seed),
		.path_count = method == METHOD_PLAIN ? 1 : scenario->path_count,
		.jumped_at = -INFINITY,
		.leap_at = INFINITY,
	};
	if (build(t))
		return true;
	testbed_close(t);
	return false;
}

void testbed_close(struct testbed *t)
{
	sim_destroy(t->sim);
	t->sim = NULL;
}

static void replace_master(struct testbed *t, double offset)
{
	struct sim_node *old = t->nodes[MASTER];
	int clock = sim_main_clock(old);

	sim_stop(old);
	t->nodes[MASTER] = add_node(t, MASTER);
	sim_set_clock_offset(t->nodes[MASTER], clock,
			     sim_clock_offset(old, clock) + offset);
	for (int path = 0; path < t->path_count; path++) {
		sim_detach(old, path);
		plug_in(t, path);
	}
	start(t->nodes[MASTER]);
}

static void happen_on_path(struct testbed *t, const struct scenario_event *e,
			   int path)
{
	struct sim_node *n = t->nodes[e->node];

	if (!isnan(e->late_stamp)) {
		sim_card(n, path)->delay_stamps = 1;
		sim_card(n, path)->lateness = e->late_stamp;
	}
	if (!isnan(e->reroute))
		sim_wire(t->links[path])->delay = e->reroute;
	if (e->link_up != NOT_GIVEN)
		sim_set_link(t->links[path], e->link_up);
	if (e->reset_card)
		sim_reset_card(n, path);
}

static void happen(struct testbed *t, const struct scenario_event *e)
{
	struct sim_node *n = t->nodes[e->node];
	double error = testbed_error(t);

	for (int path = 0; path < t->path_count; path++)
		if (e->path == ALL_PATHS || e->path == path)
			happen_on_path(t, e, path);
	if (!isnan(e->step))
		sim_step_clock(n, sim_main_clock(n), e->step);
	if (!isnan(e->drift))
		sim_crystal(n, sim_main_clock(n))->drift = e->drift;
	if (e->restart) {
		sim_stop(n);
		start(n);
	}
	if (!isnan(e->stall))
		sim_stall(n, e->stall);
	if (!isnan(e->new_master))
		replace_master(t, e->new_master);
	if (testbed_error(t) != error)
		t->jumped_at = e->at;
}

void testbed_run_until(struct testbed *t, double time)
{
	const struct scenario *s = t->scenario;

	while (t->events_done < s->event_count &&
	       s->events[t->events_done].at <= time) {
		const struct scenario_event *e = &s->events[t->events_done++];

		sim_run_until(t->sim, e->at);
		happen(t, e);
	}
	sim_run_until(t->sim, time);
	for (int role = 0; role < ROLES; role++)
		sim_log_clear(t->nodes[role]);
}

struct span testbed_timescale(const struct testbed *t)
{
	if (sim_main_clock(t->nodes[SLAVE]) != SYSTEM_CLOCK ||
	    sim_main_clock(t->nodes[MASTER]) == SYSTEM_CLOCK)
		return span_ns(0);
	return span_sec(SIM_UTC_OFFSET + (sim_time(t->sim) >= t->leap_at));
}

double testbed_error(const struct testbed *t)
{
	return sim_error(t->nodes[SLAVE], t->nodes[MASTER]) +
	       (double)testbed_timescale(t).ns;
}
