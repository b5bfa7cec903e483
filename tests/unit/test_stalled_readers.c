/* Nothing waits for a reader: not the log, and not a management reply. */
#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmocka.h>

#include "os/local_socket.h"
#include "os/outlet.h"

#define LINE_FORMAT "line %06d\n"
#define LINE_LENGTH 12
#define MANY_LINES 100000

static bool write_line(struct outlet *o, int number)
{
	char line[32];

	snprintf(line, sizeof(line), LINE_FORMAT, number);
	return outlet_write(o, line);
}

static void expect_line(int fd, int number)
{
	char expected[32], line[LINE_LENGTH];

	snprintf(expected, sizeof(expected), LINE_FORMAT, number);
	assert_int_equal(read(fd, line, sizeof(line)), sizeof(line));
	assert_memory_equal(line, expected, sizeof(line));
}

static void stall_and_resume(const int ends[2])
{
	struct outlet o = outlet_of_stream(ends[1]);
	int kept = 0;

	while (kept < MANY_LINES && write_line(&o, kept))
		kept++;
	assert_in_range(kept, OUTLET_BACKLOG / (LINE_LENGTH + 1),
			MANY_LINES - 1);
	assert_false(fcntl(ends[1], F_GETFL) & O_NONBLOCK);

	for (int i = 0; i < kept; i++) {
		expect_line(ends[0], i);
		outlet_flush(&o);
	}
	assert_true(write_line(&o, 7));
	expect_line(ends[0], 7);
	outlet_close(&o);
	close(ends[0]);
	close(ends[1]);
}

static void a_stalled_pipe_gets_its_lines_later_and_in_order(void **state)
{
	int ends[2];

	(void)state;
	assert_int_equal(pipe(ends), 0);
	stall_and_resume(ends);
}

static void so_does_a_stream_socket_such_as_the_journals(void **state)
{
	int ends[2];

	(void)state;
	assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
	stall_and_resume(ends);
}

static void a_stalled_client_does_not_silence_the_server(void **state)
{
	char directory[] = "/tmp/stalled-XXXXXX";
	struct bound_socket sockets[3];
	const struct bound_socket *server = &sockets[0];
	const struct bound_socket *stalled = &sockets[1];
	const struct bound_socket *healthy = &sockets[2];
	char bytes[1000] = "";
	int sent = 0;

	(void)state;
	assert_non_null(mkdtemp(directory));
	for (int i = 0; i < 3; i++) {
		snprintf(bytes, sizeof(bytes), "%s/%d", directory, i);
		assert_int_equal(local_socket_open(&sockets[i], bytes, 0600),
				 0);
	}
	/* So small that one client's queue fills it, however short that is. */
	setsockopt(server->fd, SOL_SOCKET, SO_SNDBUF, &(int){ 1 }, sizeof(int));
	while (sent < MANY_LINES &&
	       !local_socket_send(server, &stalled->name, bytes, sizeof(bytes)))
		sent++;

	assert_int_equal(local_socket_send(server, &stalled->name, "a", 1),
			 -EAGAIN);
	assert_int_equal(local_socket_send(server, &healthy->name, "ab", 2), 0);
	assert_int_equal(local_socket_receive(healthy,
					      &(struct local_address){ 0 },
					      bytes, sizeof(bytes)),
			 2);
	for (int i = 0; i < 3; i++)
		local_socket_close(&sockets[i]);
	assert_int_equal(rmdir(directory), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			a_stalled_pipe_gets_its_lines_later_and_in_order),
		cmocka_unit_test(so_does_a_stream_socket_such_as_the_journals),
		cmocka_unit_test(a_stalled_client_does_not_silence_the_server),
	};

	/* A call that blocks must fail the run, not hang it. */
	alarm(120);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
