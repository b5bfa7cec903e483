/* The AUTHENTICATION TLV of IEEE 1588-2019, and the keys of an `sa_file`. */
#ifndef PTP_AUTH_H
#define PTP_AUTH_H

#include "base/log.h"
#include "config.h"
#include "msg.h"

/* The `spp` of a port that does not authenticate. */
#define NO_SPP (-1)

/* The most that auth_sign() adds to a message. */
#define AUTH_MAX_TLV_LENGTH 42

struct keyring;

/* Reads an sa_file's bytes. NULL after logging line and cause, never a key. */
struct keyring *keyring_parse(const char *file_name, const void *bytes,
			      size_t length, const struct log *log);

/* Wipes the keys. Accepts NULL. */
void keyring_destroy(struct keyring *keys);

/*
 * Whether @keys, NULL without an sa_file, has each association and key that @c
 * names. Logs what is missing.
 */
bool keyring_serves(const struct keyring *keys, const struct config *c,
		    const struct log *log);

/* The association's `seqid_window`; 0 turns the replay check off. */
unsigned int keyring_seqid_window(const struct keyring *keys, int spp);

/*
 * Appends the TLV to the encoded message of @length bytes in @buffer. Returns
 * the new length, or 0 if it exceeds @capacity or the key is unknown.
 */
size_t auth_sign(const struct keyring *keys, int spp, uint32_t key_id,
		 uint8_t *buffer, size_t length, size_t capacity);

/* Whether the decoded message @m is signed, rightly, under @spp. */
bool auth_verify(const struct keyring *keys, int spp, const struct msg *m);

/*
 * For a forwarder that changed a message that it had verified: computes the ICV
 * again, with the key that the TLV names. False if there is no such TLV or key.
 */
bool auth_resign(const struct keyring *keys, uint8_t *buffer, size_t length);

#endif
