#include "servo/filter.h"

#include <stdlib.h>
#include <string.h>

#include "base/util.h"

struct filter {
	enum filter_type type;
	size_t length;
	size_t count;
	size_t next;	 /* In @arrived; once full, also the oldest. */
	int64_t *sorted; /* The second half of @arrived's storage. */
	int64_t arrived[];
};

struct filter *filter_create(enum filter_type type, int length)
{
	size_t kept = (size_t)CLAMP(length, 1, FILTER_MAX_LENGTH);
	struct filter *f = calloc(1, sizeof(*f) + 2 * kept * sizeof(int64_t));

	if (!f)
		return NULL;
	f->type = type;
	f->length = kept;
	f->sorted = f->arrived + kept;
	return f;
}

void filter_destroy(struct filter *f)
{
	free(f);
}

/* Where the first sorted sample that is not below @value is. */
static size_t rank(const struct filter *f, int64_t value)
{
	size_t low = 0, high = f->count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (f->sorted[middle] < value)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static void take_out(struct filter *f, int64_t value)
{
	size_t at = rank(f, value);

	f->count--;
	memmove(f->sorted + at, f->sorted + at + 1,
		(f->count - at) * sizeof(value));
}

static void put_in(struct filter *f, int64_t value)
{
	size_t at = rank(f, value);

	memmove(f->sorted + at + 1, f->sorted + at,
		(f->count - at) * sizeof(value));
	f->sorted[at] = value;
	f->count++;
}

/* Divides before it adds, because the sum may not fit. Rounds towards zero. */
static int64_t mean(const int64_t *values, int64_t count)
{
	int64_t whole = 0, rest = 0;

	if (count <= 1)
		return values[0];
	for (int64_t i = 0; i < count; i++) {
		whole += values[i] / count;
		rest += values[i] % count;
	}
	whole += rest / count;
	rest %= count;
	if (whole > 0 && rest < 0)
		return whole - 1;
	if (whole < 0 && rest > 0)
		return whole + 1;
	return whole;
}

struct span filter_add(struct filter *f, struct span sample)
{
	if (f->count == f->length)
		take_out(f, f->arrived[f->next]);
	put_in(f, sample.ns);
	f->arrived[f->next] = sample.ns;
	f->next = (f->next + 1) % f->length;

	if (f->type == FILTER_MOVING_AVERAGE)
		return span_ns(mean(f->sorted, (int64_t)f->count));
	return span_ns(
		mean(f->sorted + (f->count - 1) / 2, f->count % 2 ? 1 : 2));
}

void filter_reset(struct filter *f)
{
	f->count = 0;
	f->next = 0;
}
