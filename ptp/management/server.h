/* Answers and forwards management messages, and serves subscriptions. */
#ifndef PTP_MANAGEMENT_SERVER_H
#define PTP_MANAGEMENT_SERVER_H

#include "ptp/instance.h"
#include "ptpsec.h"

/* The bits of SUBSCRIBE_EVENTS_NP. */
enum notification {
	NOTIFY_PORT_STATE = 0,
	NOTIFY_TIME_SYNC = 1,
	NOTIFY_PARENT_DATA_SET = 2,
	NOTIFY_CMLDS = 3,
	/* Far from linuxptp's, which grow from 0. */
	NOTIFY_PTPSEC_STATE = 256,
};

/* What the server needs of its clock, beyond the data sets. */
struct management_ops {
	/*
	 * Multicasts @m, signed if the port signs. The port sets
	 * transportSpecific and the minor version; the rest goes as it is.
	 */
	void (*send)(void *clock, int port, const struct msg *m);
	/* A priority or the grandmaster settings were SET. */
	void (*settings_changed)(void *clock);
	/* Row @index of the port's unicast master table; NULL past its end. */
	const struct unicast_master *(*unicast_master)(void *clock, int port,
						       size_t index);
	void (*ptpsec_status)(void *clock, struct ptpsec_status *out);
	void (*ptpsec_path_status)(void *clock, int port,
				   struct ptpsec_path_status *out);
	void (*ptpsec_relearn)(void *clock);
};

struct management;

/* NULL if out of memory. */
struct management *management_create(struct instance *instance,
				     const struct management_ops *ops,
				     void *clock);
void management_destroy(struct management *m); /* Accepts NULL. */

/* A Management message that @port has decoded, authenticated and found ours. */
void management_receive(struct management *m, int port, const struct msg *msg);

/* An unchecked datagram from LOCAL_READ_WRITE or LOCAL_READ_ONLY. */
void management_receive_local(struct management *m, enum local_socket socket,
			      const struct local_address *from,
			      const uint8_t *bytes, size_t length);

/*
 * Tells the subscribers. @port matters for a port's events only. It is cheap
 * without subscribers, and a parent data set is pushed only if it has changed.
 */
void management_notify(struct management *m, enum notification event, int port);

/* Appends the NetSync monitor's response TLV for @port to @w. */
void management_put_nsm_response(const struct instance *instance, int port,
				 struct writer *w);

#endif
