/* What the seccomp filter lets a child of this program do. */
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>
#include <linux/netlink.h>

#include "os/syscall_filter.h"

/* No call has arguments that could do anything, should it get through. */
struct row {
	bool is_allowed;
	long call;
	long arguments[3];
};

static void attempts(void **state)
{
	const struct row *row = *state;
	pid_t child = fork();
	int status;

	if (!child) {
		bool entered = !prctl(PR_SET_DUMPABLE, 0, 0, 0, 0) &&
			       !syscall_filter_enter();

		if (entered)
			syscall(row->call, row->arguments[0], row->arguments[1],
				row->arguments[2], 0, 0, 0);
		syscall(SYS_exit_group, !entered);
	}
	assert_int_equal(waitpid(child, &status, 0), child);
	if (row->is_allowed)
		assert_int_equal(status, 0);
	else
		assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGSYS);
}

#define ROW(sentence, ...)                                 \
	{                                                  \
		.name = (sentence), .test_func = attempts, \
		.initial_state = &(struct row)             \
		{                                          \
			__VA_ARGS__                        \
		}                                          \
	}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ROW("a UDP socket may be opened", true, SYS_socket,
		    { AF_INET6, SOCK_DGRAM }),
		ROW("and one for news of links", true, SYS_socket,
		    { AF_NETLINK, SOCK_RAW, NETLINK_ROUTE }),
		ROW("but no other of netlink", false, SYS_socket,
		    { AF_NETLINK, SOCK_RAW, NETLINK_NETFILTER }),
		ROW("nor one of another family", false, SYS_socket, { AF_ALG }),
		ROW("an interface may be looked at", true, SYS_ioctl,
		    { -1, SIOCGIFFLAGS }),
		ROW("but not switched off", false, SYS_ioctl,
		    { -1, SIOCSIFFLAGS }),
		ROW("a file may be opened", true, SYS_openat,
		    { -1, 0, O_RDWR }),
		ROW("but not made", false, SYS_openat, { -1, 0, O_CREAT }),
		ROW("no program may be started", false, SYS_execve, { 0 }),
		ROW("no memory may become code", false, SYS_mprotect,
		    { 0, 0, PROT_EXEC }),
		ROW("no other process may be signalled", false, SYS_kill,
		    { getpid(), 0 }),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
