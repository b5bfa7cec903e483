#include "os/linux_host.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

#include "base/rng.h"
#include "os/clocks.h"
#include "os/exporter.h"
#include "os/netlink.h"
#include "os/phc.h"
#include "os/stamping.h"
#include "os/subnet_check.h"
#include "os/system_clock.h"
#include "os/timespec.h"

static struct host_port *port_of(void *host, int port)
{
	return &((struct linux_host *)host)->ports[port];
}

static struct clocks *clocks_of(void *host)
{
	return ((struct linux_host *)host)->clocks;
}

static struct instant now(void *host)
{
	(void)host;
	return monotonic_now();
}

/* At boot this may wait for the kernel's entropy, as a nonce must. */
static uint64_t random_number(void *host)
{
	struct linux_host *h = host;
	uint64_t number;

	if (getrandom(&number, sizeof(number), 0) == sizeof(number))
		return number;
	log_warning(h->log, "no random numbers (%s): nonces can be guessed",
		    strerror(errno));
	return rng_mix(realtime_now().ns) ^ monotonic_now().ns;
}

static int describe(void *host, int port, struct interface *out)
{
	return host_port_describe(port_of(host, port), out);
}

static int open_port(void *host, int port)
{
	((struct linux_host *)host)->sockets_changed = true;
	return host_port_open(port_of(host, port));
}

static void close_port(void *host, int port)
{
	((struct linux_host *)host)->sockets_changed = true;
	host_port_close(port_of(host, port));
}

static int send_packet(void *host, int port, const struct outgoing *packet)
{
	return host_port_send(port_of(host, port), packet);
}

static bool is_stamping(void *host, int port)
{
	return host_port_is_stamping(port_of(host, port));
}

static int send_local(void *host, int socket, const struct local_address *to,
		      const uint8_t *bytes, size_t length)
{
	struct linux_host *h = host;

	return local_socket_send(&h->local.at[socket], to, bytes, length);
}

static int read_clock(void *host, int clock, struct instant *out)
{
	return clocks_read(clocks_of(host), clock, out);
}

static int compare_clocks(void *host, int a, int b, struct cross_timestamp *out)
{
	return clocks_compare(clocks_of(host), a, b, out);
}

static int acquire_clock(void *host, int clock, struct clock_abilities *out)
{
	return clocks_acquire(clocks_of(host), clock, out);
}

static int get_frequency(void *host, int clock, double *ppb)
{
	return clocks_get_frequency(clocks_of(host), clock, ppb);
}

static int set_frequency(void *host, int clock, double ppb)
{
	return clocks_set_frequency(clocks_of(host), clock, ppb);
}

static int step(void *host, int clock, struct span amount)
{
	return clocks_step(clocks_of(host), clock, amount);
}

static int shift_phase(void *host, int clock, struct span amount)
{
	return clocks_shift_phase(clocks_of(host), clock, amount);
}

static void complain_if(struct linux_host *h, int error, const char *what)
{
	if (error && log_limit_allows(&h->complaints, monotonic_now()))
		log_error(h->log, "cannot set the system clock's %s: %s", what,
			  strerror(-error));
}

static void mark_synchronized(void *host)
{
	struct linux_host *h = host;

	complain_if(h, system_clock_mark_synchronized(h->armed_leap), "status");
}

static void arm_leap(void *host, int leap)
{
	struct linux_host *h = host;

	h->armed_leap = leap;
	complain_if(h, system_clock_arm_leap(leap), "leap second");
}

static void set_tai_offset(void *host, int seconds)
{
	complain_if(host, system_clock_set_tai_offset(seconds), "TAI offset");
}

static void export_sample(void *host, const struct exported_sample *sample)
{
	exporter_send(((struct linux_host *)host)->exporter, sample);
}

static const struct host_ops linux_ops = {
	.now = now,
	.random = random_number,
	.describe = describe,
	.open = open_port,
	.close = close_port,
	.send = send_packet,
	.is_stamping = is_stamping,
	.send_local = send_local,
	.read_clock = read_clock,
	.compare_clocks = compare_clocks,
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

/* A failover may come when we no longer have the right to open a clock. */
static void prepare_members(struct linux_host *h, int bond)
{
	struct if_nameindex *all = if_nameindex();
	struct link_message link;

	if (!all)
		return;
	for (int i = 0; all[i].if_name; i++) {
		int phc = NO_PHC;

		if (netlink_query((int)all[i].if_index, &link) &&
		    link.master == bond)
			phc = stamping_phc(link.name);
		if (phc != NO_PHC)
			clocks_prepare(h->clocks, phc);
	}
	if_freenameindex(all);
}

static bool prepare_port(struct linux_host *h, struct host_port *p)
{
	struct interface interface;
	int error;

	if (!host_port_is_usable(p) || host_port_describe(p, &interface))
		return false;
	if (p->stack.bond && stamping_uses_phc(p->config))
		prepare_members(h, p->stack.bond);
	error = clocks_prepare(h->clocks, interface.clock);
	/* Any other clock is needed only if it is steered, which tells. */
	if (!error || !config_int(p->config, p->number, OPT_PTPSEC_REDUNDANT) ||
	    config_int(p->config, GLOBAL, OPT_PTPSEC_PHC_SYNC) ==
		    PHC_SYNC_EXTERNAL)
		return true;
	phc_explain(interface.clock, error, h->log);
	return false;
}

static bool prepare(struct linux_host *h, const struct config *config)
{
	bool ready = true;

	/* First, so that no change slips through after we have looked. */
	h->netlink = netlink_subscribe();
	if (h->netlink < 0)
		log_warning(h->log,
			    "cannot open netlink (%s): changes of links will "
			    "go unnoticed",
			    strerror(-h->netlink));
	for (int i = 0; i < h->port_count; i++) {
		host_port_init(&h->ports[i], config, i, h->log);
		h->ports[i].hears_link_news = h->netlink >= 0;
		ready &= prepare_port(h, &h->ports[i]);
	}
	if (!ready)
		return false;
	subnet_check(config, h->log);
	h->exporter = exporter_create(config, h->log);
	return h->exporter;
}

struct linux_host *linux_host_create(const struct config *config,
				     const struct log *log)
{
	int count = config_port_count(config);
	struct linux_host *h =
		calloc(1, sizeof(*h) + count * sizeof(*h->ports));

	if (h)
		h->clocks = clocks_create(log);
	if (!h || !h->clocks) {
		log_error(log, "out of memory");
		free(h);
		return NULL;
	}
	h->host = (struct host){ &linux_ops, h };
	h->log = log;
	h->port_count = count;
	if (prepare(h, config) &&
	    management_sockets_open(&h->local, config, log))
		return h;
	linux_host_destroy(h);
	return NULL;
}

void linux_host_destroy(struct linux_host *h)
{
	if (!h)
		return;
	for (int i = 0; i < h->port_count; i++)
		host_port_close(&h->ports[i]);
	management_sockets_close(&h->local);
	exporter_destroy(h->exporter);
	clocks_destroy(h->clocks);
	if (h->netlink >= 0)
		close(h->netlink);
	free(h);
}
