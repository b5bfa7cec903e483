#include "tests/unit/fault_rig.h"

#include <stdio.h>
#include <string.h>

#define PORTS "[a]\n[b]\nptpsec_redundant 1\n"
#define FIRST_STRANGER UINT64_C(0x0a0000fffe000000)
#define LOG_SHOWN 4000

struct fault_rig fault_rig_of(uint64_t seed, const char *master_options,
			      const char *slave_options)
{
	struct fault_rig r = { .sim = sim_create(seed) };

	r.master = sim_add_nodef(r.sim, PORTS "[global]\npriority1 100\n%s\n",
				 master_options);
	r.slave = sim_add_nodef(r.sim, PORTS "[global]\nslaveOnly 1\n%s\n",
				slave_options);
	assert_non_null(r.master);
	assert_non_null(r.slave);
	for (int path = 0; path < PATHS; path++)
		r.links[path] = sim_connect(r.master, path, r.slave, path);
	return r;
}

struct fault_rig fault_rig_create(const char *options)
{
	return fault_rig_of(1, options, options);
}

static void assert_protected(struct fault_rig *r)
{
	assert_on(r->slave, sim_peak_error(r->slave, r->master, 5) < LOCKED);
	assert_on(r->slave, sim_port(r->slave, 0)->state == PORT_SLAVE);
	assert_on(r->slave, sim_status(r->slave).state == PTPSEC_SECURE);
	assert_on(r->slave, sim_status(r->slave).attacks_detected == 0);
}

void fault_rig_settle(struct fault_rig *r)
{
	sim_run(r->sim, 85);
	assert_protected(r);
	sim_log_clear(r->master);
	sim_log_clear(r->slave);
}

struct fault_rig fault_rig_settled(const char *options)
{
	struct fault_rig r = fault_rig_create(options);

	fault_rig_settle(&r);
	return r;
}

void fault_rig_finish(struct fault_rig *r)
{
	assert_protected(r);
	sim_destroy(r->sim);
}

struct msg stranger_message(enum msg_type type, unsigned int stranger,
			    uint16_t sequence)
{
	struct msg m = {
		.type = type,
		.source = { FIRST_STRANGER + stranger, 1 },
		.sequence = sequence,
		.peer = ANY_PORT,
		.meas.version = MEAS_VERSION,
	};

	m.announce = (struct announce_body){
		.priority1 = 200,
		.quality = { 248, 0xfe, 0xffff },
		.priority2 = 128,
		.grandmaster = m.source.clock,
	};
	return m;
}

void fail_with_log(struct sim_node *n, const char *condition, const char *file,
		   int line)
{
	const char *log = sim_log_text(n);
	size_t length = strlen(log);

	fputs(log + length - MIN(length, LOG_SHOWN), stderr);
	_assert_true(false, condition, file, line);
}
