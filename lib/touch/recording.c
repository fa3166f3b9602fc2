#include "touch/recording.h"

#include <inttypes.h>
#include <limits.h>

#include "base/text.h"
#include "base/words.h"

#define MAGIC "paneld-touch"

enum { FORMAT_VERSION = 1 };

static const char *const levels[] = {
	[PENIRQ_UNWIRED] = "-",
	[PENIRQ_LOW] = "low",
	[PENIRQ_HIGH] = "high",
	[PENIRQ_KERNELS] = "evdev",
};

void recording_write_header(FILE *out, int min_pressure)
{
	fprintf(out,
		MAGIC
		" %d min_pressure %d\n"
		"#      time_us penirq    x    y   z1   z2 spread > pressure event    x    y\n",
		FORMAT_VERSION, min_pressure);
}

void recording_format(char *line, size_t size, const struct sample *sample,
		      const struct touch_event *event)
{
	static const char *const actions[] = { [TOUCH_NOTHING] = "-",
					       [TOUCH_DOWN] = "down",
					       [TOUCH_MOVE] = "move",
					       [TOUCH_UP] = "up" };

	text_format(line, size, "%14" PRIu64 " %6s %4d %4d %4d %4d %6d > %8d %5s",
		    sample->at_ns / NS_PER_US, levels[sample->penirq], sample->x, sample->y,
		    sample->z1, sample->z2, sample->spread, pressure_of(sample),
		    actions[event->action]);
	if (event->action == TOUCH_DOWN || event->action == TOUCH_MOVE)
		text_append(line, size, " %4d %4d", event->point.x, event->point.y);
}

static bool take_sample(struct words *words, struct sample *sample)
{
	int *counts[] = { &sample->x, &sample->y, &sample->z1, &sample->z2, &sample->spread };
	int64_t at_us;
	size_t level = 0;

	if (!words_take_int64(words, (int64_t)(sample->at_ns / NS_PER_US), INT64_MAX / 1000,
			      &at_us))
		return false;
	sample->at_ns = (uint64_t)at_us * NS_PER_US;
	while (!words_take(words, levels[level]))
		if (++level == ARRAY_LENGTH(levels))
			return false;
	sample->penirq = (enum penirq)level;
	for (size_t i = 0; i < ARRAY_LENGTH(counts); i++)
		if (!words_take_int(words, 0, ADC_FULL_SCALE, counts[i]))
			return false;
	return words_at_end(words) || words_take(words, ">");
}

static bool take_header(struct words *words, struct filter *filter)
{
	int version, min_pressure;

	if (!words_take(words, MAGIC) || !words_take_int(words, 1, FORMAT_VERSION, &version) ||
	    !words_take(words, "min_pressure") ||
	    !words_take_int(words, 1, PRESSURE_MAX, &min_pressure))
		return false;
	filter_init(filter, min_pressure);
	return true;
}

bool recording_replay(FILE *in, const char *path, FILE *out, struct error *error)
{
	struct filter filter = { 0 };
	struct sample sample = { 0 };
	char line[1024];

	for (long number = 1; fgets(line, sizeof(line), in); number++) {
		struct words words = words_of(line);

		if (words_at_end(&words))
			continue;
		if (!filter.min_pressure) {
			if (!take_header(&words, &filter))
				break;
			recording_write_header(out, filter.min_pressure);
			continue;
		}
		if (!take_sample(&words, &sample))
			return FAIL(
				error, 0,
				"%s:%ld: not a sample; it needs a time that does not go back, low, "
				"high, evdev or -, and five counts from 0 to 4095",
				path, number);

		struct touch_event event = filter_add_sample(&filter, &sample);

		recording_format(line, sizeof(line), &sample, &event);
		fprintf(out, "%s\n", line);
	}
	return filter.min_pressure ||
	       FAIL(error, 0,
		    "%s does not start with \"" MAGIC " %d\"; record one with panelctl touch", path,
		    FORMAT_VERSION);
}
