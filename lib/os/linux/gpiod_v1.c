/* GPIO through libgpiod 1.6. */
#include <errno.h>
#include <gpiod.h>
#include <stdlib.h>
#include <time.h>

#include "base/text.h"
#include "base/util.h"
#include "os/linux/parts.h"
#include "os/wake.h"

struct gpio_lines {
	struct gpiod_chip *chip;
	struct gpiod_line_bulk bulk;
	bool has_edges;
};

void linux_gpio_describe_chip(struct gpio_chip_info *info)
{
	struct gpiod_chip *chip = gpiod_chip_open(info->path);

	if (!chip) {
		info->open_error = errno;
		return;
	}
	text_copy(info->label, sizeof(info->label), gpiod_chip_label(chip));
	info->line_count = (int)gpiod_chip_num_lines(chip);
	gpiod_chip_close(chip);
}

int linux_gpio_find_line(struct os *os, const char *chip_path, const char *name)
{
	struct gpiod_chip *chip = gpiod_chip_open(chip_path);

	(void)os;
	if (!chip)
		return -errno;

	struct gpiod_line *line = gpiod_chip_find_line(chip, name);
	int result = line ? (int)gpiod_line_offset(line) : -errno;

	gpiod_chip_close(chip);
	return result;
}

int linux_gpio_line_info(struct os *os, const char *chip_path, unsigned offset,
			 struct gpio_line_info *info)
{
	struct gpiod_chip *chip = gpiod_chip_open(chip_path);

	(void)os;
	if (!chip)
		return -errno;

	struct gpiod_line *line = gpiod_chip_get_line(chip, offset);
	int result = line ? 0 : -errno;

	if (line) {
		const char *name = gpiod_line_name(line), *consumer = gpiod_line_consumer(line);

		text_copy(info->name, sizeof(info->name), name ? name : "");
		text_copy(info->consumer, sizeof(info->consumer), consumer ? consumer : "");
		info->used = gpiod_line_is_used(line);
	}
	gpiod_chip_close(chip);
	return result;
}

static void spread_levels(int *values, uint32_t levels, unsigned count)
{
	for (unsigned i = 0; i < count; i++)
		values[i] = (int)(levels >> i & 1);
}

static int request_edges(struct os *os, struct gpiod_line *line)
{
	/* Kernels before 5.5 know no bias; the ADC has a pull-up of its own. */
	if (gpiod_line_request_both_edges_events_flags(line, GPIO_CONSUMER,
						       GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP) < 0 &&
	    (errno != EINVAL || gpiod_line_request_both_edges_events(line, GPIO_CONSUMER) < 0))
		return -errno;
	return os_wake_on(os, gpiod_line_event_get_fd(line));
}

static int request_stamps(struct gpiod_line *line, bool rests_high)
{
	struct gpiod_line_request_config config = {
		.consumer = GPIO_CONSUMER,
		.request_type = rests_high ? GPIOD_LINE_REQUEST_EVENT_FALLING_EDGE
					   : GPIOD_LINE_REQUEST_EVENT_RISING_EDGE,
		.flags = rests_high ? GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP
				    : GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN,
	};
	int result = gpiod_line_request(line, &config, 0);

	config.flags = 0;
	if (result < 0 && (errno != EINVAL || gpiod_line_request(line, &config, 0) < 0))
		return -errno;
	return os_never_block(gpiod_line_event_get_fd(line));
}

static int request_level(struct gpiod_line *line)
{
	if (gpiod_line_request_input_flags(line, GPIO_CONSUMER,
					   GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP) < 0 &&
	    (errno != EINVAL || gpiod_line_request_input(line, GPIO_CONSUMER) < 0))
		return -errno;
	return 0;
}

static int request_lines(struct os *os, struct gpio_request request, struct gpio_lines *lines)
{
	int values[GPIO_REQUEST_LINES_MAX];

	lines->chip = gpiod_chip_open(request.chip_path);
	if (!lines->chip || gpiod_chip_get_lines(lines->chip, request.offsets,
						 (unsigned)request.count, &lines->bulk) < 0)
		return -errno;
	if (request.mode == GPIO_MODE_INPUT)
		return request_level(lines->bulk.lines[0]);
	if (request.mode == GPIO_MODE_INPUT_STAMPS)
		return request_stamps(lines->bulk.lines[0], request.levels & 1);
	lines->has_edges = request.mode == GPIO_MODE_INPUT_EDGES;
	if (lines->has_edges)
		return request_edges(os, lines->bulk.lines[0]);
	spread_levels(values, request.levels, lines->bulk.num_lines);
	return gpiod_line_request_bulk_output(&lines->bulk, GPIO_CONSUMER, values) < 0 ? -errno : 0;
}

int linux_gpio_request(struct os *os, const struct gpio_request *request, struct gpio_lines **lines)
{
	struct gpio_lines *made = calloc(1, sizeof(*made));

	if (!made)
		return -ENOMEM;

	int result = request_lines(os, *request, made);

	if (result < 0)
		linux_gpio_release(os, made);
	else
		*lines = made;
	return result;
}

void linux_gpio_release(struct os *os, struct gpio_lines *lines)
{
	(void)os;
	if (lines->chip)
		gpiod_chip_close(lines->chip); /* releases its lines too */
	free(lines);
}

int linux_gpio_set(struct os *os, struct gpio_lines *lines, uint32_t levels)
{
	int values[GPIO_REQUEST_LINES_MAX];

	(void)os;
	/* Always the whole request: setting one member of it would clear the others. */
	spread_levels(values, levels, lines->bulk.num_lines);
	return gpiod_line_set_value_bulk(&lines->bulk, values) < 0 ? -errno : 0;
}

int linux_gpio_get(struct os *os, struct gpio_lines *lines)
{
	struct gpiod_line *line = lines->bulk.lines[0];
	struct gpiod_line_event edges[GPIO_EDGES_MAX];

	(void)os;
	if (lines->has_edges && gpiod_line_event_read_multiple(line, edges, GPIO_EDGES_MAX) < 0 &&
	    errno != EAGAIN)
		return -errno;

	int level = gpiod_line_get_value(line);

	return level < 0 ? -errno : level;
}

static uint64_t ns_of(struct timespec time)
{
	return (uint64_t)time.tv_sec * NS_PER_S + (uint64_t)time.tv_nsec;
}

/* Kernels before 5.7 stamp edges with the time of day, which is ahead of the monotonic clock. */
static uint64_t monotonic_ns(struct timespec stamp, uint64_t now_ns)
{
	struct timespec day = { 0 };

	if (ns_of(stamp) <= now_ns + NS_PER_S)
		return ns_of(stamp);
	clock_gettime(CLOCK_REALTIME, &day);
	return now_ns - (ns_of(day) - ns_of(stamp));
}

int linux_gpio_take_edges(struct os *os, struct gpio_lines *lines, uint64_t *times_ns, int most)
{
	struct gpiod_line_event edges[GPIO_EDGES_MAX];
	int count = gpiod_line_event_read_multiple(lines->bulk.lines[0], edges, (unsigned)most);

	if (count < 0)
		return errno == EAGAIN ? 0 : -errno;
	for (int i = 0; i < count; i++)
		times_ns[i] = monotonic_ns(edges[i].ts, os_now_ns(os));
	return count;
}
