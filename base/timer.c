#include "base/timer.h"

#include <stddef.h>

void timer_init(struct timer *t, struct timers *list,
		void (*expire)(void *context), void *context)
{
	*t = (struct timer){ .list = list,
			     .expire = expire,
			     .context = context };
}

void timer_start(struct timer *t, struct instant deadline)
{
	struct timer **link = &t->list->first;

	timer_stop(t);
	while (*link && !instant_before(deadline, (*link)->deadline))
		link = &(*link)->next;
	t->deadline = deadline;
	t->running = true;
	t->next = *link;
	*link = t;
}

void timer_repeat(struct timer *t, struct span period, struct instant now)
{
	struct instant next = instant_add(t->deadline, period);

	timer_start(t, instant_before(now, next) ? next
						 : instant_add(now, period));
}

void timer_stop(struct timer *t)
{
	if (!t->running)
		return;
	for (struct timer **link = &t->list->first; *link;
	     link = &(*link)->next) {
		if (*link == t) {
			*link = t->next;
			break;
		}
	}
	t->running = false;
}

struct instant timers_next(const struct timers *list)
{
	return list->first ? list->first->deadline : INSTANT_NEVER;
}

void timers_run(struct timers *list, struct instant now)
{
	while (list->first && !instant_before(now, list->first->deadline)) {
		struct timer *t = list->first;

		timer_stop(t);
		t->expire(t->context);
	}
}
