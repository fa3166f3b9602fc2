#include "sim/panel/tear_judge.h"

#include <stdlib.h>
#include <string.h>

struct sighting {
	uint64_t hash, at_ns;
};

struct picture_list {
	struct sighting *items;
	int count, room;
};

struct sim_judge {
	size_t pixel_count;
	uint32_t *shown, *panel_before;
	uint64_t last_hash;
	int refreshes;
	struct picture_list frames, changes;
	bool lacked_memory;
};

struct sim_judge *sim_judge_create(int width, int height, struct error *error)
{
	struct sim_judge *judge = allocate(1, sizeof(*judge), error);

	if (!judge)
		return NULL;
	judge->pixel_count = (size_t)width * (size_t)height;
	judge->shown = allocate(2 * judge->pixel_count, sizeof(*judge->shown), error);
	if (!judge->shown) {
		free(judge);
		return NULL;
	}
	judge->panel_before = judge->shown + judge->pixel_count;
	return judge;
}

void sim_judge_destroy(struct sim_judge *judge)
{
	if (!judge)
		return;
	free(judge->shown);
	free(judge->frames.items);
	free(judge->changes.items);
	free(judge);
}

static uint64_t hash_of(const struct sim_judge *judge, const uint32_t *pixels)
{
	uint64_t hash = 1;

	for (size_t i = 0, count = judge->pixel_count; i < count; i++)
		hash = (hash ^ hash >> 29 ^ (pixels[i] & 0xf8fcf8)) * UINT64_C(0x9e3779b97f4a7c15);
	return hash;
}

static void append(struct sim_judge *judge, struct picture_list *list, uint64_t hash,
		   uint64_t at_ns)
{
	if (list->count == list->room) {
		int room = 2 * list->room + 64;
		void *items = realloc(list->items, (size_t)room * sizeof(*list->items));

		judge->lacked_memory |= !items;
		if (!items)
			return;
		list->items = items;
		list->room = room;
	}
	list->items[list->count].hash = hash;
	list->items[list->count++].at_ns = at_ns;
}

void sim_judge_name_frame(struct sim_judge *judge, const uint32_t *pixels, uint64_t at_ns)
{
	struct picture_list *frames = &judge->frames;
	uint64_t hash = hash_of(judge, pixels);

	if (!frames->count || frames->items[frames->count - 1].hash != hash)
		append(judge, frames, hash, at_ns);
}

uint32_t *sim_judge_screen(struct sim_judge *judge)
{
	return judge->shown;
}

void sim_judge_begin(struct sim_judge *judge)
{
	memcpy(judge->panel_before, judge->shown, judge->pixel_count * sizeof(*judge->shown));
	judge->last_hash = hash_of(judge, judge->shown);
}

void sim_judge_end_refresh(struct sim_judge *judge, uint64_t at_ns)
{
	uint64_t hash_before = judge->last_hash;

	judge->refreshes++;
	if (!memcmp(judge->panel_before, judge->shown, judge->pixel_count * sizeof(*judge->shown)))
		return;
	sim_judge_begin(judge);
	if (judge->last_hash != hash_before)
		append(judge, &judge->changes, judge->last_hash, at_ns);
}

/* The latest frame with that picture that had been drawn by then, or -1. */
static int find_frame(const struct picture_list *frames, uint64_t hash, uint64_t at_ns)
{
	int i = frames->count - 1;

	while (i >= 0 && (frames->items[i].hash != hash || frames->items[i].at_ns > at_ns))
		i--;
	return i;
}

bool sim_judge_verdict(const struct sim_judge *judge, struct sim_verdict *verdict)
{
	const struct picture_list *frames = &judge->frames, *changes = &judge->changes;
	int shown = 0; /* the first frame is the one that was there */
	uint64_t lags_ns = 0;

	*verdict =
		(struct sim_verdict){ .refreshes = judge->refreshes, .changing = changes->count };
	for (int i = 0; i < changes->count; i++) {
		int frame = find_frame(frames, changes->items[i].hash, changes->items[i].at_ns);

		verdict->torn += frame < 0;
		while (shown < frame)
			lags_ns += changes->items[i].at_ns - frames->items[++shown].at_ns;
	}
	verdict->lag_ns = lags_ns / (uint64_t)max_int(shown, 1);
	return !judge->lacked_memory;
}
