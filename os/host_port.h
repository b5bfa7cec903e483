/* One configured port: its interface, its card and its sockets. */
#ifndef OS_HOST_PORT_H
#define OS_HOST_PORT_H

#include "os/link_stack.h"
#include "os/outbox.h"

struct host_port {
	const struct config *config;
	const struct log *log;
	int number;
	const char *name;
	bool hears_link_news;
	/* Set while we pass on a loss of link that may be over already. */
	bool link_was_lost;
	/* As last seen. */
	struct device device;
	struct link_stack stack;
	struct sockets sockets;
	struct outbox *outbox; /* Lent by the loop during a batch, or NULL. */
	/* Changes whenever the sockets do. */
	unsigned int generation;
};

void host_port_init(struct host_port *p, const struct config *config,
		    int number, const struct log *log);

/* Whether its interface exists and has the timestamps. Logs what is amiss. */
bool host_port_is_usable(struct host_port *p);

/* As in struct host_ops. */
int host_port_describe(struct host_port *p, struct interface *out);
int host_port_open(struct host_port *p);
void host_port_close(struct host_port *p);
int host_port_send(struct host_port *p, const struct outgoing *packet);
bool host_port_is_stamping(const struct host_port *p);

static inline bool host_port_is_open(const struct host_port *p)
{
	return p->sockets.fd[SOCKET_EVENT] >= 0;
}

/* Whether @link is its interface, or one that it sends through. */
bool host_port_depends_on(const struct host_port *p,
			  const struct link_message *link);

#endif
