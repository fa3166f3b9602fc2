#include "tools/dev/demo/stroke.h"

#include <math.h>
#include <stdlib.h>

#include "base/text.h"
#include "base/words.h"
#include "tools/common/client.h"
#include "tools/dev/demo/scene.h"

enum { FIRST_FRAME = 10, LAST_FRAME = SCENE_FRAMES - 10, INK = 0x70d0ff };
/* The touchscreen of the default ranges, pressed firmly, with an ADC's usual noise. */
enum { RAW_LOW = 200, RAW_SPAN = 3700, Z1 = 600, Z2 = 2100, NOISE = 12 };

/* A spiral. The picture is turned 90 degrees, so its x runs down the touchscreen. */
static void describe_press(char *request, size_t size, int frame)
{
	double along = (double)(frame - FIRST_FRAME) / (LAST_FRAME - FIRST_FRAME);
	double x = 356 + (8 + 80 * along) * cos(14 * along),
	       y = 160 + (8 + 56 * along) * sin(14 * along);

	text_format(request, size, "sim-press %d %d %d %d %d",
		    RAW_LOW + (int)(RAW_SPAN * (1 - y / SCENE_HEIGHT)),
		    RAW_LOW + (int)(RAW_SPAN * x / SCENE_WIDTH), Z1, Z2, NOISE);
}

bool stroke_advance(struct stroke *stroke, const char *socket_path, int frame, struct error *error)
{
	char request[64] = "sim-release", events[8192];
	int x, y;

	if (frame >= FIRST_FRAME && frame <= LAST_FRAME)
		describe_press(request, sizeof(request), frame);
	if (!client_ask_text(socket_path, request, NULL, 0, error) ||
	    !client_ask_text(socket_path, "sim-events", events, sizeof(events), error))
		return false;

	struct words words = words_of(events);

	while (words_take(&words, "down") && words_take_int(&words, 0, SCENE_WIDTH, &x) &&
	       words_take_int(&words, 0, SCENE_HEIGHT, &y) &&
	       stroke->count < (int)ARRAY_LENGTH(stroke->points)) {
		stroke->points[stroke->count].x = x;
		stroke->points[stroke->count++].y = y;
	}
	return true;
}

void stroke_draw(const struct stroke *stroke, const struct canvas *canvas)
{
	for (int i = 1; i < stroke->count; i++) {
		int x = stroke->points[i - 1].x, across = stroke->points[i].x - x;
		int y = stroke->points[i - 1].y, down = stroke->points[i].y - y;
		int steps = max_int(max_int(abs(across), abs(down)), 1);

		for (int step = 0; step <= steps; step++)
			canvas_disc(canvas, x + across * step / steps, y + down * step / steps, 2,
				    INK);
	}
}
