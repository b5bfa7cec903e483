/* Keeps a name mere text in each output language. The caller frees results. */
#ifndef PATHS_QUOTE_H
#define PATHS_QUOTE_H

/* Control characters, and those that reorder a line, become \u escapes. */
char *quote_for_terminal(const char *text);

/* A JSON string, quotes included. It is one line, so it suits comments too. */
char *quote_json(const char *text);

/*
 * A DOT identifier, quotes included. The few texts that DOT cannot spell are
 * approximated, and kept apart by @serial.
 */
char *quote_dot_id(const char *text, int serial);

/* A DOT label, quotes included, that Graphviz draws as @text. */
char *quote_dot_label(const char *text);

#endif
