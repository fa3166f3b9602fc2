/*
 * judge WIRING MODULES_FOLDER TRACE: replays the board's trace through the simulator, and answers
 * each line of standard input with "ok" or with what is wrong. A line is TIMEOUT_S and then:
 *
 *   shows FILE.ppm ROTATION     the panel is lit, and shows that picture turned clockwise
 *   holds FILE.ppm ROTATION     the panel has it, whatever rules another driver has broken
 *   lit                         the same, whatever it shows
 *   dark                        the backlight and the display are off, and the panel is asleep
 *   longest-transfer LOW HIGH   in bytes, so far
 *
 * The trace may still be growing. The answer is "ok" once the claim holds with the bus at rest, so
 * no case has to guess how long the daemon takes. After a simulator fault, only "holds" can be
 * "ok".
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "tests/vm/trace.h"

enum { REST_US = 100000, WORDS_MAX = 4 };
enum { PANEL_PIXELS_MAX = MEMORY_SIDE_MAX * MEMORY_SIDE_MAX };

struct judge {
	struct trace trace;
	uint32_t shown[PANEL_PIXELS_MAX];
	uint32_t longest_transfer_bytes;
};

struct picture {
	int width, height;
	uint8_t *rgb;
};

/* Returns whether anything new had reached the panel. */
static bool catch_up(struct judge *judge)
{
	struct board_event event;
	bool busy = false;

	clearerr(judge->trace.file);
	while (trace_read(&judge->trace, &event)) {
		busy = true;
		trace_replay(&judge->trace, &event);
		if (event.length_bytes > judge->longest_transfer_bytes)
			judge->longest_transfer_bytes = event.length_bytes;
	}
	return busy;
}

static struct picture read_picture(const char *path)
{
	struct picture picture = { 0 };
	FILE *file = fopen(path, "rb");

	if (!file)
		err(1, "%s", path);
	if (fscanf(file, "P6 %4d %4d 255%*c", &picture.width, &picture.height) != 2)
		errx(1, "%s is not a PPM file", path);

	size_t pixels = (size_t)picture.width * (size_t)picture.height;

	if (pixels > PANEL_PIXELS_MAX)
		errx(1, "%s is larger than any panel", path);
	picture.rgb = calloc(PANEL_PIXELS_MAX, 3);
	if (!picture.rgb || fread(picture.rgb, 3, pixels, file) != pixels)
		errx(1, "cannot read all of %s", path);
	fclose(file);
	return picture;
}

/* The picture's pixel that lands on x, y of the panel when it is turned clockwise. */
static uint32_t turned_pixel(const struct picture *picture, int rotation, int x, int y)
{
	int right = picture->width - 1, bottom = picture->height - 1;
	int from_x = x, from_y = y;

	if (rotation == 90)
		from_x = y, from_y = bottom - x;
	else if (rotation == 180)
		from_x = right - x, from_y = bottom - y;
	else if (rotation == 270)
		from_x = right - y, from_y = x;

	const uint8_t *rgb = picture->rgb + 3 * (from_y * picture->width + from_x);

	return (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
}

static bool panel_equals(struct judge *judge, const struct picture *picture, int rotation,
			 struct error *why)
{
	const struct config *wiring = &judge->trace.wiring;
	int width = wiring->panel.width, height = wiring->panel.height;
	uint32_t kept = wiring->interfaces[wiring->bus.type].pixel_bits == 16 ? 0xf8fcf8 : 0xfcfcfc;
	bool sideways = rotation % 180 != 0;
	int wrong = 0, first = 0;

	if (picture->width != (sideways ? height : width) ||
	    picture->height != (sideways ? width : height))
		return FAIL(why, 0, "the picture is %dx%d, which turned by %d is not the panel",
			    picture->width, picture->height, rotation);
	sim_replay_screen(judge->trace.replay, judge->shown);
	for (int i = width * height - 1; i >= 0; i--) {
		if ((judge->shown[i] ^ turned_pixel(picture, rotation, i % width, i / width)) &
		    kept) {
			wrong++;
			first = i;
		}
	}
	if (wrong == 0)
		return true;
	return FAIL(why, 0, "%d pixels differ; the first, at %d,%d of the panel, is %06x, not %06x",
		    wrong, first % width, first / width, judge->shown[first] & kept,
		    turned_pixel(picture, rotation, first % width, first / width) & kept);
}

static bool power_is(const struct sim_report *report, bool on, struct error *why)
{
	if (report->backlight_on != on)
		return FAIL(why, 0, "the backlight is %s", on ? "off" : "on");
	if (report->display_on != on)
		return FAIL(why, 0, "the display is %s", on ? "off" : "on");
	if (report->awake != on)
		return FAIL(why, 0, "the panel is %s", on ? "asleep" : "awake");
	return true;
}

static int number(const char *word)
{
	return (int)strtol(word, NULL, 10);
}

static bool claim_holds(struct judge *judge, const struct sim_report *report, char **words,
			int count, struct error *why)
{
	if (count == 3 && (!strcmp(words[0], "shows") || !strcmp(words[0], "holds"))) {
		struct picture picture = read_picture(words[1]);
		bool holds = (!strcmp(words[0], "holds") || power_is(report, true, why)) &&
			     panel_equals(judge, &picture, number(words[2]), why);

		free(picture.rgb);
		return holds;
	}
	if (count == 1 && !strcmp(words[0], "lit"))
		return power_is(report, true, why);
	if (count == 1 && !strcmp(words[0], "dark"))
		return power_is(report, false, why);
	if (count == 3 && !strcmp(words[0], "longest-transfer")) {
		int bytes = (int)judge->longest_transfer_bytes;

		if (bytes < number(words[1]) || bytes > number(words[2]))
			return FAIL(why, 0, "the longest transfer has %d bytes", bytes);
		return true;
	}
	errx(64, "unknown claim: %s", words[0]);
}

static bool await_claim(struct judge *judge, int timeout_s, char **words, int count,
			struct error *why)
{
	time_t deadline = time(NULL) + timeout_s;

	catch_up(judge);
	do {
		struct sim_report report;

		usleep(REST_US);

		bool busy = catch_up(judge);

		sim_replay_report(judge->trace.replay, &report);
		if (report.faults && strcmp(words[0], "holds") != 0)
			return FAIL(why, 0, "the simulator counted %d faults; the first: %s",
				    report.faults, report.first_fault);
		if (busy)
			error_format(why, 0, "the bus does not come to rest");
		else if (claim_holds(judge, &report, words, count, why))
			return true;
	} while (time(NULL) < deadline);
	return false;
}

static void answer(struct judge *judge, char *line)
{
	char *words[WORDS_MAX];
	int count = 0;
	struct error why;

	for (char *word = strtok(line, " \n"); word; word = strtok(NULL, " \n")) {
		if (count == WORDS_MAX)
			errx(64, "a question has too many words");
		words[count++] = word;
	}
	if (count < 2)
		errx(64, "a question is TIMEOUT_S and a claim");
	puts(await_claim(judge, number(words[0]), words + 1, count - 1, &why) ? "ok" : why.text);
	fflush(stdout);
}

static void print_warning(struct log *log, enum log_level level, const char *line)
{
	(void)log, (void)level;
	warnx("%s", line);
}

int main(int argc, char **argv)
{
	static struct judge judge;
	struct log log = { print_warning };
	char line[1024];

	if (argc != 4)
		errx(64, "usage: judge WIRING MODULES_FOLDER TRACE");
	trace_open(&judge.trace, argv[1], argv[2], argv[3], &log);
	while (fgets(line, sizeof(line), stdin))
		answer(&judge, line);
	trace_close(&judge.trace);
	return 0;
}
