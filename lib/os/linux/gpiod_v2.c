/* GPIO through libgpiod 2. */
#include <errno.h>
#include <gpiod.h>
#include <stdlib.h>

#include "base/text.h"
#include "os/linux/parts.h"
#include "os/wake.h"

struct gpio_lines {
	struct gpiod_line_request *request;
	struct gpiod_edge_event_buffer *edges; /* NULL unless edges were asked for */
	unsigned first_offset;
	int count;
};

void linux_gpio_describe_chip(struct gpio_chip_info *info)
{
	struct gpiod_chip *chip = gpiod_chip_open(info->path);
	struct gpiod_chip_info *about = chip ? gpiod_chip_get_info(chip) : NULL;

	if (about) {
		text_copy(info->label, sizeof(info->label), gpiod_chip_info_get_label(about));
		info->line_count = (int)gpiod_chip_info_get_num_lines(about);
	} else {
		info->open_error = errno;
	}
	gpiod_chip_info_free(about);
	gpiod_chip_close(chip);
}

int linux_gpio_find_line(struct os *os, const char *chip_path, const char *name)
{
	struct gpiod_chip *chip = gpiod_chip_open(chip_path);
	int offset = chip ? gpiod_chip_get_line_offset_from_name(chip, name) : -1;
	int result = offset < 0 ? -errno : offset;

	(void)os;
	gpiod_chip_close(chip);
	return result;
}

int linux_gpio_line_info(struct os *os, const char *chip_path, unsigned offset,
			 struct gpio_line_info *info)
{
	struct gpiod_chip *chip = gpiod_chip_open(chip_path);
	struct gpiod_line_info *about = chip ? gpiod_chip_get_line_info(chip, offset) : NULL;
	int result = about ? 0 : -errno;

	(void)os;
	if (about) {
		const char *name = gpiod_line_info_get_name(about);
		const char *consumer = gpiod_line_info_get_consumer(about);

		text_copy(info->name, sizeof(info->name), name ? name : "");
		text_copy(info->consumer, sizeof(info->consumer), consumer ? consumer : "");
		info->used = gpiod_line_info_is_used(about);
	}
	gpiod_line_info_free(about);
	gpiod_chip_close(chip);
	return result;
}

static void spread_levels(enum gpiod_line_value *values, uint32_t levels, int count)
{
	for (int i = 0; i < count; i++)
		values[i] = levels >> i & 1 ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

static bool describe_lines(const struct gpio_request *request, struct gpiod_line_settings *settings,
			   struct gpiod_line_config *config)
{
	enum gpiod_line_value values[GPIO_REQUEST_LINES_MAX];
	size_t count = (size_t)request->count;
	bool output = request->mode == GPIO_MODE_OUTPUT;

	if (output) {
		gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_OUTPUT);
	} else if (request->mode == GPIO_MODE_INPUT_STAMPS) {
		bool rests_high = request->levels & 1;

		gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT);
		gpiod_line_settings_set_edge_detection(
			settings, rests_high ? GPIOD_LINE_EDGE_FALLING : GPIOD_LINE_EDGE_RISING);
		gpiod_line_settings_set_bias(settings, rests_high ? GPIOD_LINE_BIAS_PULL_UP
								  : GPIOD_LINE_BIAS_PULL_DOWN);
	} else {
		gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT);
		if (request->mode == GPIO_MODE_INPUT_EDGES)
			gpiod_line_settings_set_edge_detection(settings, GPIOD_LINE_EDGE_BOTH);
		gpiod_line_settings_set_bias(settings, GPIOD_LINE_BIAS_PULL_UP);
	}
	spread_levels(values, request->levels, request->count);
	return gpiod_line_config_add_line_settings(config, request->offsets, count, settings) ==
		       0 &&
	       (!output || gpiod_line_config_set_output_values(config, values, count) == 0);
}

static int request_lines(const struct gpio_request *request, struct gpio_lines *lines)
{
	struct gpiod_line_settings *settings = gpiod_line_settings_new();
	struct gpiod_line_config *config = gpiod_line_config_new();
	struct gpiod_request_config *consumer = gpiod_request_config_new();
	struct gpiod_chip *chip = gpiod_chip_open(request->chip_path);

	if (settings && config && consumer && chip && describe_lines(request, settings, config)) {
		gpiod_request_config_set_consumer(consumer, GPIO_CONSUMER);
		lines->request = gpiod_chip_request_lines(chip, consumer, config);
	}

	int result = lines->request ? 0 : -errno;

	gpiod_chip_close(chip);
	gpiod_request_config_free(consumer);
	gpiod_line_config_free(config);
	gpiod_line_settings_free(settings);
	return result;
}

int linux_gpio_request(struct os *os, const struct gpio_request *request, struct gpio_lines **lines)
{
	struct gpio_lines *made = calloc(1, sizeof(*made));

	if (!made)
		return -ENOMEM;
	made->first_offset = request->offsets[0];
	made->count = request->count;

	int result = request_lines(request, made);

	if (result == 0 &&
	    (request->mode == GPIO_MODE_INPUT_EDGES || request->mode == GPIO_MODE_INPUT_STAMPS)) {
		int fd = gpiod_line_request_get_fd(made->request);

		made->edges = gpiod_edge_event_buffer_new(GPIO_EDGES_MAX);
		if (!made->edges)
			result = -ENOMEM;
		else
			result = request->mode == GPIO_MODE_INPUT_EDGES ? os_wake_on(os, fd)
									: os_never_block(fd);
	}
	if (result < 0)
		linux_gpio_release(os, made);
	else
		*lines = made;
	return result;
}

void linux_gpio_release(struct os *os, struct gpio_lines *lines)
{
	(void)os;
	gpiod_edge_event_buffer_free(lines->edges);
	gpiod_line_request_release(lines->request);
	free(lines);
}

int linux_gpio_set(struct os *os, struct gpio_lines *lines, uint32_t levels)
{
	enum gpiod_line_value values[GPIO_REQUEST_LINES_MAX];

	(void)os;
	spread_levels(values, levels, lines->count);
	return gpiod_line_request_set_values(lines->request, values) < 0 ? -errno : 0;
}

int linux_gpio_get(struct os *os, struct gpio_lines *lines)
{
	(void)os;
	if (lines->edges &&
	    gpiod_line_request_read_edge_events(lines->request, lines->edges, GPIO_EDGES_MAX) < 0 &&
	    errno != EAGAIN)
		return -errno;

	enum gpiod_line_value value =
		gpiod_line_request_get_value(lines->request, lines->first_offset);

	return value == GPIOD_LINE_VALUE_ERROR ? -errno : value == GPIOD_LINE_VALUE_ACTIVE;
}

int linux_gpio_take_edges(struct os *os, struct gpio_lines *lines, uint64_t *times_ns, int most)
{
	int count = gpiod_line_request_read_edge_events(lines->request, lines->edges, (size_t)most);

	(void)os;
	if (count < 0)
		return errno == EAGAIN ? 0 : -errno;
	for (int i = 0; i < count; i++)
		times_ns[i] = gpiod_edge_event_get_timestamp_ns(
			gpiod_edge_event_buffer_get_event(lines->edges, (unsigned long)i));
	return count;
}
