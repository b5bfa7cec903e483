#include "os/management_sockets.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

struct wish {
	const char *option;
	const char *path; /* NULL if the socket is not wanted. */
	mode_t mode;
};

static struct wish wish_for(const struct config *config, int socket)
{
	mode_t mode = config_int(config, GLOBAL, OPT_UDS_FILE_MODE);
	int port = socket - LOCAL_CMLDS;

	if (socket == LOCAL_READ_WRITE)
		return (struct wish){
			"uds_address",
			config_string(config, GLOBAL, OPT_UDS_ADDRESS), mode
		};
	if (socket == LOCAL_READ_ONLY)
		return (struct wish){
			"uds_ro_address",
			config_string(config, GLOBAL, OPT_UDS_RO_ADDRESS),
			config_int(config, GLOBAL, OPT_UDS_RO_FILE_MODE)
		};
	if (config_int(config, port, OPT_DELAY_MECHANISM) != DELAY_COMMON_P2P)
		return (struct wish){ 0 };
	return (struct wish){ "cmlds.client_address",
			      config_string(config, port,
					    OPT_CMLDS_CLIENT_ADDRESS),
			      config_int(config, port, OPT_UDS_FILE_MODE) };
}

static bool has_own_path(const struct config *config, int socket,
			 const struct wish *wish, const struct log *log)
{
	for (int i = 0; i < socket; i++) {
		struct wish earlier = wish_for(config, i);

		if (!earlier.path || strcmp(earlier.path, wish->path) != 0)
			continue;
		log_error(log,
			  "%s %s is already a %s: give each socket a path of "
			  "its own",
			  wish->option, wish->path, earlier.option);
		return false;
	}
	return true;
}

static bool is_in_use(const char *path)
{
	struct local_address name = local_address_of(path);
	int fd = access(path, F_OK) ? -1 : local_socket_connect(&name);

	if (fd >= 0)
		close(fd);
	return fd >= 0;
}

static const char *cure_for(int error)
{
	switch (error) {
	case -EAFNOSUPPORT:
		return "carrying on without it";
	case -EEXIST:
		return "that file is no socket; move it or choose another path";
	case -ENOENT:
		return "create its directory or choose another path";
	case -ENAMETOOLONG:
		return "choose a path of at most 107 bytes";
	default:
		return "choose a path that this user may write";
	}
}

/* False only if the daemon should not run without it. */
static bool open_one(struct bound_socket *s, const struct wish *wish,
		     bool is_needed, const struct log *log)
{
	bool was_in_use = is_in_use(wish->path);
	int error = local_socket_open(s, wish->path, wish->mode);
	bool is_fatal = error && error != -EAFNOSUPPORT && is_needed;

	if (error)
		log_line(log, is_fatal ? LEVEL_ERROR : LEVEL_WARNING,
			 "cannot bind %s %s (%s): %s", wish->option, wish->path,
			 strerror(-error), cure_for(error));
	else if (was_in_use)
		log_warning(log,
			    "took %s over from a running program: give each "
			    "instance its own %s",
			    wish->path, wish->option);
	return !is_fatal;
}

bool management_sockets_open(struct management_sockets *m,
			     const struct config *config, const struct log *log)
{
	bool ready = true;

	m->count = LOCAL_CMLDS + config_port_count(config);
	for (int i = 0; i < m->count; i++) {
		struct wish wish = wish_for(config, i);

		m->at[i] = BOUND_SOCKET_CLOSED;
		/* Files written for linuxptp 3 name no read-only socket. */
		if (wish.path)
			ready &= has_own_path(config, i, &wish, log) &&
				 open_one(&m->at[i], &wish,
					  i != LOCAL_READ_ONLY, log);
	}
	return ready;
}

void management_sockets_close(struct management_sockets *m)
{
	for (int i = 0; i < m->count; i++)
		local_socket_close(&m->at[i]);
}
