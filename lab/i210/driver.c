#include "lab/i210/driver.h"

#include <linux/ethtool.h>
#include <linux/net_tstamp.h>
#include <linux/sockios.h>

/* Longer than on a real card, so that back-to-back sends always collide. */
#define SLOT_TIME (500 * MICROSECOND)

enum {
	VERSION_AT = 1,
	VERSION_2_0 = 0x02,
	CORRECTION_AT = 8,
	SECONDS_AT = 34,
	NANOSECONDS_AT = 40,
	TIMESTAMP_END = 44,
};

static unsigned int tx_types(const struct card *card)
{
	unsigned int types = 1 << HWTSTAMP_TX_OFF | 1 << HWTSTAMP_TX_ON;

	if (card->model == MODEL_ONE_STEP)
		types |= 1 << HWTSTAMP_TX_ONESTEP_SYNC |
			 1 << HWTSTAMP_TX_ONESTEP_P2P;
	return types;
}

static void describe(const struct card *card, struct ethtool_ts_info *info)
{
	info->so_timestamping |= SOF_TIMESTAMPING_TX_HARDWARE |
				 SOF_TIMESTAMPING_RX_HARDWARE |
				 SOF_TIMESTAMPING_RAW_HARDWARE;
	info->phc_index = card->phc_index;
	info->tx_types = tx_types(card);
	info->rx_filters = 1 << HWTSTAMP_FILTER_NONE | 1 << HWTSTAMP_FILTER_ALL;
}

static int configure(struct card *card, struct hwtstamp_config *config)
{
	if (config->flags & ~HWTSTAMP_FLAG_MASK)
		return fail(EINVAL);
	if ((unsigned int)config->tx_type > HWTSTAMP_TX_ONESTEP_P2P ||
	    !(tx_types(card) & 1 << config->tx_type) ||
	    (unsigned int)config->rx_filter > HWTSTAMP_FILTER_NTP_ALL ||
	    config->rx_filter == HWTSTAMP_FILTER_SOME)
		return fail(ERANGE);
	if (config->rx_filter != HWTSTAMP_FILTER_NONE)
		config->rx_filter = HWTSTAMP_FILTER_ALL;
	card->tx_type = config->tx_type;
	card->rx_filter = config->rx_filter;
	return 0;
}

int driver_ioctl(int fd, unsigned long request, void *argument)
{
	int result = emulator()->libc.ioctl(fd, request, argument);
	struct ifreq *device = argument;
	struct card *card;
	void *data;

	if (request != SIOCETHTOOL && request != SIOCSHWTSTAMP &&
	    request != SIOCGHWTSTAMP)
		return result;
	/* The kernel has checked the device and the caller's privileges. */
	if (result && errno != EOPNOTSUPP)
		return result;
	card = world_card_named(emulator()->world, emulator()->host,
				device->ifr_name);
	if (!card || card->model == MODEL_NO_PHC)
		return result;
	data = device->ifr_data;
	if (request == SIOCSHWTSTAMP)
		return configure(card, data);
	if (request == SIOCGHWTSTAMP) {
		*(struct hwtstamp_config *)data = (struct hwtstamp_config){
			.tx_type = card->tx_type,
			.rx_filter = card->rx_filter,
		};
		return 0;
	}
	if (*(uint32_t *)data == ETHTOOL_GET_TS_INFO)
		describe(card, data);
	return result;
}

static bool recognises(const struct card *card, const struct message *message)
{
	if (card->unstamped_types & 1 << message->type)
		return false;
	return !card->only_version_2_0 ||
	       (message->bytes && message->bytes[VERSION_AT] == VERSION_2_0);
}

static bool loses(_Atomic int64_t *losses, int64_t types,
		  const struct message *message)
{
	if (!*losses || !(types & 1 << message->type))
		return false;
	if (*losses > 0)
		(*losses)--;
	return true;
}

bool driver_stamps_arrival(struct card *card, const struct message *message)
{
	return card->rx_filter != HWTSTAMP_FILTER_NONE &&
	       recognises(card, message) &&
	       !loses(&card->rx_losses, card->rx_loss_types, message);
}

bool driver_stamps_departure(struct descriptor *socket,
			     const struct message *message)
{
	struct card *card = socket_card(socket);

	if (card->tx_type == HWTSTAMP_TX_OFF ||
	    true_now() < card->tx_slot_busy_until) {
		card->tx_skipped++;
		return false;
	}
	if (!recognises(card, message) ||
	    loses(&card->tx_losses, card->tx_loss_types, message))
		return false;
	driver_hold_slot(socket, 0);
	card->tx_stamped++;
	return true;
}

void driver_hold_slot(struct descriptor *socket, int64_t lateness)
{
	socket->slot_claim = true_now() + SLOT_TIME + lateness;
	socket_card(socket)->tx_slot_busy_until = socket->slot_claim;
}

void driver_free_slot(struct descriptor *socket)
{
	int64_t claim = socket->slot_claim;

	atomic_compare_exchange_strong(&socket_card(socket)->tx_slot_busy_until,
				       &claim, 0);
}

static void put_field(uint8_t *field, int width, uint64_t value)
{
	for (; width--; value >>= 8)
		field[width] = value & 0xff;
}

static void add_correction(uint8_t *field, int64_t ns)
{
	uint64_t scaled = 0;

	for (size_t i = 0; i < sizeof(scaled); i++)
		scaled = scaled << 8 | field[i];
	put_field(field, sizeof(scaled), scaled + ((uint64_t)ns << 16));
}

bool driver_insert_stamp(struct card *card, struct message *message,
			 int64_t departure)
{
	int64_t stamp;

	if (message->length < TIMESTAMP_END ||
	    card->tx_type < HWTSTAMP_TX_ONESTEP_SYNC)
		return false;
	stamp = card_time(card, departure);
	if (message->type == TYPE_SYNC) {
		put_field(message->bytes + SECONDS_AT,
			  NANOSECONDS_AT - SECONDS_AT, stamp / SECOND);
		put_field(message->bytes + NANOSECONDS_AT,
			  TIMESTAMP_END - NANOSECONDS_AT, stamp % SECOND);
		return true;
	}
	if (message->type != TYPE_PDELAY_RESP ||
	    card->tx_type != HWTSTAMP_TX_ONESTEP_P2P)
		return false;
	add_correction(message->bytes + CORRECTION_AT,
		       stamp - card->pdelay_req_arrival);
	return true;
}
