/*
 * Least-cost flow over arcs of capacity 1, from one source to many sinks in
 * turn. The work for a sink depends on how much of the graph its paths have to
 * explore, not on the size of the graph.
 */
#ifndef PATHS_FLOW_H
#define PATHS_FLOW_H

#include <stdbool.h>
#include <stdint.h>

struct flow;

struct flow *flow_create(int vertex_count, int source);
void flow_destroy(struct flow *flow);

/*
 * Arcs are numbered from 0 in the order added, and @cost is at least 1. These
 * three calls end the current flow.
 */
void flow_add_arc(struct flow *flow, int tail, int head, int64_t cost);
void flow_remove_last_arc(struct flow *flow);
void flow_enable_arc(struct flow *flow, int arc, bool enabled);

/* Speeds up all later searches. No arc may be added or enabled afterwards. */
void flow_survey(struct flow *flow);

/* Starts an empty flow to @sink, with no arc blocked. */
void flow_begin(struct flow *flow, int sink);

/* Bars @arc from this flow. Call it before the first flow_augment(). */
void flow_block(struct flow *flow, int arc);
bool flow_is_blocked(const struct flow *flow, int arc);

/* Adds a unit, rerouting others so that the total cost is least. */
bool flow_augment(struct flow *flow);

/*
 * Splits the flow into paths: each flow_next_path() gives the number of arcs
 * of one, from the source on, and 0 after the last.
 *
 * Lists from here on are valid until the next call on @flow.
 */
void flow_split(struct flow *flow);
int flow_next_path(struct flow *flow, const int **arcs);

/* After flow_augment() failed: the arcs of a minimum cut, blocked ones too. */
int flow_cut(struct flow *flow, const int **arcs);

/*
 * After flow_augment() failed: vertices from which a unit could still reach
 * the sink, nearest first. Gives at least @wanted if there are so many.
 */
int flow_sink_side(struct flow *flow, int wanted, const int **vertices);

#endif
