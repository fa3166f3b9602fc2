#include "touch/filter.h"

#include "base/util.h"

#define CONTACT_MIN_NS (15 * NS_PER_MS)
#define GAP_MAX_NS (10 * NS_PER_MS)

/* Conversions that disagree by more were taken on plates that were not firmly together. */
enum { SPREAD_MAX = 150 };

void filter_init(struct filter *filter, int min_pressure)
{
	*filter = (struct filter){ .min_pressure = min_pressure };
}

static struct touch_event add_gap(struct filter *filter, const struct sample *sample)
{
	bool may_bridge = filter->down || (filter->in_contact && position_is_spoilt(sample));
	struct touch_event event = { .action = filter->down ? TOUCH_UP : TOUCH_NOTHING };

	filter->held.action = TOUCH_NOTHING;
	if (may_bridge && (!filter->in_gap || sample->at_ns - filter->last_ns < GAP_MAX_NS)) {
		filter->settling.is_doubted = true;
		filter->in_gap = true;
		return filter->held;
	}
	filter_init(filter, filter->min_pressure);
	return event;
}

static bool clean_position(struct filter *filter, const struct sample *sample,
			   struct raw_point *point)
{
	uint64_t previous_ns = filter->previous_ns;
	bool was_settled = filter->settling.settled;

	*point = (struct raw_point){ sample->x, sample->y };
	if (sample->spread > SPREAD_MAX)
		return false;
	filter->previous_ns = sample->at_ns;
	if (!settling_pass(&filter->settling, *point))
		return false;
	if (!was_settled)
		outliers_start(&filter->outliers, &filter->settling, previous_ns);
	return outliers_pass(&filter->outliers, point, sample->at_ns);
}

static struct touch_event press(struct filter *filter, struct raw_point point, int pressure)
{
	struct finger pen = { 0, (uint16_t)point.x, (uint16_t)point.y, (uint8_t)pressure };
	struct touch_event event = { .action = filter->down ? TOUCH_MOVE : TOUCH_DOWN,
				     .point = point,
				     .pressure = pressure,
				     .fingers = { { pen } },
				     .landed_slots = !filter->down };

	filter->down = true;
	return event;
}

static struct touch_event pass_on(struct filter *filter, const struct sample *sample)
{
	struct touch_event event = { .point = { sample->x, sample->y },
				     .pressure = pressure_of(sample),
				     .fingers = sample->fingers };
	bool was_in_contact = filter->in_contact;

	filter->in_contact = event.pressure > 0;
	for (int slot = 0; slot < FINGERS_MAX; slot++) {
		filter->in_contact |= sample->fingers.slots[slot].pressure > 0;
		if (finger_has_landed(filter->fingers.slots[slot], sample->fingers.slots[slot]))
			event.landed_slots |= 1U << slot;
	}
	event.begins_contact = event.landed_slots || (event.pressure && !filter->down);
	if (event.begins_contact)
		event.action = TOUCH_DOWN;
	else if (filter->down && !event.pressure)
		event.action = TOUCH_UP;
	else if (was_in_contact)
		event.action = TOUCH_MOVE;
	filter->down = event.pressure > 0;
	filter->fingers = sample->fingers;
	return event;
}

struct touch_event filter_add_sample(struct filter *filter, const struct sample *sample)
{
	struct touch_event event = { .action = TOUCH_NOTHING };
	int pressure = pressure_of(sample);
	struct raw_point point;

	if (sample->penirq == PENIRQ_KERNELS)
		return pass_on(filter, sample);
	if (pressure < filter->min_pressure)
		return add_gap(filter, sample);
	event.begins_contact = !filter->in_contact;
	if (event.begins_contact)
		filter->first_ns = sample->at_ns;
	filter->in_contact = true;
	filter->in_gap = false;
	filter->last_ns = sample->at_ns;
	if (!clean_position(filter, sample, &point)) {
		filter->held.action = TOUCH_NOTHING; /* this sample vouches for nothing */
		return event;
	}
	if (filter->held.action != TOUCH_NOTHING &&
	    sample->at_ns - filter->first_ns >= CONTACT_MIN_NS) {
		event = press(filter, smoothing_pass(&filter->smoothing, filter->held.point),
			      filter->held.pressure);
	}
	filter->held =
		(struct touch_event){ .action = TOUCH_MOVE, .point = point, .pressure = pressure };
	return event;
}
