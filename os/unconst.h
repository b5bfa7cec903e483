#ifndef OS_UNCONST_H
#define OS_UNCONST_H

/* For struct iovec, which has no const even when it is only read from. */
static inline void *unconst(const void *pointer)
{
	union {
		const void *in;
		void *out;
	} both = { .in = pointer };

	return both.out;
}

#endif
