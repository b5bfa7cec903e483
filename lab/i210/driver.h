/* What the card's driver decides: its modes, and which frames it stamps. */
#ifndef LAB_I210_DRIVER_H
#define LAB_I210_DRIVER_H

#include "lab/i210/emulator.h"

/* Answers like ioctl(), and passes on what is not about timestamps. */
int driver_ioctl(int fd, unsigned long request, void *argument);

/* Whether the card stamps a received @message. Uses up a planned loss. */
bool driver_stamps_arrival(struct card *card, const struct message *message);

/* Whether the card stamps @message on its way out; if so, takes the TX slot. */
bool driver_stamps_departure(struct descriptor *socket,
			     const struct message *message);

/* Keeps the slot until @lateness after a stamp would usually be delivered. */
void driver_hold_slot(struct descriptor *socket, int64_t lateness);
void driver_free_slot(struct descriptor *socket);

/* Writes @departure into @message, if the card is in a one-step mode for it. */
bool driver_insert_stamp(struct card *card, struct message *message,
			 int64_t departure);

#endif
