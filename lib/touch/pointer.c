#include "touch/pointer.h"

#include <linux/input-event-codes.h>
#include <math.h>

#include "base/util.h"

#define HOLD_NS (600 * NS_PER_MS)
/* From a lift to the next landing. Desktops allow about as much from click to click. */
#define DOUBLE_TAP_NS (400 * NS_PER_MS)
#define STILL_MM 2.0

static void add(struct pointer_reports *reports, uint16_t type, uint16_t code, int value)
{
	reports->list[reports->count++] = (struct input_report){ type, code, value };
}

static void move_to(struct pointer *pointer, struct pointer_reports *reports, int x, int y)
{
	add(reports, EV_ABS, ABS_X, pointer->x = x);
	add(reports, EV_ABS, ABS_Y, pointer->y = y);
	add(reports, EV_SYN, SYN_REPORT, 0);
}

static void set_button(struct pointer_reports *reports, uint16_t button, bool is_down)
{
	add(reports, EV_KEY, button, is_down);
	add(reports, EV_SYN, SYN_REPORT, 0);
}

static void click(struct pointer_reports *reports, uint16_t button)
{
	set_button(reports, button, true);
	set_button(reports, button, false);
}

static bool is_near(const struct touchscreen_description *device, struct pointer_input input, int x,
		    int y)
{
	return hypot((double)(input.x - x) / device->x_units_per_mm,
		     (double)(input.y - y) / device->y_units_per_mm) <= STILL_MM;
}

static void land(struct pointer *pointer, const struct touchscreen_description *device,
		 struct pointer_input input, struct pointer_reports *reports)
{
	bool is_second = pointer->since_ns && input.now_ns < pointer->since_ns + DOUBLE_TAP_NS &&
			 is_near(device, input, pointer->x, pointer->y);

	if (!is_second)
		move_to(pointer, reports, input.x, input.y);
	pointer->state = POINTER_UNDECIDED;
	pointer->landing_x = input.x;
	pointer->landing_y = input.y;
	pointer->since_ns = input.now_ns;
}

static void decide(struct pointer *pointer, const struct touchscreen_description *device,
		   struct pointer_input input, struct pointer_reports *reports)
{
	if (!input.may_press) {
		pointer->state = POINTER_SPENT;
	} else if (!input.is_down) {
		click(reports, BTN_LEFT);
		pointer->state = POINTER_LIFTED;
		pointer->since_ns = input.now_ns;
	} else if (!is_near(device, input, pointer->landing_x, pointer->landing_y)) {
		set_button(reports, BTN_LEFT, true);
		move_to(pointer, reports, input.x, input.y);
		pointer->state = POINTER_DRAGGING;
	} else if (input.now_ns >= pointer_next_ns(pointer)) {
		click(reports, BTN_RIGHT);
		pointer->state = POINTER_SPENT;
	}
}

struct pointer_reports pointer_step(struct pointer *pointer,
				    const struct touchscreen_description *device,
				    struct pointer_input input)
{
	struct pointer_reports reports = { .count = 0 };

	if (pointer->state == POINTER_LIFTED && input.is_down)
		land(pointer, device, input, &reports);
	else if (pointer->state == POINTER_UNDECIDED)
		decide(pointer, device, input, &reports);
	else if (pointer->state == POINTER_DRAGGING && !input.is_down)
		set_button(&reports, BTN_LEFT, false);
	else if (pointer->state == POINTER_DRAGGING &&
		 (input.x != pointer->x || input.y != pointer->y))
		move_to(pointer, &reports, input.x, input.y);
	if (!input.is_down && pointer->state != POINTER_LIFTED) {
		pointer->state = POINTER_LIFTED;
		pointer->since_ns = 0;
	}
	return reports;
}

uint64_t pointer_next_ns(const struct pointer *pointer)
{
	return pointer->state == POINTER_UNDECIDED ? pointer->since_ns + HOLD_NS : NEVER_NS;
}
