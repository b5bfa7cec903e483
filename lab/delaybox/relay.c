#include "lab/delaybox/relay.h"

#include <stdlib.h>

#include "lab/delaybox/tap.h"
#include "lab/world/truetime.h"

/* Frames that are due together keep their order. */
static void hold(struct relay *relay, struct held_frame entry)
{
	int at = relay->held_count++;

	for (; at && relay->held[at - 1].due <= entry.due; at--)
		relay->held[at] = relay->held[at - 1];
	relay->held[at] = entry;
}

void relay_receive(struct relay *relay, int side)
{
	struct frame *frame = tap_receive(relay->taps[side]);
	struct message message;
	int64_t delay;

	if (!frame)
		return;
	message = message_in_frame(frame->bytes, frame->length);
	delay = rules_delay(&relay->rules, side, message.type, frame->arrival);
	if (delay == RULES_DROP || relay->held_count == RELAY_CAPACITY) {
		relay->dropped += delay == RULES_DROP;
		relay->lost += delay != RULES_DROP;
		free(frame);
		return;
	}
	if (relay->world)
		frame->arrival = world_settle(relay->world, relay->cards[side],
					      &message, frame->arrival);
	hold(relay, (struct held_frame){
			    .due = frame->arrival + relay->latency + delay,
			    .exit_side = !side,
			    .frame = frame,
		    });
}

int64_t relay_next_due(const struct relay *relay)
{
	if (!relay->held_count)
		return RELAY_IDLE;
	return relay->held[relay->held_count - 1].due;
}

void relay_release(struct relay *relay)
{
	struct held_frame next = relay->held[--relay->held_count];
	struct message message =
		message_in_frame(next.frame->bytes, next.frame->length);

	if (relay->world)
		world_enter(relay->world, relay->cards[next.exit_side],
			    &message, next.due);
	spin_until(next.due);
	if (tap_send(relay->taps[next.exit_side], next.frame))
		relay->forwarded++;
	else
		relay->lost++;
	free(next.frame);
}
