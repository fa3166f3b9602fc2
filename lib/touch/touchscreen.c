#include "touch/touchscreen.h"

#include <errno.h>
#include <linux/input-event-codes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "config/touch_traits.h"
#include "touch/sample.h"

/* A smaller change of pressure alone is noise. */
enum { PRESSURE_STEP = 8 };
/* For a module file that gives no size: what most small panels are near. */
#define USUAL_PIXELS_PER_MM 6.0

static int units_per_mm(double panel_mm, int panel_pixels, int from_pixels, int to_pixels)
{
	double panel_per_mm = panel_mm > 0 ? panel_pixels / panel_mm : USUAL_PIXELS_PER_MM;

	return max_int((int)lround(panel_per_mm * from_pixels / to_pixels), 1);
}

static void destroy_device(struct touchscreen *screen)
{
	if (screen->device)
		screen->os->ops->input_destroy(screen->os, screen->device);
	screen->device = NULL;
	screen->down = false;
	screen->pointer = (struct pointer){ 0 };
	memset(screen->fingers, 0, sizeof(screen->fingers));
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
		.more_slots = touch_is_by(config, TOUCH_BY_KERNEL) ? FINGERS_MAX - 1 : 0,
		.is_pointer = config->touch.mode == TOUCH_MODE_POINTER,
	};

	if (screen->device && old->is_pointer == description.is_pointer &&
	    old->width == description.width && old->height == description.height &&
	    old->more_slots == description.more_slots &&
	    old->x_units_per_mm == description.x_units_per_mm &&
	    old->y_units_per_mm == description.y_units_per_mm)
		return true;
	/* The ADC's node tells two panels apart. */
	text_format(screen->name, sizeof(screen->name), "paneld touchscreen %s",
		    path_file_name(config->touch.device));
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

struct reports {
	struct input_report list[6 * FINGERS_MAX + 5];
	int count;
};

static void add(struct reports *reports, uint16_t type, uint16_t code, int value)
{
	reports->list[reports->count++] = (struct input_report){ type, code, value };
}

static bool has_changed(struct screen_finger old, struct screen_finger now)
{
	if (!old.pressure || !now.pressure)
		return old.pressure != now.pressure;
	return old.id != now.id || old.x != now.x || old.y != now.y ||
	       abs(old.pressure - now.pressure) >= PRESSURE_STEP;
}

static void add_slot(struct touchscreen *screen, struct reports *reports, int slot,
		     struct screen_finger finger)
{
	if (screen->description.more_slots)
		add(reports, EV_ABS, ABS_MT_SLOT, slot);
	if (finger.pressure && !screen->fingers[slot].pressure) {
		screen->tracking_id = (screen->tracking_id + 1) % UINT16_MAX;
		add(reports, EV_ABS, ABS_MT_TRACKING_ID, screen->tracking_id);
	}
	if (finger.pressure) {
		add(reports, EV_ABS, ABS_MT_POSITION_X, finger.x);
		add(reports, EV_ABS, ABS_MT_POSITION_Y, finger.y);
	}
	add(reports, EV_ABS, ABS_MT_PRESSURE, finger.pressure);
	if (!finger.pressure)
		add(reports, EV_ABS, ABS_MT_TRACKING_ID, -1);
	screen->fingers[slot] = finger;
}

/* The kernel passes on only the values that have changed. */
static void add_single_touch(struct touchscreen *screen, struct reports *reports)
{
	for (int slot = 0; slot < FINGERS_MAX && !screen->fingers[screen->pointer_slot].pressure;
	     slot++)
		screen->pointer_slot = slot;

	struct screen_finger pointer = screen->fingers[screen->pointer_slot];

	screen->down = pointer.pressure > 0;
	add(reports, EV_KEY, BTN_TOUCH, screen->down);
	if (screen->down) {
		add(reports, EV_ABS, ABS_X, pointer.x);
		add(reports, EV_ABS, ABS_Y, pointer.y);
	}
	add(reports, EV_ABS, ABS_PRESSURE, pointer.pressure);
	add(reports, EV_SYN, SYN_REPORT, 0);
}

static bool report_changes(struct touchscreen *screen, const struct screen_finger *fingers,
			   struct error *error)
{
	struct reports reports;

	reports.count = 0;
	for (int slot = 0; screen->device && slot <= screen->description.more_slots; slot++)
		if (has_changed(screen->fingers[slot], fingers[slot]))
			add_slot(screen, &reports, slot, fingers[slot]);
	if (!reports.count)
		return true;
	add_single_touch(screen, &reports);
	return write_reports(screen, reports.list, reports.count, error);
}

/* The pointer stays with the finger that landed first, and the others mean nothing. */
static bool report_as_pointer(struct touchscreen *screen, const struct screen_finger *fingers,
			      bool may_press, struct error *error)
{
	for (int slot = 0; slot < FINGERS_MAX && !screen->down; slot++)
		if (fingers[slot].pressure)
			screen->pointer_slot = slot;

	struct screen_finger finger = fingers[screen->pointer_slot],
			     *old = &screen->fingers[screen->pointer_slot];

	screen->down = finger.pressure && (!screen->down || finger.id == old->id);
	*old = screen->down ? finger : (struct screen_finger){ 0 };

	struct pointer_reports reports =
		pointer_step(&screen->pointer, &screen->description,
			     (struct pointer_input){ screen->down, may_press, finger.x, finger.y,
						     os_now_ns(screen->os) });

	return !reports.count || write_reports(screen, reports.list, reports.count, error);
}

/* A slot that passes straight to another finger is lifted first, or programs would see a drag. */
bool touchscreen_report(struct touchscreen *screen, const struct screen_finger fingers[FINGERS_MAX],
			bool may_press, struct error *error)
{
	struct screen_finger staying[FINGERS_MAX];

	if (screen->description.is_pointer)
		return report_as_pointer(screen, fingers, may_press, error);
	for (int slot = 0; slot < FINGERS_MAX; slot++) {
		staying[slot] = screen->fingers[slot];
		if (fingers[slot].pressure && fingers[slot].id != staying[slot].id)
			staying[slot].pressure = 0;
	}
	return report_changes(screen, staying, error) && report_changes(screen, fingers, error);
}

bool touchscreen_release(struct touchscreen *screen, struct error *error)
{
	static const struct screen_finger none[FINGERS_MAX];

	return !screen->down || touchscreen_report(screen, none, false, error);
}
