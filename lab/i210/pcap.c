/* libpcap reads its stamps from a shared ring, as ptpd does on layer 2. */
#include <dlfcn.h>
#include <sys/time.h>

#include "lab/i210/emulator.h"

#define PCAP_GOT_PACKET 1

/* @header points to a struct pcap_pkthdr, which begins with the stamp. */
WRAP(int, pcap_next_ex, void *capture, struct timeval **header, void *data)
{
	static int (*next)(void *, struct timeval **, void *);
	struct timespec stamp;
	int result;

	if (!next)
		next = dlsym(RTLD_NEXT, "pcap_next_ex");
	result = next(capture, header, data);
	if (result != PCAP_GOT_PACKET)
		return result;
	TIMEVAL_TO_TIMESPEC(*header, &stamp);
	stamp = ns_to_timespec(system_time(timespec_to_ns(stamp)));
	TIMESPEC_TO_TIMEVAL(*header, &stamp);
	return result;
}
