/* These work in the source's own rows, as drivers do that let the controller turn the picture. */
#include "tools/dev/bench/bench.h"

struct model {
	double pixel_us, address_us, write_us;
	uint32_t mask;
};

static struct model model_of(const struct config *config)
{
	const struct interface_config *interface = &config->interfaces[config->bus.type];
	double switch_us = BENCH_MESSAGE_US + BENCH_GPIO_US,
	       command_byte_us = 8e6 / interface->rated_hz;
	double byte_us = 8e6 / BENCH_SPEED_HZ + (double)BENCH_MESSAGE_US / BENCH_BUFSIZ;
	bool narrow = interface->pixel_bits == 16;

	return (struct model){ .pixel_us = (narrow ? 2 : 3) * byte_us,
			       .address_us = 2 * switch_us + 5 * command_byte_us,
			       .write_us = 2 * switch_us + command_byte_us,
			       .mask = narrow ? 0xf8fcf8 : 0xfcfcfc };
}

struct costs bench_costs(const struct config *config)
{
	struct model model = model_of(config);
	int address = (int)(model.address_us / model.pixel_us * PIXEL_COST);
	int write = (int)(model.write_us / model.pixel_us * PIXEL_COST);
	int parameter = (address - write) / 4;

	return (struct costs){ .address = address,
			       .write = write,
			       .scroll = write + 2 * parameter,
			       .scroll_area = write + 6 * parameter + write / 2,
			       .format = write + parameter,
			       .pixel_ns = (int)(model.pixel_us * NS_PER_US) };
}

static double window_us(const struct model *model, int pixels)
{
	return pixels ? 2 * model->address_us + model->write_us + pixels * model->pixel_us : 0;
}

/* One window for each run of a row; a gap is painted where that is cheaper than a new window. */
static struct span add_row(struct baselines *sums, const struct model *model,
			   const uint32_t *before, const uint32_t *after, int width)
{
	struct span changed = { 0, 0 };

	for (int x = 0; x < width; x++) {
		if (!((before[x] ^ after[x]) & model->mask))
			continue;

		double gap_us = (x - changed.end) * model->pixel_us,
		       skip_us = model->address_us + model->write_us;

		if (span_is_empty(changed))
			sums->row_spans += window_us(model, 1);
		else
			sums->row_spans += model->pixel_us + (gap_us < skip_us ? gap_us : skip_us);
		sums->floor += model->pixel_us;
		changed = span_join(changed, (struct span){ x, x + 1 });
	}
	return changed;
}

struct baselines bench_baselines(const struct config *config, const struct scene *scene)
{
	struct model model = model_of(config);
	struct baselines sums = { 0, 0, 0, 0 };
	int width = scene->width, count = scene->frames - 1;

	for (int frame = 1; frame < scene->frames; frame++) {
		struct span columns = { 0, 0 }, rows = { 0, 0 };

		for (int y = 0; y < scene->height; y++) {
			struct span changed = add_row(
				&sums, &model, scene_frame(scene, frame - 1).pixels + y * width,
				scene_frame(scene, frame).pixels + y * width, width);

			columns = span_join(columns, changed);
			if (!span_is_empty(changed))
				rows = span_join(rows, (struct span){ y, y + 1 });
		}
		sums.one_box +=
			window_us(&model, (columns.end - columns.start) * (rows.end - rows.start));
	}
	return (struct baselines){ window_us(&model, width * scene->height), sums.one_box / count,
				   sums.row_spans / count, sums.floor / count };
}
