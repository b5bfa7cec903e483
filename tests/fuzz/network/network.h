/* A small simulated network that the fuzzer's input sets up and then abuses. */
#ifndef TESTS_FUZZ_NETWORK_NETWORK_H
#define TESTS_FUZZ_NETWORK_NETWORK_H

#include "ptp/auth.h"
#include "tools/sim/sim.h"

#define MAX_NODES 4
#define MAX_LINKS 4

/* A message in the making, which owns its TLVs. */
struct forgery {
	struct msg msg;
	uint8_t tlvs[MSG_MAX_LENGTH];
};

/* A packet that a daemon sent, as it arrived. */
struct capture {
	struct sim_node *to; /* NULL while there is none. */
	int port;
	struct address source;
	struct forgery copy;
};

/* Edits to the next packets of some types, in flight. */
struct tampering {
	unsigned int types;
	unsigned int packets_left;
	bool keeps_original;
	struct reader edits;
};

struct network {
	struct sim *sim;
	struct sim_node *nodes[MAX_NODES]; /* The master, the slave, others. */
	int node_count;
	struct sim_link *links[MAX_LINKS];
	int link_count;
	struct keyring *keys; /* NULL without authentication. */
	/* The last of each type, going down and going up. */
	struct capture captures[2 * MSG_TYPE_COUNT];
	struct tampering tampering;
	unsigned long packets;
	bool logs_debug; /* Such lines have no rate limit. */
	/* Something other than packets may have taken a port down. */
	bool may_fault;
	bool reconfigured; /* Over a local socket. */
	bool packets_only; /* The script may do neither. */
};

static inline size_t pick(struct reader *script, size_t count)
{
	return reader_take(script, 1) % count;
}

static inline struct sim_node *pick_node(struct network *n,
					 struct reader *script)
{
	return n->nodes[pick(script, n->node_count)];
}

static inline int pick_port(struct sim_node *node, struct reader *script)
{
	return pick(script, sim_data_sets(node)->port_count);
}

/* topology.c: adds the nodes, links and keys that the script asks for. */
void network_build(struct network *n, struct reader *script);

/* forge.c */
void forgery_copy(struct forgery *f, const struct msg *m);
void forgery_edit(struct forgery *f, struct network *n, struct reader *script);
void forgery_add_management(struct forgery *f, struct reader *script);
/* Signed if the network has keys. 0 if it has grown too long. */
size_t forgery_encode(const struct forgery *f, const struct network *n,
		      uint8_t bytes[MSG_MAX_LENGTH]);

/* mischief.c */
void mischief_prepare(struct network *n);
void mischief_do(struct network *n, struct reader *script);

#endif
