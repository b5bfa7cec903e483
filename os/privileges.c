#include "os/privileges.h"

#include <errno.h>
#include <grp.h>
#include <pwd.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "os/capabilities.h"
#include "os/syscall_filter.h"

static int change_ids(uid_t user, gid_t group)
{
	/*
	 * pmc and phc2sys let only their own group write to their sockets. That
	 * is the group of ours, so without it they would get no replies.
	 */
	gid_t clients = getegid();

	if (getuid() == user && geteuid() == user)
		return 0;
	if (prctl(PR_SET_KEEPCAPS, 1, 0, 0, 0) || setgroups(1, &clients) ||
	    setresgid(group, group, group) || setresuid(user, user, user))
		return -errno;
	return 0;
}

static bool become(const char *name, uint32_t capabilities,
		   const struct log *log)
{
	const struct passwd *user = getpwnam(name);
	int error;

	if (!user) {
		log_error(log,
			  "ptpsec_user '%s' does not exist: create it with "
			  "'useradd --system %s'",
			  name, name);
		return false;
	}
	capabilities_empty_bounding_set();
	error = change_ids(user->pw_uid, user->pw_gid);
	if (!error)
		error = capabilities_keep(capabilities);
	if (!error && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
		error = -errno;
	if (error)
		log_error(log, "cannot become ptpsec_user '%s' (%s): %s", name,
			  strerror(-error),
			  error == -EINVAL
				  ? "map it into this user namespace"
				  : "start as root, as that user, or with "
				    "CAP_SETUID and CAP_SETGID");
	return !error;
}

bool privileges_drop(const struct config *config, const struct log *log)
{
	const char *user = config_string(config, GLOBAL, OPT_PTPSEC_USER);
	int error;

	if (*user && !become(user, capabilities_needed(config), log))
		return false;
	if (!config_int(config, GLOBAL, OPT_PTPSEC_SECCOMP))
		return true;
	error = syscall_filter_enter();
	if (error)
		log_error(log,
			  "cannot enter the seccomp filter (%s): use a kernel "
			  "with CONFIG_SECCOMP_FILTER, or set ptpsec_seccomp 0",
			  strerror(-error));
	return !error;
}
