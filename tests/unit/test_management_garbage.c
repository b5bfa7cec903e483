/* Random data of every length under every ID, for the server and for pmc. */
#include <ctype.h>
#include <stdlib.h>

#include "ptp/management/envelope.h"
#include "ptp/tlv.h"
#include "tests/unit/management_rig.h"
#include "tools/pmc/print.h"

#define LONGEST_DATA 280

/* Small bytes make lengths that fit, so that decoding goes deep. */
static uint8_t random_byte(struct rng *rng)
{
	uint64_t bits = rng_next(rng);

	return bits & 0x300 ? bits & 0x3 : bits;
}

static void random_hex(struct rng *rng, size_t bytes, char *out)
{
	*out = '\0';
	for (size_t i = 0; i < bytes; i++)
		snprintf(out + 2 * i, 3, "%02x", random_byte(rng));
}

static void only_the_read_write_socket_changes_anything(void **state)
{
	struct rig *rig = management_rig_create(NULL);
	const struct management_id *id;
	char hex[2 * LONGEST_DATA + 1];
	uint8_t before[sizeof(rig->instance)];
	struct rng rng = { 1 };
	size_t answers = 0;

	(void)state;
	for (size_t i = 0; (id = management_id_at(i)); i++) {
		for (size_t length = 0; length <= LONGEST_DATA; length += 2) {
			struct rig_request request = {
				.way = (int)(rng_next(&rng) % 4) - 2,
				.action = rng_next(&rng) % 5,
				.id = id->number,
				.data = hex,
			};

			random_hex(&rng, length, hex);
			memcpy(before, &rig->instance, sizeof(before));
			answers += management_rig_ask(rig, request);
			assert_in_range(rig->sent_count, 0, RIG_PORTS);
			if (request.way != BY_READ_WRITE)
				assert_memory_equal(before, &rig->instance,
						    sizeof(before));
		}
	}
	assert_true(answers > 1000);
	management_rig_destroy(rig);
}

static void assert_prints_cleanly(const struct msg *m)
{
	char *text;
	size_t length;
	FILE *out = open_memstream(&text, &length);

	print_received(out, m);
	fclose(out);
	assert_true(length && text[length - 1] == '\n');
	for (size_t i = 0; i + 1 < length; i++) {
		if (text[i] == '\n')
			assert_memory_equal(text + i + 1, "\t\t", 2);
		else
			assert_true(text[i] == '\t' ||
				    !iscntrl((unsigned char)text[i]));
	}
	free(text);
}

static void print_random(struct rng *rng, uint16_t type, uint16_t first,
			 size_t length)
{
	uint8_t bytes[MSG_MAX_LENGTH];
	struct writer w = writer_of(bytes, sizeof(bytes));
	size_t begun = tlv_begin(&w, type);

	writer_put(&w, 2, first);
	while (length--)
		writer_put(&w, 1, random_byte(rng));
	tlv_end(&w, begun);
	assert_prints_cleanly(&(struct msg){
		.type = type == TLV_MANAGEMENT ? MSG_MANAGEMENT : MSG_SIGNALING,
		.management.action = rng_next(rng) % 16,
		.tlvs = bytes,
		.tlvs_length = w.length,
	});
}

static void no_answer_forges_a_line_of_pmcs_output(void **state)
{
	const struct management_id *id;
	struct rng rng = { 2 };

	(void)state;
	for (size_t length = 0; length <= LONGEST_DATA; length++) {
		for (size_t i = 0; (id = management_id_at(i)); i++)
			print_random(&rng, TLV_MANAGEMENT, id->number, length);
		print_random(&rng, TLV_SLAVE_RX_SYNC_TIMING_DATA, 0, length);
		print_random(&rng, TLV_SLAVE_DELAY_TIMING_DATA, 0, length);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_the_read_write_socket_changes_anything),
		cmocka_unit_test(no_answer_forges_a_line_of_pmcs_output),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
