/*
 * A port's sockets, on the loopback device of a network namespace of its own.
 */
#include <errno.h>
#include <poll.h>
#include <sched.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cmocka.h>

#include "os/batch.h"
#include "os/host_port.h"
#include "os/socket_address.h"
#include "os/stamping.h"

#define FLOOD 6000
#define PATIENCE_MS 5000

struct rig {
	struct config *config;
	struct batch *batch;
	struct sockets sockets;
	struct incoming got[BATCH_SIZE];
};

static void print_log(void *context, enum log_level level, const char *text)
{
	(void)context;
	(void)level;
	print_error("%s\n", text);
}

static const struct log printing = { LEVEL_WARNING, print_log, NULL };

/* Or the programs that we start would lose their capabilities. */
static bool become_root(uid_t outside)
{
	FILE *map = fopen("/proc/self/uid_map", "w");

	if (!map)
		return false;
	fprintf(map, "0 %u 1", outside);
	return !fclose(map);
}

static int enter_own_network(void **state)
{
	struct ifreq up = { .ifr_name = "lo", .ifr_flags = IFF_UP };
	uid_t outside = geteuid();
	int error;
	int fd;

	(void)state;
	if (unshare(CLONE_NEWUSER | CLONE_NEWNET) || !become_root(outside)) {
		perror("this test needs user namespaces");
		return -1;
	}
	fd = socket(AF_INET, SOCK_DGRAM, 0);
	error = ioctl(fd, SIOCSIFFLAGS, &up);
	close(fd);
	return error;
}

static void rig_open(struct rig *r, const char *transport)
{
	struct device lo;
	struct sockets_setup setup = { .port = GLOBAL,
				       .device = &lo,
				       .log = &printing };

	r->config = config_create(&printing);
	r->batch = batch_create();
	assert_true(config_override(r->config, "network_transport", transport));
	assert_true(config_override(r->config, "time_stamping", "software"));
	assert_int_equal(device_find("lo", &lo), 0);
	setup.config = r->config;
	setup.stamps = stamping_request(r->config, NO_PHC);
	assert_int_equal(sockets_open(&r->sockets, &setup), 0);
}

static void rig_close(struct rig *r)
{
	sockets_close(&r->sockets);
	batch_destroy(r->batch);
	config_destroy(r->config);
}

static void await(const struct rig *r, enum socket_role role, short event)
{
	struct pollfd fd = { r->sockets.fd[role], event, 0 };

	assert_int_equal(poll(&fd, 1, PATIENCE_MS), 1);
}

static void a_full_receive_buffer_loses_no_tx_stamp(void **state)
{
	const char *transport = *state;
	static const uint8_t sync[44] = { 0x00, 0x02, [31] = 0x77 };
	struct address self;
	struct outgoing packet = { sync, sizeof(sync), TO_ADDRESS, &self,
				   STAMP_NONE };
	int received = 0;
	int count;
	struct rig r;

	rig_open(&r, transport);
	assert_true(address_parse(
		r.sockets.transport,
		r.sockets.transport == TRANSPORT_UDP4 ? "127.0.0.1" : "::1",
		&self));
	for (int i = 0; i < FLOOD; i++)
		assert_int_equal(sockets_send(&r.sockets, &packet), 0);
	packet.stamping = STAMP_TWO_STEP;
	assert_int_equal(sockets_send(&r.sockets, &packet), 0);

	await(&r, SOCKET_SENDER, POLLERR);
	assert_int_equal(
		batch_read_stamps(r.batch, &r.sockets, SOCKET_SENDER, r.got),
		1);
	assert_true(r.got[0].stamped);
	assert_non_null(
		memmem(r.got[0].bytes, r.got[0].length, sync, sizeof(sync)));

	/* The flood went to the event socket, and did overflow it. */
	assert_int_equal(
		batch_read_packets(r.batch, &r.sockets, SOCKET_SENDER, r.got),
		-EAGAIN);
	while ((count = batch_read_packets(r.batch, &r.sockets, SOCKET_EVENT,
					   r.got)) > 0) {
		assert_true(address_equal(&r.got[0].source, &self));
		received += count;
	}
	assert_in_range(received, BATCH_SIZE + 1, FLOOD - 1);
	rig_close(&r);
}

static int card_of(const char *name)
{
	struct config *config = config_create(&printing);
	struct interface interface;
	struct host_port port;

	assert_true(config_add_port(config, name));
	host_port_init(&port, config, 0, &printing);
	assert_int_equal(host_port_describe(&port, &interface), 0);
	config_destroy(config);
	return interface.card;
}

static void interfaces_on_one_parent_share_its_card(void **state)
{
	(void)state;
	assert_int_equal(
		system("PATH=$PATH:/usr/sbin:/sbin; "
		       "ip link add name eth0 type veth peer name eth1 && "
		       "ip link add name up0 link eth0 type macvlan && "
		       "ip link add name up1 link eth0 type macvlan"),
		0);
	assert_int_equal(card_of("up0"), card_of("eth0"));
	assert_int_equal(card_of("up1"), card_of("eth0"));
	assert_int_not_equal(card_of("eth1"), card_of("eth0"));
}

#define GROUP "\x01\x1b\x19\x00\x00\x00"
#define PEER "\x02\x00\x00\x00\x00\x07"
#define STRANGER "\x02\x00\x00\x00\x00\x09"
#define OURS "\x00\x00\x00\x00\x00\x00"
#define TAG "\x81\x00\x80\x05"
#define PTP "\x88\xf7"

struct frame_row {
	const char *header;
	size_t length;
	bool is_taken;
};

static void inject(const struct rig *r, const char *header, size_t length,
		   uint8_t mark)
{
	struct sockaddr_ll lo = { .sll_family = AF_PACKET,
				  .sll_ifindex = r->sockets.device.index };
	int fd = socket(AF_PACKET, SOCK_RAW, 0);
	uint8_t frame[80] = { 0 };

	memcpy(frame, header, length);
	frame[length] = mark;
	assert_true(sendto(fd, frame, length + 44, 0, (struct sockaddr *)&lo,
			   sizeof(lo)) > 0);
	close(fd);
}

static void sorts_frames(void **state)
{
	const struct frame_row *row = *state;
	struct rig r;

	rig_open(&r, "L2");
	inject(&r, row->header, row->length, 1);
	inject(&r, GROUP PEER PTP, 14, 2);
	do
		await(&r, SOCKET_EVENT, POLLIN);
	while (!batch_read_packets(r.batch, &r.sockets, SOCKET_EVENT, r.got));

	assert_int_equal(r.got[0].bytes[0], row->is_taken ? 1 : 2);
	assert_int_equal(r.got[0].length, 44);
	assert_string_equal(address_format(&r.got[0].source).text,
			    "02:00:00:00:00:07");
	rig_close(&r);
}

#define FRAME(sentence, header, is_taken)                      \
	{                                                      \
		.name = (sentence), .test_func = sorts_frames, \
		.initial_state = &(struct frame_row)           \
		{                                              \
			header, sizeof(header) - 1, is_taken   \
		}                                              \
	}

int main(void)
{
	char udp4[] = "UDPv4", udp6[] = "UDPv6";
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_prestate(
			a_full_receive_buffer_loses_no_tx_stamp, udp4),
		cmocka_unit_test_prestate(
			a_full_receive_buffer_loses_no_tx_stamp, udp6),
		cmocka_unit_test(interfaces_on_one_parent_share_its_card),
		FRAME("a frame to the group is taken", GROUP PEER PTP, true),
		FRAME("so is one to us", OURS PEER PTP, true),
		FRAME("and one with a VLAN tag", GROUP PEER TAG PTP, true),
		FRAME("one to another host is not", STRANGER PEER PTP, false),
		FRAME("nor one from our own address", GROUP OURS PTP, false),
		FRAME("nor another protocol", GROUP PEER "\x88\xf8", false),
	};

	return cmocka_run_group_tests(tests, enter_own_network, NULL);
}
