/* Every frame of one interface, in and out unchanged. */
#ifndef LAB_DELAYBOX_TAP_H
#define LAB_DELAYBOX_TAP_H

#include <linux/virtio_net.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct frame {
	/* The kernel's RX stamp, in true time. */
	int64_t arrival;
	/* Checksums and segmentation that the sender left to its card. */
	struct virtio_net_hdr offload;
	size_t length;
	uint8_t bytes[];
};

/* A non-blocking socket. Else -1, after printing the cause and the cure. */
int tap_open(const char *interface);

/* The next frame, which the caller frees. NULL if there is none. */
struct frame *tap_receive(int tap);

bool tap_send(int tap, struct frame *frame);

#endif
