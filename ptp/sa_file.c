/*
 * The syntax of an sa_file. No message quotes the file, since a key may stand
 * wherever a line has gone wrong.
 */
#include <ctype.h>
#include <inttypes.h>
#include <nettle/base16.h>
#include <nettle/base64.h>
#include <stdlib.h>

#include "base/spelling.h"
#include "base/text.h"
#include "ptp/sa_keyring.h"

#define HEADING "security_association"
#define DEFAULT_SEQID_WINDOW 3
#define MAX_KEYS 4096
#define SHORTEST_SAFE_KEY 16
#define PREFIX_LENGTH (sizeof("HEX:") - 1)

enum field {
	FIELD_SPP,
	FIELD_SEQID_WINDOW,
	FIELD_ALLOW_MUTABLE,
	FIELD_SEQNUM_LENGTH,
	FIELD_RES_LENGTH,
	FIELD_COUNT
};

static const struct {
	const char *name;
	uint32_t most;
} fields[FIELD_COUNT] = {
	[FIELD_SPP] = { "spp", SPP_COUNT - 1 },
	[FIELD_SEQID_WINDOW] = { "seqid_window", INT16_MAX },
	[FIELD_ALLOW_MUTABLE] = { "allow_mutable", 1 },
	[FIELD_SEQNUM_LENGTH] = { "seqnum_length", 0 },
	[FIELD_RES_LENGTH] = { "res_length", 0 },
};

struct parser {
	const char *file_name;
	const struct log *log;
	struct text *text;
	struct keyring *keys;
	struct association *open; /* NULL until its `spp` line. */
	int key_count;
};

struct secret {
	uint8_t *bytes; /* Within the text, and wiped with it. */
	size_t length;
};

#define report(p, level, format, ...)                               \
	log_line((p)->log, level, "%s:%d: " format, (p)->file_name, \
		 text_line_number((p)->text), ##__VA_ARGS__)
#define refuse(p, ...) (report(p, LEVEL_ERROR, __VA_ARGS__), false)

static bool is_comment(const char *s)
{
	return !*s || *s == '#' || *s == ';';
}

static bool is_number(const char *word)
{
	return word && *word && !word[strspn(word, "0123456789")];
}

static bool read_number(const char *word, uint32_t most, uint32_t *out)
{
	if (!is_number(word) || strtoull(word, NULL, 10) > most)
		return false;
	*out = strtoul(word, NULL, 10);
	return true;
}

static bool parse_heading(struct parser *p, char *line)
{
	line[strcspn(line, "]")] = '\0';
	p->open = NULL;
	return strcasecmp(text_trim(line + 1), HEADING) == 0 ||
	       refuse(p, "unknown section: expected [" HEADING "]");
}

static bool open_association(struct parser *p, uint32_t spp)
{
	p->open = &p->keys->by_spp[spp];
	if (p->open->defined)
		return refuse(p, "spp %" PRIu32 " is defined twice", spp);
	p->open->defined = true;
	p->open->seqid_window = DEFAULT_SEQID_WINDOW;
	return true;
}

static bool set_field(struct parser *p, enum field field, const char *text)
{
	const char *name = fields[field].name;
	uint32_t value;

	if (!read_number(text, fields[field].most, &value))
		return fields[field].most
			       ? refuse(p, "%s must be from 0 to %" PRIu32,
					name, fields[field].most)
			       : refuse(p, "only %s 0 is supported", name);
	if (field == FIELD_SPP)
		return open_association(p, value);
	if (!p->open)
		return refuse(p, "spp must come before %s", name);
	if (field == FIELD_SEQID_WINDOW)
		p->open->seqid_window = value;
	if (field == FIELD_ALLOW_MUTABLE)
		p->open->allow_mutable = value;
	return true;
}

static bool parse_field(struct parser *p, char *line)
{
	struct spelling spelling = { 0 };
	char *equals;

	line[strcspn(line, "#;")] = '\0';
	equals = strchr(line, '=');
	if (equals)
		*equals = ' ';
	spelling.typed = text_take_word(&line);
	for (int field = 0; spelling.typed && field < FIELD_COUNT; field++) {
		if (strcasecmp(spelling.typed, fields[field].name) == 0)
			return set_field(p, field, text_trim(line));
		spelling_offer(&spelling, fields[field].name);
	}
	return refuse(p, "neither a setting nor ID TYPE [LENGTH] KEY%s",
		      spelling_hint(&spelling).text);
}

static bool decode_hex(const char *digits, struct secret *out)
{
	struct base16_decode_ctx state;
	bool good;

	base16_decode_init(&state);
	good = base16_decode_update(&state, &out->length, out->bytes,
				    strlen(digits), digits) &&
	       base16_decode_final(&state);
	explicit_bzero(&state, sizeof(state));
	return good;
}

/* The padding may be left off. */
static bool decode_base64(const char *digits, struct secret *out)
{
	bool whole_bytes = strcspn(digits, "=") % 4 != 1;
	struct base64_decode_ctx state;
	bool good;

	base64_decode_init(&state);
	good = base64_decode_update(&state, &out->length, out->bytes,
				    strlen(digits), digits);
	explicit_bzero(&state, sizeof(state));
	return good && whole_bytes;
}

/* Decodes in place, so that no other copy of the key is left to wipe. */
static bool decode_secret(const struct parser *p, char *word,
			  struct secret *out)
{
	static const char ascii[] = "ASCII:";

	text_restore_bytes(p->text, word);
	out->bytes = (uint8_t *)word;
	if (strncmp(word, "HEX:", PREFIX_LENGTH) == 0)
		return decode_hex(word + PREFIX_LENGTH, out) ||
		       refuse(p, "HEX: needs pairs of hex digits");
	if (strncmp(word, "B64:", PREFIX_LENGTH) == 0)
		return decode_base64(word + PREFIX_LENGTH, out) ||
		       refuse(p, "B64: needs valid base64");
	if (strncmp(word, ascii, strlen(ascii)) == 0)
		out->bytes += strlen(ascii);
	else if (strncasecmp(word, "HEX:", PREFIX_LENGTH) == 0 ||
		 strncasecmp(word, "B64:", PREFIX_LENGTH) == 0 ||
		 strncasecmp(word, ascii, strlen(ascii)) == 0)
		report(p, LEVEL_WARNING,
		       "the key is taken as plain text, prefix and all: "
		       "prefixes are written in capitals");
	out->length = strlen((char *)out->bytes);
	return true;
}

/* Reads "[LENGTH] KEY". */
static bool read_secret(const struct parser *p, char *cursor,
			struct secret *out)
{
	char *word = text_take_word(&cursor);
	unsigned long long stated = 0;

	if (is_number(word) && *cursor) {
		stated = strtoull(word, NULL, 10);
		word = text_take_word(&cursor);
	}
	if (!word)
		return refuse(p, "the key is missing");
	if (!is_comment(cursor))
		return refuse(p, "a key cannot contain blanks");
	if (!decode_secret(p, word, out))
		return false;
	if (!out->length)
		return refuse(p, "the key is empty");
	if (stated && stated != out->length)
		return refuse(p, "the key has %zu bytes, not the stated length",
			      out->length);
	return true;
}

static const struct auth_algorithm *find_algorithm(const char *name)
{
	for (int i = 0; name && i < AUTH_ALGORITHM_COUNT; i++) {
		if (strcasecmp(name, auth_algorithms[i].name) == 0)
			return &auth_algorithms[i];
	}
	return NULL;
}

static bool add_key(struct parser *p, uint32_t id,
		    const struct auth_algorithm *algorithm,
		    struct secret secret)
{
	struct numbered_key *k;

	if (algorithm->key_length && secret.length != algorithm->key_length)
		return refuse(p, "%s needs a key of %zu bytes, not %zu",
			      algorithm->name, algorithm->key_length,
			      secret.length);
	if (association_key(p->open, id))
		return refuse(p, "key %" PRIu32 " is defined twice", id);
	if (++p->key_count > MAX_KEYS)
		return refuse(p, "more than %d keys", MAX_KEYS);
	if (secret.length < SHORTEST_SAFE_KEY)
		report(p, LEVEL_WARNING,
		       "a key of fewer than %d bytes is easy to guess",
		       SHORTEST_SAFE_KEY);
	k = calloc(1, sizeof(*k));
	if (!k)
		return refuse(p, "out of memory");
	auth_key_init(&k->key, algorithm, secret.bytes, secret.length);
	k->id = id;
	k->next = p->open->keys;
	p->open->keys = k;
	return true;
}

static bool parse_key(struct parser *p, char *cursor)
{
	const struct auth_algorithm *algorithm;
	struct secret secret;
	uint32_t id;

	if (!p->open)
		return refuse(p, "spp must come before the keys");
	if (!read_number(text_take_word(&cursor), UINT32_MAX, &id) || !id)
		return refuse(p, "a key's ID must be from 1 to %" PRIu32,
			      UINT32_MAX);
	algorithm = find_algorithm(text_take_word(&cursor));
	if (!algorithm)
		return refuse(p, "unknown key type: expected SHA256-128, "
				 "SHA256, AES128 or AES256");
	return read_secret(p, cursor, &secret) &&
	       add_key(p, id, algorithm, secret);
}

static bool parse_line(struct parser *p, char *line)
{
	if (is_comment(line))
		return true;
	if (*line == '[')
		return parse_heading(p, line);
	if (isdigit((unsigned char)*line))
		return parse_key(p, line);
	return parse_field(p, line);
}

struct keyring *keyring_parse(const char *file_name, const void *bytes,
			      size_t length, const struct log *log)
{
	struct parser p = { .file_name = file_name, .log = log };
	char *line;

	p.text = text_create(file_name, bytes, length, CONFIG_SIZE_LIMIT, log);
	if (!p.text)
		return NULL;
	p.keys = calloc(1, sizeof(*p.keys));
	if (!p.keys)
		log_error(log, "%s: out of memory", file_name);
	while (p.keys && (line = text_next_line(p.text))) {
		if (!parse_line(&p, line)) {
			keyring_destroy(p.keys);
			p.keys = NULL;
		}
	}
	text_destroy(p.text);
	return p.keys;
}
