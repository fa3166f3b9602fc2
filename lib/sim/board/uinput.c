/* uinput touchscreens and wake keys, judged as the programs that read them would. */
#include <errno.h>
#include <linux/input-event-codes.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "sim/board/board.h"

enum axis { AXIS_X, AXIS_Y, AXIS_PRESSURE, AXIS_COUNT };

enum { NAME_SIZE = 80, TRACKING_ID_MAX = 65535 };

static const struct {
	uint16_t single, multi;
	const char *name;
} axes[AXIS_COUNT] = {
	[AXIS_X] = { ABS_X, ABS_MT_POSITION_X, "ABS_X" },
	[AXIS_Y] = { ABS_Y, ABS_MT_POSITION_Y, "ABS_Y" },
	[AXIS_PRESSURE] = { ABS_PRESSURE, ABS_MT_PRESSURE, "ABS_PRESSURE" },
};

/* What is behind a struct input_device. */
struct sim_input {
	struct sim_input *next;
	struct input_device *twin; /* a real device that gets the same events, or NULL */
	struct touchscreen_description description;
	char name[NAME_SIZE];
	int maximum[AXIS_COUNT], single[AXIS_COUNT], multi[FINGERS_MAX][AXIS_COUNT];
	bool is_wake_key;
	int slot, tracking_ids[FINGERS_MAX];
	int button, right_button;
	bool down;	   /* at the last SYN_REPORT */
	bool write_failed; /* the last one, so the host may have been unable to lift the touch */
};

static void lift_all(struct sim_input *input)
{
	input->button = input->right_button = 0;
	for (int slot = 0; slot < FINGERS_MAX; slot++)
		input->tracking_ids[slot] = -1;
}

static int create_twin(struct sim *sim, struct sim_input *input)
{
	struct os *real = sim->real;

	if (!real || !sim->setup.wiring.touch.publish_simulated)
		return 0;
	return input->is_wake_key
		       ? real->ops->input_create_wake_key(real, input->name, &input->twin)
		       : real->ops->input_create(real, &input->description, &input->twin);
}

static int create(struct sim *sim, const struct touchscreen_description *description,
		  bool is_wake_key, struct input_device **device)
{
	int failure = sim_begin_call(sim, 0);

	if (failure)
		return failure;

	struct sim_input *input = malloc(sizeof(*input));

	if (!input)
		return -ENOMEM;
	*input = (struct sim_input){
		.next = sim->inputs,
		.description = *description,
		.maximum = { description->width - 1, description->height - 1,
			     description->pressure_max },
		.is_wake_key = is_wake_key,
	};
	lift_all(input);
	text_copy(input->name, sizeof(input->name), description->name);
	input->description.name = input->name;
	failure = create_twin(sim, input);
	if (failure < 0) {
		free(input);
		return failure;
	}
	sim->inputs = input;
	sim->open_handles++;
	*device = (struct input_device *)input;
	return 0;
}

int sim_input_create(struct os *os, const struct touchscreen_description *description,
		     struct input_device **device)
{
	return create(sim_from_os(os), description, false, device);
}

int sim_input_create_wake_key(struct os *os, const char *name, struct input_device **device)
{
	return create(sim_from_os(os), &(struct touchscreen_description){ .name = name }, true,
		      device);
}

static void release(struct sim *sim, struct sim_input *input)
{
	if (input->twin)
		sim->real->ops->input_destroy(sim->real, input->twin);
	free(input);
}

static void end_frame(struct sim *sim, struct sim_input *input);

void sim_input_destroy(struct os *os, struct input_device *device)
{
	struct sim *sim = sim_from_os(os);
	struct sim_input *input = (struct sim_input *)device;
	struct sim_input **link = &sim->inputs;

	if (!input)
		return;
	if (input->down && !input->write_failed)
		sim_fault(&sim->faults, "the touchscreen was destroyed with a touch held");
	if (input->down) { /* the kernel lifts the keys of a device that goes */
		lift_all(input);
		end_frame(sim, input);
	}
	while (*link != input)
		link = &(*link)->next;
	*link = input->next;
	sim->open_handles--;
	release(sim, input);
}

void sim_input_finish(struct sim *sim)
{
	while (sim->inputs) {
		struct sim_input *input = sim->inputs;

		sim->inputs = input->next;
		release(sim, input);
	}
}

const struct touchscreen_description *sim_touchscreen(const struct sim *sim)
{
	for (const struct sim_input *input = sim->inputs; input; input = input->next)
		if (!input->is_wake_key)
			return &input->description;
	return NULL;
}

const struct sim_touch_slot *sim_touch_slots(const struct sim *sim)
{
	return sim->slots;
}

static struct sim_touch_event take_oldest_event(struct sim *sim)
{
	struct sim_touch_event event = sim->events[sim->first_event];

	sim->first_event = (sim->first_event + 1) % SIM_TOUCH_EVENTS_MAX;
	sim->event_count--;
	return event;
}

int sim_take_touch_events(struct sim *sim, struct sim_touch_event *events, int most)
{
	int count = 0;

	while (count < most && sim->event_count > 0)
		events[count++] = take_oldest_event(sim);
	return count;
}

static void end_frame(struct sim *sim, struct sim_input *input)
{
	struct sim_touch_event event = { .at_ns = sim_now_ns(sim),
					 .down = input->button || input->right_button,
					 .is_right = input->right_button,
					 .x = input->single[AXIS_X],
					 .y = input->single[AXIS_Y],
					 .pressure = input->single[AXIS_PRESSURE] };
	int finger_count = 0;
	bool has_twin = false;

	for (int slot = 0; slot < FINGERS_MAX; slot++) {
		const int *values = input->multi[slot];
		bool is_down = input->tracking_ids[slot] >= 0;

		sim->slots[slot] =
			(struct sim_touch_slot){ input->tracking_ids[slot], values[AXIS_X],
						 values[AXIS_Y], values[AXIS_PRESSURE] };
		finger_count += is_down;
		has_twin |= is_down && memcmp(values, input->single, sizeof(input->single)) == 0;
	}
	input->down = event.down;
	if (finger_count && !has_twin)
		sim_fault(&sim->faults, "the single-touch axes, at %d,%d, have no multi-touch twin",
			  event.x, event.y);
	else if (!input->description.is_pointer && input->down != (finger_count > 0))
		sim_fault(&sim->faults, "BTN_TOUCH is %d but %d slots have an ABS_MT_TRACKING_ID",
			  input->button, finger_count);
	else if (finger_count && event.pressure == 0)
		sim_fault(&sim->faults,
			  "a touch with no pressure, which tslib takes for a release");

	if (sim->event_count == SIM_TOUCH_EVENTS_MAX)
		take_oldest_event(sim);
	sim->events[(sim->first_event + sim->event_count++) % SIM_TOUCH_EVENTS_MAX] = event;
}

static int checked(struct sim *sim, const char *name, int value, int low, int high)
{
	if (value < low || value > high)
		sim_fault(&sim->faults, "%s of %d is outside %d to %d", name, value, low, high);
	return value;
}

/* False when the device has no such axis. */
static bool set_axis(struct sim *sim, struct sim_input *input, uint16_t code, int value)
{
	if (input->description.is_pointer && code != ABS_X && code != ABS_Y)
		return false;
	if (code == ABS_MT_SLOT) {
		int last = input->description.more_slots;

		input->slot = clamp_int(checked(sim, "ABS_MT_SLOT", value, 0, last), 0, last);
		return true;
	}
	if (code == ABS_MT_TRACKING_ID) {
		input->tracking_ids[input->slot] =
			checked(sim, "ABS_MT_TRACKING_ID", value, -1, TRACKING_ID_MAX);
		return true;
	}
	for (int axis = 0; axis < AXIS_COUNT; axis++) {
		int *values = code == axes[axis].single ? input->single : input->multi[input->slot];

		if (code == axes[axis].single || code == axes[axis].multi) {
			values[axis] =
				checked(sim, axes[axis].name, value, 0, input->maximum[axis]);
			return true;
		}
	}
	return false;
}

static void write_wake_key(struct sim *sim, struct sim_input *key,
			   const struct input_report *reports, int count)
{
	for (const struct input_report *report = reports; report < reports + count; report++) {
		if (report->type == EV_KEY && report->code == KEY_WAKEUP)
			key->button = report->value;
		else if (report->type == EV_SYN)
			sim->wake_key_presses += key->button != 0;
		else
			sim_fault(&sim->faults, "the wake key has no event of type %d, code %d",
				  report->type, report->code);
	}
	if (key->button)
		sim_fault(&sim->faults, "the wake key was left held");
}

int sim_input_write(struct os *os, struct input_device *device, const struct input_report *reports,
		    int count)
{
	struct sim *sim = sim_from_os(os);
	struct sim_input *input = (struct sim_input *)device;
	int failure = sim_begin_call(sim, 0);
	bool is_pointer = input->description.is_pointer;

	if (!failure && input->twin)
		failure = sim->real->ops->input_write(sim->real, input->twin, reports, count);
	input->write_failed = failure != 0;
	if (failure)
		return failure;
	if (input->is_wake_key) {
		write_wake_key(sim, input, reports, count);
		return 0;
	}
	for (const struct input_report *report = reports; report < reports + count; report++) {
		if (report->type == EV_SYN && report->code == SYN_REPORT)
			end_frame(sim, input);
		else if (report->type == EV_KEY &&
			 report->code == (is_pointer ? BTN_LEFT : BTN_TOUCH))
			input->button = checked(sim, "the button", report->value, 0, 1);
		else if (report->type == EV_KEY && report->code == BTN_RIGHT && is_pointer)
			input->right_button = checked(sim, "BTN_RIGHT", report->value, 0, 1);
		else if (report->type != EV_ABS ||
			 !set_axis(sim, input, report->code, report->value))
			sim_fault(&sim->faults, "the touchscreen has no event of type %d, code %d",
				  report->type, report->code);
	}
	return 0;
}
