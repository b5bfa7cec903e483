#include "os/local_socket.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/util.h"

#define PATH_AT offsetof(struct sockaddr_un, sun_path)

static socklen_t to_kernel(const struct local_address *a,
			   struct sockaddr_un *out)
{
	size_t length = MIN(a->length, sizeof(out->sun_path));

	*out = (struct sockaddr_un){ .sun_family = AF_UNIX };
	memcpy(out->sun_path, a->path, length);
	return PATH_AT + length;
}

static struct local_address from_kernel(const struct sockaddr_un *a,
					socklen_t size)
{
	struct local_address out = { 0 };
	size_t length = CLAMP(size, PATH_AT, sizeof(*a)) - PATH_AT;

	if (length && a->sun_path[0])
		length = strnlen(a->sun_path, length);
	out.length = length;
	memcpy(out.path, a->sun_path, length);
	return out;
}

static int new_socket(void)
{
	int fd = socket(AF_UNIX, SOCK_DGRAM, 0);

	if (fd >= 0)
		return fd;
	return errno == EINVAL ? -EAFNOSUPPORT : -errno;
}

static int bind_file(struct bound_socket *s, mode_t mode)
{
	struct sockaddr_un name;
	socklen_t size = to_kernel(&s->name, &name);
	struct stat status;
	mode_t old_mask;
	int error;

	if (!lstat(s->name.path, &status)) {
		if (!S_ISSOCK(status.st_mode))
			return -EEXIST;
		if (unlink(s->name.path))
			return -errno;
	}
	/* Unlike chmod(), this leaves no moment with other permissions. */
	old_mask = umask(~mode & ACCESSPERMS);
	error = bind(s->fd, (struct sockaddr *)&name, size) ? -errno : 0;
	umask(old_mask);
	if (!error && !lstat(s->name.path, &status))
		s->inode = status.st_ino;
	return error;
}

int local_socket_open(struct bound_socket *s, const char *path, mode_t mode)
{
	int error;

	*s = BOUND_SOCKET_CLOSED;
	if (strlen(path) >= LOCAL_PATH_SIZE)
		return -ENAMETOOLONG;
	s->name = local_address_of(path);
	s->fd = new_socket();
	if (s->fd < 0)
		return s->fd;
	error = bind_file(s, mode);
	if (error)
		local_socket_close(s);
	return error;
}

void local_socket_close(struct bound_socket *s)
{
	struct stat status;

	if (s->fd < 0)
		return;
	if (s->inode && !lstat(s->name.path, &status) &&
	    status.st_ino == s->inode)
		unlink(s->name.path);
	close(s->fd);
	*s = BOUND_SOCKET_CLOSED;
}

static int send_from(int fd, const struct local_address *to, const void *bytes,
		     size_t length)
{
	struct sockaddr_un name;
	socklen_t size = to_kernel(to, &name);

	if (sendto(fd, bytes, length, MSG_DONTWAIT, (struct sockaddr *)&name,
		   size) < 0)
		return -errno;
	return 0;
}

int local_socket_send(const struct bound_socket *s,
		      const struct local_address *to, const void *bytes,
		      size_t length)
{
	int error;
	int spare;

	if (s->fd < 0 || !to->length)
		return -ENOTCONN;
	error = send_from(s->fd, to, bytes, length);
	if (error != -EAGAIN)
		return error;
	/*
	 * What a client leaves unread is charged to our send buffer. One that
	 * has stalled must not silence us towards the others.
	 */
	spare = new_socket();
	if (spare < 0)
		return error;
	error = send_from(spare, to, bytes, length);
	close(spare);
	return error;
}

ssize_t local_socket_receive(const struct bound_socket *s,
			     struct local_address *from, void *buffer,
			     size_t capacity)
{
	struct sockaddr_un name = { 0 };
	socklen_t size = sizeof(name);
	ssize_t length = recvfrom(s->fd, buffer, capacity, MSG_DONTWAIT,
				  (struct sockaddr *)&name, &size);

	if (length < 0)
		return -errno;
	*from = from_kernel(&name, size);
	return length;
}

int local_socket_connect(const struct local_address *to)
{
	struct sockaddr_un name;
	socklen_t size = to_kernel(to, &name);
	int fd = new_socket();
	int error;

	if (fd < 0 || !connect(fd, (struct sockaddr *)&name, size))
		return fd;
	error = -errno;
	close(fd);
	return error;
}
