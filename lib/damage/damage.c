#include "damage/damage.h"

#include <stdlib.h>
#include <string.h>

struct damage *damage_create(int width, int height, struct error *error)
{
	struct damage *damage = pixels_allocate(sizeof(*damage), error);

	if (!damage)
		return NULL;
	if (!picture_init(&damage->shadow, width, height, 24, error)) {
		free(damage);
		return NULL;
	}
	damage->planner.kernels = best_kernels();
	damage->planner.width = width;
	damage->planner.height = height;
	return damage;
}

void damage_destroy(struct damage *damage)
{
	if (damage)
		picture_finish(&damage->shadow);
	free(damage);
}

static void plan_everything(struct damage *damage)
{
	const struct costs *costs = &damage->planner.costs;
	int width = damage->shadow.width, height = damage->shadow.height;

	damage->plan.count = 1;
	damage->plan.windows[0] =
		(struct window){ .area = { 0, 0, width, height }, .pixel_count = width * height };
	damage->plan.cost = 2 * costs->address + costs->write + width * height * PIXEL_COST;
}

void damage_plan(struct damage *damage, const struct picture *picture, struct address address)
{
	if (!damage->shadow_is_true) {
		plan_everything(damage);
		return;
	}
	for (int y = 0; y < picture->height; y++) {
		struct bit_line *line = &damage->changed.lines[y];

		if (picture->dirty_rows[y])
			damage->planner.kernels->diff(line->words, picture_row(picture, y),
						      picture_row(&damage->shadow, y),
						      picture->stride);
		else
			*line = (struct bit_line){ { 0 } };
	}
	planner_plan(&damage->planner, &damage->changed, address, &damage->plan);
}

void damage_commit(struct damage *damage, struct picture *picture)
{
	for (int y = 0; y < picture->height; y++)
		if (!damage->shadow_is_true || !line_is_clear(&damage->changed.lines[y]))
			memcpy(picture_row(&damage->shadow, y), picture_row(picture, y),
			       (size_t)picture->width * sizeof(uint32_t));
	picture_mark_rows(picture, 0, picture->height, false);
	damage->shadow_is_true = true;
}
