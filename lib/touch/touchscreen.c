#include "touch/touchscreen.h"

#include <errno.h>
#include <linux/input-event-codes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "touch/sample.h"

/* A smaller change of pressure alone is noise. */
enum { PRESSURE_STEP = 8 };
/* For a module file that gives no size: what most small panels are near. */
#define USUAL_PIXELS_PER_MM 6.0

static int units_per_mm(double glass_mm, int glass_pixels, int from_pixels, int to_pixels)
{
	double glass_per_mm = glass_mm > 0 ? glass_pixels / glass_mm : USUAL_PIXELS_PER_MM;

	return max_int((int)lround(glass_per_mm * from_pixels / to_pixels), 1);
}

static void destroy_device(struct touchscreen *screen)
{
	if (screen->device)
		screen->os->ops->input_destroy(screen->os, screen->device);
	screen->device = NULL;
	screen->down = false;
}

void touchscreen_close(struct touchscreen *screen)
{
	struct error ignored;

	touchscreen_release(screen, &ignored);
	destroy_device(screen);
}

void touchscreen_move(struct touchscreen *to, struct touchscreen *from)
{
	struct error ignored;

	touchscreen_release(from, &ignored);
	if (from->device)
		*to = *from;
	from->device = NULL;
}

bool fail_to_create_input(int code, struct error *error)
{
	return FAIL(error, code, "/dev/uinput: %s; %s", strerror(code),
		    code == EACCES || code == EPERM
			    ? "for touch, run as root or as the paneld service"
			    : "for touch, load the uinput module (modprobe uinput)");
}

bool touchscreen_follow(struct touchscreen *screen, const struct config *config,
			const struct geometry *geometry, struct error *error)
{
	const struct panel_config *panel = &config->panel;
	const struct touchscreen_description *old = &screen->description;
	bool turned = config->rotation % 180;
	struct touchscreen_description description = {
		.name = screen->name,
		/* libinput refuses an axis whose ends are equal. */
		.width = max_int(geometry->source_width, 2),
		.height = max_int(geometry->source_height, 2),
		.x_units_per_mm = units_per_mm(turned ? panel->height_mm : panel->width_mm,
					       placement_view_width(&geometry->placement),
					       geometry->from.width, geometry->to.width),
		.y_units_per_mm = units_per_mm(turned ? panel->width_mm : panel->height_mm,
					       placement_view_height(&geometry->placement),
					       geometry->from.height, geometry->to.height),
		.pressure_max = PRESSURE_MAX,
	};

	if (screen->device && old->width == description.width &&
	    old->height == description.height &&
	    old->x_units_per_mm == description.x_units_per_mm &&
	    old->y_units_per_mm == description.y_units_per_mm)
		return true;
	/* The ADC's node tells two panels apart. */
	text_format(screen->name, sizeof(screen->name), "paneld touchscreen %s",
		    basename(config->touch.device));
	touchscreen_close(screen);

	int result = screen->os->ops->input_create(screen->os, &description, &screen->device);

	screen->description = description;
	if (result >= 0)
		return true;
	screen->device = NULL;
	return fail_to_create_input(-result, error);
}

static bool write_reports(struct touchscreen *screen, const struct input_report *reports, int count,
			  struct error *error)
{
	int result = screen->os->ops->input_write(screen->os, screen->device, reports, count);

	if (result >= 0)
		return true;
	destroy_device(screen);
	return FAIL(error, -result, "/dev/uinput: cannot write: %s; making the device afresh",
		    strerror(-result));
}

bool touchscreen_press(struct touchscreen *screen, int x, int y, int pressure, struct error *error)
{
	if (!screen->device || (screen->down && x == screen->x && y == screen->y &&
				abs(pressure - screen->pressure) < PRESSURE_STEP))
		return true;
	if (!screen->down)
		screen->tracking_id = (screen->tracking_id + 1) % UINT16_MAX;

	/* The kernel passes on only the values that have changed. */
	const struct input_report reports[] = {
		{ EV_ABS, ABS_MT_TRACKING_ID, screen->tracking_id },
		{ EV_ABS, ABS_MT_POSITION_X, x },
		{ EV_ABS, ABS_MT_POSITION_Y, y },
		{ EV_ABS, ABS_MT_PRESSURE, pressure },
		{ EV_KEY, BTN_TOUCH, 1 },
		{ EV_ABS, ABS_X, x },
		{ EV_ABS, ABS_Y, y },
		{ EV_ABS, ABS_PRESSURE, pressure },
		{ EV_SYN, SYN_REPORT, 0 },
	};

	screen->down = true;
	screen->x = x;
	screen->y = y;
	screen->pressure = pressure;
	return write_reports(screen, reports, ARRAY_LENGTH(reports), error);
}

bool touchscreen_release(struct touchscreen *screen, struct error *error)
{
	static const struct input_report reports[] = {
		{ EV_ABS, ABS_MT_PRESSURE, 0 }, { EV_ABS, ABS_MT_TRACKING_ID, -1 },
		{ EV_KEY, BTN_TOUCH, 0 },	{ EV_ABS, ABS_PRESSURE, 0 },
		{ EV_SYN, SYN_REPORT, 0 },
	};

	if (!screen->down)
		return true;
	screen->down = false;
	return write_reports(screen, reports, ARRAY_LENGTH(reports), error);
}
