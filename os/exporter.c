#include "os/exporter.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/shm.h>
#include <sys/socket.h>
#include <unistd.h>

#include "os/local_socket.h"
#include "os/timespec.h"

#define SHM_FIRST_KEY 0x4e545030u
#define SHM_PERMISSIONS 0600
/* The reader checks that the count did not change while it read. */
#define SHM_MODE_COUNTED 1
#define SHM_PRECISION_LOG2 (-30)
#define SOCK_MAGIC 0x534f434b
#define CONNECT_TRIES 10
#define CONNECT_PAUSE_US 100000

enum ntp_leap {
	NTP_LEAP_NONE,
	NTP_LEAP_INSERT,
	NTP_LEAP_DELETE
};

/* The layouts of both are set by their readers, in native types. */
struct shm_sample {
	int mode;
	int count;
	time_t reference_s;
	int reference_us;
	time_t receive_s;
	int receive_us;
	int leap;
	int precision;
	int sample_count;
	int valid;
	int reference_ns;
	int receive_ns;
	int spare[8];
};

struct sock_sample {
	struct timeval local;
	double correction_s;
	int pulse;
	int leap;
	int padding;
	int magic;
};

struct exporter {
	const struct log *log;
	struct log_limit complaints;
	struct shm_sample *segment;
	struct local_address reader; /* Empty unless samples go to a socket. */
	int fd;
};

static bool attach_segment(struct exporter *e, int number)
{
	int id = shmget((key_t)(SHM_FIRST_KEY + number),
			sizeof(struct shm_sample), IPC_CREAT | SHM_PERMISSIONS);
	void *segment = id < 0 ? NULL : shmat(id, NULL, 0);

	if (segment && (intptr_t)segment != -1) {
		e->segment = segment;
		return true;
	}
	log_error(
		e->log,
		"cannot attach ntpshm_segment %d (%s): see 'ipcs -m', and run "
		"as its owner or choose another",
		number, strerror(errno));
	return false;
}

static bool connect_reader(struct exporter *e, const char *path)
{
	e->reader = local_address_of(path);
	e->fd = local_socket_connect(&e->reader);
	for (int i = 0; i < CONNECT_TRIES && e->fd < 0; i++) {
		usleep(CONNECT_PAUSE_US);
		e->fd = local_socket_connect(&e->reader);
	}
	if (e->fd < 0)
		log_error(e->log,
			  "cannot connect to refclock_sock_address %s (%s): "
			  "start chronyd first, with 'refclock SOCK %s'",
			  path, strerror(-e->fd), path);
	return e->fd >= 0;
}

struct exporter *exporter_create(const struct config *config,
				 const struct log *log)
{
	enum servo_type servo = config_int(config, GLOBAL, OPT_CLOCK_SERVO);
	struct exporter *e = malloc(sizeof(*e));
	bool ready = true;

	if (!e) {
		log_error(log, "out of memory");
		return NULL;
	}
	*e = (struct exporter){ .log = log, .fd = -1 };
	if (servo == SERVO_NTPSHM)
		ready = attach_segment(
			e, (int)config_int(config, GLOBAL, OPT_NTPSHM_SEGMENT));
	if (servo == SERVO_REFCLOCK_SOCK)
		ready = connect_reader(
			e, config_string(config, GLOBAL,
					 OPT_REFCLOCK_SOCK_ADDRESS));
	if (ready)
		return e;
	free(e);
	return NULL;
}

void exporter_destroy(struct exporter *e)
{
	if (!e)
		return;
	if (e->segment) {
		e->segment->valid = 0;
		shmdt(e->segment);
	}
	if (e->fd >= 0)
		close(e->fd);
	free(e);
}

static enum ntp_leap ntp_leap_of(int leap)
{
	if (!leap)
		return NTP_LEAP_NONE;
	return leap > 0 ? NTP_LEAP_INSERT : NTP_LEAP_DELETE;
}

static void count_write(volatile struct shm_sample *shm)
{
	shm->count = (int)((unsigned int)shm->count + 1);
}

static void write_segment(volatile struct shm_sample *shm,
			  const struct exported_sample *sample)
{
	struct timespec receive = timespec_of(sample->local.ns);
	struct timespec reference =
		timespec_of(instant_sub(sample->local, sample->offset).ns);

	shm->mode = SHM_MODE_COUNTED;
	count_write(shm);
	shm->valid = 0;
	atomic_thread_fence(memory_order_seq_cst);
	shm->reference_s = reference.tv_sec;
	shm->reference_us = (int)(reference.tv_nsec / NS_PER_US);
	shm->reference_ns = (int)reference.tv_nsec;
	shm->receive_s = receive.tv_sec;
	shm->receive_us = (int)(receive.tv_nsec / NS_PER_US);
	shm->receive_ns = (int)receive.tv_nsec;
	shm->leap = ntp_leap_of(sample->leap);
	shm->precision = SHM_PRECISION_LOG2;
	atomic_thread_fence(memory_order_seq_cst);
	count_write(shm);
	shm->valid = 1;
}

static int send_datagram(int fd, const struct exported_sample *sample)
{
	struct timespec local = timespec_of(sample->local.ns);
	const struct sock_sample datagram = {
		.local = { local.tv_sec, local.tv_nsec / NS_PER_US },
		.correction_s = -span_seconds(sample->offset),
		.leap = ntp_leap_of(sample->leap),
		.magic = SOCK_MAGIC,
	};

	if (fd < 0)
		return fd;
	return send(fd, &datagram, sizeof(datagram), MSG_DONTWAIT) < 0 ? -errno
								       : 0;
}

static void write_socket(struct exporter *e,
			 const struct exported_sample *sample)
{
	int error = send_datagram(e->fd, sample);

	/* The reader may have been restarted. */
	if (error && error != -EAGAIN) {
		if (e->fd >= 0)
			close(e->fd);
		e->fd = local_socket_connect(&e->reader);
		error = send_datagram(e->fd, sample);
	}
	if (error && log_limit_allows(&e->complaints, monotonic_now()))
		log_warning(e->log, "cannot send a sample to %s: %s",
			    e->reader.path, strerror(-error));
}

void exporter_send(struct exporter *e, const struct exported_sample *sample)
{
	if (e->segment)
		write_segment(e->segment, sample);
	else if (e->reader.length)
		write_socket(e, sample);
}
