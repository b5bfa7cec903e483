/*
 * After Frank's method for raising connectivity. First, spokes from the master
 * make up each slave's shortfall, and those that prove needless are dropped.
 * Then two spokes are replaced by one link between their far ends wherever
 * that does as well, and the rest start nearer than the master if they can.
 */
#include "tools/paths/mend.h"

#include <stdlib.h>

#include "tools/paths/alloc.h"
#include "tools/paths/network.h"
#include "tools/paths/planner.h"
#include "tools/paths/walk.h"

#define PARTNERS_TRIED 24
#define ANCHORS_TRIED 24
/* With more slaves than this, a later pass makes the full check. */
#define FULL_CHECK_LIMIT 256

struct spoke {
	int from; /* The master, at first. */
	int to;
	int link;
	int owner; /* The slave that it was added for. */
	bool dropped;
};

struct mender {
	const struct map *map;
	const struct request *request;
	struct progress *progress;
	struct network *network;
	int *place;	      /* By node, in a depth-first walk. */
	struct route *slaves; /* Each with its pin, if it has one. */
	bool pinned;
	struct spoke *spokes;
	int spoke_count;
};

static bool has_enough(struct mender *mender, const struct route *pin)
{
	int wanted = mender->request->required - pin->path_count;

	network_begin(mender->network, pin->slave);
	if (pin->path_count)
		network_reserve(mender->network, &pin->paths[0]);
	return network_grow(mender->network, wanted) == wanted;
}

static int deepest_first(const void *left, const void *right, void *context)
{
	const struct route *a = left, *b = right;
	const int *place = context;

	return place[b->slave] - place[a->slave];
}

static void list_slaves(struct mender *mender)
{
	const struct request *request = mender->request;
	struct planner *planner = planner_create(mender->map, request, NULL);

	NEW(mender->slaves, request->slave_count);
	for (int i = 0; i < request->slave_count; i++) {
		mender->slaves[i] = planner_pin(planner, request->slaves[i]);
		mender->pinned |= mender->slaves[i].path_count > 0;
	}
	planner_destroy(planner);
	qsort_r(mender->slaves, request->slave_count, sizeof(*mender->slaves),
		deepest_first, mender->place);
}

/*
 * No cut that is too small has a slave with enough paths behind it. Imaginary
 * links to that slave thus change no verdict, and its neighbours' searches can
 * end there instead of crossing the map.
 */
static void add_shortcuts(struct mender *mender, int slave)
{
	if (mender->pinned || mender->map->nodes[slave].role == ROLE_HOST)
		return;
	for (int i = 0; i < mender->request->required; i++)
		network_add_link(mender->network, mender->request->master,
				 slave);
}

static void find_spokes(struct mender *mender)
{
	const struct request *request = mender->request;

	mender->network = network_create_draft(mender->map, request);
	for (int i = 0; i < request->slave_count; i++) {
		progress_show(mender->progress, "adding links", i,
			      request->slave_count);
		while (!has_enough(mender, &mender->slaves[i])) {
			struct spoke spoke = {
				.from = request->master,
				.to = network_entry_point(mender->network),
				.owner = i,
			};

			network_add_link(mender->network, spoke.from, spoke.to);
			APPEND(mender->spokes, mender->spoke_count) = spoke;
		}
		add_shortcuts(mender, mender->slaves[i].slave);
	}
	network_destroy(mender->network);
}

/*
 * Whether all is well after a change to @spoke. Only cuts around its far end
 * have lost anything, so a slave that sits right there speaks for all others,
 * unless they have pins of their own.
 */
static bool survives(struct mender *mender, const struct spoke *spoke)
{
	const struct route *own = &mender->slaves[spoke->owner];

	if (!has_enough(mender, own))
		return false;
	if ((own->slave == spoke->to && !mender->pinned) ||
	    mender->request->slave_count > FULL_CHECK_LIMIT)
		return true;
	for (int i = 0; i < mender->request->slave_count; i++)
		if (!has_enough(mender, &mender->slaves[i]))
			return false;
	return true;
}

static void drop_needless_spokes(struct mender *mender)
{
	int kept = 0;

	for (int i = 0; i < mender->spoke_count; i++) {
		struct spoke spoke = mender->spokes[i];

		progress_show(mender->progress, "dropping links", i,
			      mender->spoke_count);
		network_enable_link(mender->network, spoke.link, false);
		if (survives(mender, &spoke))
			continue;
		network_enable_link(mender->network, spoke.link, true);
		mender->spokes[kept++] = spoke;
	}
	mender->spoke_count = kept;
}

/* Tries to start @spoke at @from, and to do without @partner if not NULL. */
static bool try_move(struct mender *mender, struct spoke *spoke, int from,
		     struct spoke *partner)
{
	struct network *network = mender->network;
	int link = network_add_link(network, from, spoke->to);
	bool good;

	network_enable_link(network, spoke->link, false);
	if (partner)
		network_enable_link(network, partner->link, false);
	good = survives(mender, spoke) &&
	       (!partner || survives(mender, partner));
	if (good) {
		spoke->from = from;
		spoke->link = link;
	} else {
		network_remove_last_link(network);
		network_enable_link(network, spoke->link, true);
	}
	if (partner) {
		partner->dropped = good;
		network_enable_link(network, partner->link, !good);
	}
	return good;
}

static bool is_untouched(const struct mender *mender, const struct spoke *spoke)
{
	return !spoke->dropped && spoke->from == mender->request->master;
}

static bool can_pair(const struct mender *mender, const struct spoke *spoke)
{
	return is_untouched(mender, spoke) &&
	       mender->map->nodes[spoke->to].role != ROLE_HOST;
}

/* Ends that are half a walk apart are the least likely to share a cut. */
static void pair_spoke(struct mender *mender, int index)
{
	struct spoke *spoke = &mender->spokes[index];
	int count = mender->spoke_count, tries = 0;

	for (int i = 0; i < count && tries < PARTNERS_TRIED; i++) {
		struct spoke *partner =
			&mender->spokes[(index + count / 2 + i) % count];

		if (!can_pair(mender, partner) || partner->to == spoke->to)
			continue;
		if (try_move(mender, spoke, partner->to, partner))
			return;
		tries++;
	}
}

static bool are_neighbours(const struct map *map, int a, int b)
{
	for (int i = 0; i < map->nodes[a].degree; i++)
		if (map_across(map, map->nodes[a].links[i], a) == b)
			return true;
	return false;
}

/* A second cable beside the first would share its duct, so it comes last. */
static void shorten_spoke(struct mender *mender, struct spoke *spoke)
{
	int near[ANCHORS_TRIED];
	int count = walk_nearest(mender->map, spoke->to, near, ANCHORS_TRIED);

	for (int parallel = 0; parallel < 2; parallel++)
		for (int i = 0; i < count; i++)
			if (are_neighbours(mender->map, spoke->to, near[i]) ==
				    parallel &&
			    try_move(mender, spoke, near[i], NULL))
				return;
}

static void economise(struct mender *mender)
{
	mender->network = network_create_draft(mender->map, mender->request);
	for (int i = 0; i < mender->spoke_count; i++)
		mender->spokes[i].link = network_add_link(
			mender->network, mender->spokes[i].from,
			mender->spokes[i].to);
	drop_needless_spokes(mender);
	for (int i = 0; i < mender->spoke_count; i++) {
		progress_show(mender->progress, "pairing links", i,
			      mender->spoke_count);
		if (can_pair(mender, &mender->spokes[i]))
			pair_spoke(mender, i);
	}
	for (int i = 0; i < mender->spoke_count; i++) {
		progress_show(mender->progress, "shortening links", i,
			      mender->spoke_count);
		if (is_untouched(mender, &mender->spokes[i]))
			shorten_spoke(mender, &mender->spokes[i]);
	}
	network_destroy(mender->network);
}

static void hand_over(const struct mender *mender, struct suggestion *result)
{
	int ends = 2 * result->link_count;

	for (int i = mender->spoke_count - 1; i >= 0; i--) {
		if (mender->spokes[i].dropped)
			continue;
		APPEND(result->pairs, ends) = mender->spokes[i].from;
		APPEND(result->pairs, ends) = mender->spokes[i].to;
	}
	result->link_count = ends / 2;
}

/* Adds to @result what @map still lacks; false if it lacks nothing. */
static bool mend_pass(const struct map *map, const struct request *request,
		      struct progress *progress, struct suggestion *result)
{
	struct mender mender = {
		.map = map,
		.request = request,
		.progress = progress,
		.place = walk_depth_first(map, request->master),
	};

	list_slaves(&mender);
	find_spokes(&mender);
	if (!result->link_count)
		economise(&mender);
	hand_over(&mender, result);

	for (int i = 0; i < request->slave_count; i++)
		route_free(&mender.slaves[i]);
	free(mender.slaves);
	free(mender.spokes);
	free(mender.place);
	return mender.spoke_count > 0;
}

/* New links can move a shortest P0, so the mended map is checked afresh. */
struct suggestion mend(const struct map *map, const struct request *request,
		       struct progress *progress)
{
	struct suggestion result = { 0 };
	bool changed;

	do {
		struct map *mended =
			map_extend(map, result.pairs, result.link_count);

		changed = mend_pass(mended, request, progress, &result);
		map_destroy(mended);
	} while (changed);
	return result;
}
