#include "tools/pmc/arguments.h"

#include "base/text.h"
#include "tools/pmc/notation.h"

struct parser {
	const struct management_id *id;
	char *words;
	struct management_data *data;
	FILE *errors;
};

static int count_values(const struct field *layout)
{
	int count = 0;

	for (const struct field *f = layout; f->encoding != WIRE_END; f++) {
		count += f->label || f->notation == AS_EVENTS;
		for (int i = 0; f->notation == AS_FLAGS && f->bits[i].label;
		     i++)
			count++;
	}
	return count;
}

/* The first line is the one that linuxptp prints. */
static bool lacks(const struct parser *p, const char *label)
{
	int count = count_values(p->id->layout);

	fprintf(p->errors, "%s SET needs %d value%s\n", p->id->name, count,
		count == 1 ? "" : "s");
	if (count > 1)
		fprintf(p->errors, "expected %s and its value\n", label);
	return false;
}

/* The word after @label, if that comes next. */
static const char *take_value(struct parser *p, const char *label)
{
	const char *word = text_take_word(&p->words);

	if (!word || strcmp(word, label) != 0)
		return NULL;
	return text_take_word(&p->words);
}

static bool parse_flags(struct parser *p, const struct field *f)
{
	for (const struct field_bit *bit = f->bits; bit->label; bit++) {
		const char *word = take_value(p, bit->label);

		if (!word)
			return lacks(p, bit->label);
		if (!bit_parse(word, f, bit, p->data, p->errors))
			return false;
	}
	return true;
}

/* At least one, in any order. Those left out are off. */
static bool parse_events(struct parser *p, const struct field *f)
{
	const char *name = text_take_word(&p->words);

	if (!name)
		return lacks(p, f->bits->label);
	for (; name; name = text_take_word(&p->words)) {
		const char *word = text_take_word(&p->words);
		const struct field_bit *bit = f->bits;

		while (bit->label && strcmp(bit->label, name) != 0)
			bit++;
		if (!bit->label) {
			fprintf(p->errors, "there is no event %s\n", name);
			return false;
		}
		if (!bit_parse(word ? word : "", f, bit, p->data, p->errors))
			return false;
	}
	return true;
}

static bool parse_field(struct parser *p, const struct field *f)
{
	const char *word;

	if (f->notation == AS_FLAGS)
		return parse_flags(p, f);
	if (f->notation == AS_EVENTS)
		return parse_events(p, f);
	if (!f->label || f->notation == AS_PTPSEC_STATE)
		return true;
	if (count_values(p->id->layout) == 1)
		word = text_take_word(&p->words);
	else
		word = take_value(p, f->label);
	if (!word)
		return lacks(p, f->label);
	return field_parse(word, f, p->data, p->errors);
}

static bool is_finished(struct parser *p)
{
	const char *word = text_take_word(&p->words);

	if (word && *word != '#')
		fprintf(p->errors, "%s takes no further value: '%s'\n",
			p->id->name, word);
	return !word || *word == '#';
}

bool arguments_parse(const struct management_id *id, char *words,
		     struct management_data *data, FILE *errors)
{
	struct parser p = { id, words, data, errors };

	for (const struct field *f = id->layout; f->encoding != WIRE_END; f++) {
		if (!parse_field(&p, f))
			return false;
	}
	return is_finished(&p);
}

bool arguments_parse_key(const struct management_id *id, char *words,
			 struct management_data *data, FILE *errors)
{
	struct parser p = { id, words, data, errors };
	const struct field *key = id->layout;
	const char *word = take_value(&p, key->label);

	if (!word) {
		fprintf(errors, "%s GET takes %s and its value, or nothing\n",
			id->name, key->label);
		return false;
	}
	return field_parse(word, key, data, errors);
}
