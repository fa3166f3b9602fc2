/* What a finger presses: a touchscreen on any of the chips, or on a kernel's driver. */
#include <errno.h>
#include <string.h>

#include "config/touch_traits.h"
#include "sim/board/board.h"

static bool has_stmpe(const struct sim *sim)
{
	const struct config *wiring = &sim->setup.wiring;

	return wiring->touch.type == TOUCH_STMPE610 || touch_chip_has_backlight(wiring);
}

bool sim_touch_irq_level(struct sim *sim)
{
	if (!has_stmpe(sim))
		return sim_adc_penirq_level(&sim->adc);
	sim_stmpe_advance(&sim->stmpe, sim_now_ns(sim));
	return sim_stmpe_interrupt_level(&sim->stmpe);
}

/* A floating pin leaves the light on. That is no doing of the host's, so no rule is applied. */
bool sim_touch_chip_gives_light(const struct sim *sim)
{
	bool high;

	return !sim_stmpe_drives_pin(&sim->stmpe, sim->setup.wiring.backlight.touch_gpio, &high) ||
	       high;
}

void sim_touch_transfer(struct sim *sim, const struct sim_transfer *transfer, int mode)
{
	struct sim_controller *controller = &sim->module.controller;
	bool high;

	if (!has_stmpe(sim)) {
		if (mode != 0)
			sim_fault(&sim->faults, "a message in SPI mode %d; the ADC needs 0", mode);
		sim_adc_transfer(&sim->adc, transfer);
		return;
	}
	sim_stmpe_transfer(&sim->stmpe, transfer, mode);
	if (touch_chip_has_backlight(&sim->setup.wiring) &&
	    sim_stmpe_drives_pin(&sim->stmpe, sim->setup.wiring.backlight.touch_gpio, &high) &&
	    high != controller->backlight_lit)
		sim_controller_backlight(controller, high);
}

static void set_contact(struct sim *sim, const struct sim_contact *contact)
{
	bool was_high = sim_touch_irq_level(sim), changes = sim->adc.pressed != (contact != NULL);

	if (touch_is_by(&sim->setup.wiring, TOUCH_BY_KERNEL)) {
		struct fingers fingers = { 0 };

		if (contact)
			fingers.slots[0] =
				(struct finger){ 0, (uint16_t)contact->x, (uint16_t)contact->y,
						 FINGER_PRESSURE_MAX };
		sim_set_fingers(sim, &fingers);
		return;
	}
	sim_adc_set_contact(&sim->adc, contact);
	if (has_stmpe(sim) && changes)
		sim_stmpe_note_landing_or_lift(&sim->stmpe, sim_now_ns(sim));
	if (has_stmpe(sim))
		sim->adc.edge = sim_touch_irq_level(sim) != was_high;
	sim_gpio_forward_edge(sim);
}

void sim_press(struct sim *sim, const struct sim_contact *contact)
{
	set_contact(sim, contact);
}

void sim_release(struct sim *sim)
{
	set_contact(sim, NULL);
}

void sim_set_adc_state(struct sim *sim, enum sim_adc_state state)
{
	sim->adc.state = state;
}

void sim_set_fingers(struct sim *sim, const struct fingers *fingers)
{
	struct sim_evdev *evdev = &sim->evdev;

	evdev->fingers = *fingers;
	if (!evdev->is_grabbed) {
		evdev->ungrabbed_reports++;
		return;
	}
	/* After an overflow, the latest state takes the last place. */
	evdev->count = min_int(evdev->count + 1, SIM_EVDEV_REPORTS_MAX);
	evdev->reports[evdev->count - 1] = *fingers;
	sim_set_woken(sim, true);
}

void sim_evdev_unplug(struct sim *sim)
{
	sim->evdev.is_dead = true;
	if (sim->evdev.is_grabbed)
		sim_set_woken(sim, true);
}

int sim_evdev_grab(struct os *os, const char *wanted, struct evdev **device)
{
	struct sim *sim = sim_from_os(os);
	struct sim_evdev *evdev = &sim->evdev;
	int failure = sim_begin_call(sim, 0);

	if (failure)
		return failure;
	if (sim->unplugged || !touch_is_by(&sim->setup.wiring, TOUCH_BY_KERNEL) ||
	    strcmp(wanted, sim->setup.wiring.touch.device) != 0)
		return -ENOENT;
	if (evdev->is_grabbed)
		return -EWOULDBLOCK;
	evdev->is_grabbed = true;
	evdev->is_dead = false;
	evdev->reports[0] = evdev->fingers;
	evdev->count = 1;
	sim->open_handles++;
	*device = (struct evdev *)evdev;
	return 0;
}

void sim_evdev_release(struct os *os, struct evdev *device)
{
	((struct sim_evdev *)device)->is_grabbed = false;
	sim_from_os(os)->open_handles--;
	sim_set_woken(sim_from_os(os), false);
}

int sim_evdev_read(struct os *os, struct evdev *device, struct fingers *fingers)
{
	struct sim_evdev *evdev = (struct sim_evdev *)device;
	int failure = evdev->is_dead ? -ENODEV : sim_begin_call(sim_from_os(os), 0);

	if (failure || !evdev->count)
		return failure;
	*fingers = evdev->reports[0];
	memmove(evdev->reports, evdev->reports + 1, (size_t)--evdev->count * sizeof(*fingers));
	sim_set_woken(sim_from_os(os), evdev->count > 0);
	return 1;
}
