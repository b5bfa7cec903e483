#include "os/syscall_filter.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/netlink.h>
#include <linux/ptp_clock.h>
#include <linux/sockios.h>
#include <seccomp.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/util.h"

/* Only prctl(), so the library makes no raw system calls to probe for more. */
#define API_LEVEL 1

/* With the variants that other architectures and C libraries use. */
// clang-format off
static const char *const any_arguments[] = {
	/* Waiting and time. */
	"poll", "ppoll", "ppoll_time64", "restart_syscall",
	"timerfd_settime", "timerfd_settime64",
	"clock_gettime", "clock_gettime64", "gettimeofday", "time",
	"clock_adjtime", "clock_adjtime64", "adjtimex",
	/* Packets, and opening a port again. */
	"recv", "recvfrom", "recvmsg", "recvmmsg", "recvmmsg_time64",
	"send", "sendto", "sendmsg", "sendmmsg",
	"bind", "connect", "getsockname", "getsockopt", "setsockopt", "close",
	/* The log. syslog(3) reads the time zone. */
	"write", "writev", "pwritev2", "read", "lseek", "_llseek", "getpid",
	"fstat", "fstat64", "fstatat64", "newfstatat", "statx",
	/* Memory, signals and the end. */
	"brk", "munmap", "mremap", "madvise", "futex", "getrandom", "sysinfo",
	"sigreturn", "rt_sigreturn", "rt_sigprocmask",
	"lstat", "lstat64", "unlink", "unlinkat", "shmdt", "exit_group",
};

static const unsigned int ioctls[] = {
	SIOCGIFINDEX, SIOCGIFFLAGS, SIOCGIFHWADDR, SIOCETHTOOL,
	SIOCGHWTSTAMP, SIOCSHWTSTAMP,
	PTP_CLOCK_GETCAPS, PTP_SYS_OFFSET, PTP_SYS_OFFSET_EXTENDED,
	PTP_SYS_OFFSET_PRECISE,
};
// clang-format on

static const int families[] = { AF_UNIX, AF_INET, AF_INET6, AF_PACKET };

/* If the bits of @mask in that @argument, which counts from 0, are @value. */
static int allow_if(scmp_filter_ctx filter, const char *name,
		    unsigned int argument, uint32_t mask, uint32_t value)
{
	return seccomp_rule_add(
		filter, SCMP_ACT_ALLOW, seccomp_syscall_resolve_name(name), 1,
		SCMP_CMP(argument, SCMP_CMP_MASKED_EQ, mask, value));
}

static int allow_some_arguments(scmp_filter_ctx filter)
{
	const uint32_t creating = O_CREAT | O_TRUNC;
	const struct {
		const char *name;
		unsigned int argument;
		uint32_t mask;
		uint32_t value;
	} rules[] = {
		{ "open", 1, creating, 0 },
		{ "openat", 2, creating, 0 },
		{ "mmap", 2, PROT_EXEC, 0 },
		{ "mmap2", 2, PROT_EXEC, 0 },
		{ "kill", 0, UINT32_MAX, getpid() },
		{ "tgkill", 0, UINT32_MAX, getpid() },
	};
	int error = seccomp_rule_add(filter, SCMP_ACT_ALLOW, SCMP_SYS(socket),
				     2, SCMP_A0(SCMP_CMP_EQ, AF_NETLINK),
				     SCMP_A2(SCMP_CMP_EQ, NETLINK_ROUTE));

	for (size_t i = 0; !error && i < ARRAY_SIZE(families); i++)
		error = seccomp_rule_add(filter, SCMP_ACT_ALLOW,
					 SCMP_SYS(socket), 1,
					 SCMP_A0(SCMP_CMP_EQ, families[i]));
	for (size_t i = 0; !error && i < ARRAY_SIZE(ioctls); i++)
		error = allow_if(filter, "ioctl", 1, UINT32_MAX, ioctls[i]);
	for (size_t i = 0; !error && i < ARRAY_SIZE(rules); i++)
		error = allow_if(filter, rules[i].name, rules[i].argument,
				 rules[i].mask, rules[i].value);
	return error;
}

int syscall_filter_enter(void)
{
	scmp_filter_ctx filter;
	int error = seccomp_api_set(API_LEVEL);

	/* It kills the thread, and we have only one. */
	filter = seccomp_init(SCMP_ACT_KILL);
	if (!filter)
		return -ENOMEM;
	for (size_t i = 0; !error && i < ARRAY_SIZE(any_arguments); i++)
		error = seccomp_rule_add(
			filter, SCMP_ACT_ALLOW,
			seccomp_syscall_resolve_name(any_arguments[i]), 0);
	if (!error)
		error = allow_some_arguments(filter);
	if (!error)
		error = seccomp_load(filter);
	seccomp_release(filter);
	return error;
}
