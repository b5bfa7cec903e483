/* A management client's connection: to a local socket, or to a network. */
#ifndef TOOLS_PMC_CLIENT_H
#define TOOLS_PMC_CLIENT_H

#include "base/log.h"
#include "config.h"
#include "msg.h"

struct client;

/* Both pointers must outlive the client. */
struct client_setup {
	const struct config *config;
	const struct log *log;
	/* Gets each Management or Signaling message that passes the checks. */
	void (*receive)(void *context, const struct msg *m);
	void *context;
};

/* The flag -t, which is in hex with or without "0x". False after logging. */
bool client_set_transport_specific(struct config *config, const char *hex,
				   const struct log *log);

/*
 * Loads the keys if there is an `spp`, and opens @interface unless it is NULL.
 * NULL after logging the cause.
 */
struct client *client_create(const struct client_setup *setup,
			     const char *interface);
void client_destroy(struct client *c); /* Accepts NULL. */

/* For a client without an interface. See local_socket_open(). 0 or -errno. */
int client_bind(struct client *c, const char *own_path, const char *server,
		struct port_id identity);

/* Sends one TLV. Returns its sequenceId, or -errno. */
int client_send(struct client *c, enum management_action action,
		struct port_id target, uint8_t hops, const uint8_t *tlv,
		size_t length);

/* When this can be read, call client_read(). */
int client_descriptor(const struct client *c);
void client_read(struct client *c);

struct port_id client_identity(const struct client *c);

#endif
