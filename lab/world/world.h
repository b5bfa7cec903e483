/* The emulated hardware of one lab, in a file that all its processes map. */
#ifndef LAB_WORLD_WORLD_H
#define LAB_WORLD_WORLD_H

#include <net/if.h>
#include <stdbool.h>

#include "lab/world/ledger.h"
#include "lab/world/oscillator.h"

#define WORLD_CARDS 256
#define WORLD_CLOCKS 512

enum card_model {
	MODEL_I210,
	MODEL_ONE_STEP,
	MODEL_NO_PHC
};

/* Python reaches these by name. Times are in ns. */
#define CARD_REGISTERS(X)                                                 \
	X(host) /* The number of the host's system clock. */              \
	X(ifindex)                                                        \
	X(virtual_on) /* If set, this is only a clock on that ifindex. */ \
	X(segment)                                                        \
	X(model)                                                          \
	X(clock)                                                          \
	X(phc_index)   /* N in the host's /dev/ptpN. */                   \
	X(cable_delay) /* Of what this card receives. */                  \
	X(jitter)      /* The most by which an RX stamp strays. */        \
	X(tx_type)                                                        \
	X(rx_filter)                                                      \
	X(tx_slot_busy_until)                                             \
	X(pdelay_req_arrival)                                             \
	X(unstamped_types) /* This and other masks: a bit per type. */    \
	X(only_version_2_0)                                               \
	X(tx_losses) /* Stamps still to lose; negative is all. */         \
	X(tx_loss_types)                                                  \
	X(rx_losses)                                                      \
	X(rx_loss_types)                                                  \
	X(tx_lateness) /* Of the next stamp only. */                      \
	X(tx_lateness_types)                                              \
	X(tx_stamped)                                                     \
	X(tx_skipped)

struct card {
	char name[IF_NAMESIZE];
#define DECLARE_REGISTER(field) _Atomic int64_t field;
	CARD_REGISTERS(DECLARE_REGISTER)
#undef DECLARE_REGISTER
};

/* What adjtimex() last wrote, in its units. A PHC has only the frequency. */
#define CLOCK_REGISTERS(X)                       \
	X(frequency)                             \
	X(tick_excess) /* Over the nominal. */   \
	X(status)                                \
	X(tai)                                   \
	X(maxerror)                              \
	X(esterror)                              \
	X(steps) /* These two count requests. */ \
	X(phase_writes)

struct emulated_clock {
	struct oscillator oscillator;
#define DECLARE_REGISTER(field) _Atomic int64_t field;
	CLOCK_REGISTERS(DECLARE_REGISTER)
#undef DECLARE_REGISTER
};

struct world {
	bool use_ledger;
	_Atomic int card_count;
	struct card cards[WORLD_CARDS];
	struct emulated_clock clocks[WORLD_CLOCKS];
	struct ledger ledger;
};

/* Maps the file, growing a new one to size. NULL and errno on failure. */
struct world *world_map(const char *path);

/* Follows LAB_WORLD and LAB_HOST, which the lab sets. NULL and errno. */
struct world *world_from_environment(int *host);

/* NULL if @host has no such card. */
struct card *world_card_named(struct world *world, int host, const char *name);

/* The ledger, for event messages in a lab that keeps one. */
void world_enter(struct world *world, const struct card *card,
		 const struct message *message, int64_t instant);
int64_t world_settle(struct world *world, const struct card *card,
		     const struct message *message, int64_t kernel_stamp);

#endif
