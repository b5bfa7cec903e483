/* A TX timestamp that is kept back from the program until it is due. */
#ifndef LAB_I210_LATE_H
#define LAB_I210_LATE_H

#include "lab/i210/packet.h"

/* Takes the stamp of the packet just sent off the kernel's error queue. */
void late_keep(int fd, int64_t due);

/* Hands over a stamp of @fd that is due; false if there is none. */
bool late_take(int fd, struct packet *stamp);

void late_forget(int fd);

#endif
