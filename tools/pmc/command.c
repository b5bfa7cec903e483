#include "tools/pmc/command.h"

#include <stdlib.h>
#include <strings.h>

#include "base/text.h"
#include "ptp/tlv.h"
#include "tools/pmc/arguments.h"
#include "tools/pmc/print.h"

static bool abbreviates(const char *word, const char *name)
{
	return strncasecmp(word, name, strlen(word)) == 0;
}

static bool parse_action(const char *word, enum management_action *out)
{
	if (abbreviates(word, "GET"))
		*out = ACTION_GET;
	else if (abbreviates(word, "SET"))
		*out = ACTION_SET;
	else if (abbreviates(word, "CMD") || abbreviates(word, "COMMAND"))
		*out = ACTION_COMMAND;
	else
		return false;
	return true;
}

/* Returns how many IDs @word may stand for, and gives one of them. */
static size_t match_id(const char *word, const struct management_id **out)
{
	const struct management_id *id;
	size_t matches = 0;

	for (size_t i = 0; (id = management_id_at(i)); i++) {
		if (!abbreviates(word, id->name))
			continue;
		*out = id;
		if (strlen(word) == strlen(id->name))
			return 1;
		matches++;
	}
	return matches;
}

static void print_help(FILE *out)
{
	const struct management_id *id;

	fputc('\n', out);
	for (size_t i = 0; (id = management_id_at(i)); i++) {
		if (id->layout)
			fprintf(out, "\t[action] %s\n", id->name);
	}
	fputs("\n\t[action] is GET, SET, CMD or COMMAND. Actions and IDs may be"
	      "\n\twritten in any case, and cut short."
	      "\n\n\tTARGET [portIdentity]\n\tTARGET *\n\n",
	      out);
}

static bool set_target(struct shell *shell, const char *word)
{
	if (strcmp(word, "*") != 0)
		return port_id_parse(word, &shell->target);
	shell->target = ANY_PORT;
	return true;
}

static bool put_get(const struct shell *shell, const struct management_id *id,
		    char *arguments, struct writer *w)
{
	bool empty = shell->empty_gets || id->traits & ID_EMPTY_GET;
	struct management_data data = { 0 };

	if (id->traits & ID_KEYED && *arguments) {
		if (!arguments_parse_key(id, arguments, &data, shell->errors))
			return false;
		empty = false;
	}
	envelope_put(w, id, empty ? NULL : &data);
	return true;
}

static bool put_request(const struct shell *shell,
			const struct management_id *id,
			enum management_action action, char *arguments,
			struct writer *w)
{
	struct management_data data = { 0 };

	if (!id->layout) {
		fprintf(shell->out, "sorry, %s not supported yet\n", id->name);
		return false;
	}
	if (action == ACTION_GET)
		return put_get(shell, id, arguments, w);
	if (action == ACTION_COMMAND || !(id->traits & ID_SETTABLE)) {
		fprintf(shell->errors, "%s only allows GET%s\n", id->name,
			id->traits & ID_SETTABLE ? " or SET" : "");
		return false;
	}
	if (!arguments_parse(id, arguments, &data, shell->errors))
		return false;
	envelope_put(w, id, &data);
	return true;
}

/* False if @words are no command. Leaves the request empty if none is due. */
static bool interpret(struct shell *shell, char *words, struct request *request)
{
	struct writer w = writer_of(request->tlv, sizeof(request->tlv));
	const char *verb = text_take_word(&words);
	const char *noun = text_take_word(&words);
	const struct management_id *id = NULL;
	size_t matches;

	if (!verb || *verb == '#')
		return true;
	if (!noun && abbreviates(verb, "help")) {
		print_help(shell->out);
		return true;
	}
	if (noun && abbreviates(verb, "TARGET"))
		return set_target(shell, noun);
	if (!noun || !parse_action(verb, &request->action))
		return false;
	matches = match_id(noun, &id);
	if (matches > 1)
		fprintf(shell->out, "id %s is too ambiguous\n", noun);
	if (matches != 1)
		return matches;
	fprintf(shell->out, "sending: %s %s\n", action_name(request->action),
		id->name);
	fflush(shell->out);
	if (put_request(shell, id, request->action, text_trim(words), &w))
		request->length = w.length;
	return true;
}

bool command_run(struct shell *shell, const char *line, struct request *request)
{
	char *words = strdup(line);

	request->length = 0;
	if (!words)
		fputs("out of memory\n", shell->errors);
	else if (!interpret(shell, words, request))
		fprintf(shell->errors, "bad command: %s\n", line);
	free(words);
	fflush(shell->out);
	return request->length;
}
