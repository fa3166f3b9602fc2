/* The board's lifetime, its clock, and the mishaps that a test can cause. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "config/touch_traits.h"
#include "os/wake.h"
#include "sim/board/board.h"

/* A sleep for every GPIO write would take far longer than the write, so the model runs ahead. */
#define LEAD_MAX_NS (200 * NS_PER_US)
/* Not 0, which callers may use for "never". */
#define START_NS NS_PER_S

/* The host reads this clock too, so the waits that it measures are the ones that are judged. */
uint64_t sim_now_ns(struct sim *sim)
{
	if (sim->real)
		sim->clock_ns = max_u64(sim->clock_ns, os_now_ns(sim->real));
	return sim->clock_ns;
}

void sim_busy_until(struct sim *sim, uint64_t end_ns)
{
	sim_worker_catch_up(sim, end_ns);
	sim->clock_ns = end_ns;
	if (sim->real && end_ns > os_now_ns(sim->real) + LEAD_MAX_NS)
		sim->real->ops->sleep_until_ns(sim->real, end_ns);
}

static uint64_t now_ns(struct os *os)
{
	return sim_now_ns(sim_from_os(os));
}

static void sleep_until_ns(struct os *os, uint64_t deadline_ns)
{
	struct sim *sim = sim_from_os(os);

	sim_busy_until(sim, max_u64(sim->clock_ns, deadline_ns));
}

static const struct os_ops sim_ops = {
	.now_ns = now_ns,
	.processor_ns = now_ns, /* no call sleeps here */
	.sleep_until_ns = sleep_until_ns,
	.spi_open = sim_spi_open,
	.spi_close = sim_spi_close,
	.spi_set_mode = sim_spi_set_mode,
	.spi_message = sim_spi_message,
	.spi_bufsiz = sim_spi_bufsiz,
	.spi_rival = sim_spi_rival,
	.i2c_open = sim_i2c_open,
	.i2c_close = sim_i2c_close,
	.i2c_ask = sim_i2c_ask,
	.gpio_list_chips = sim_gpio_list_chips,
	.gpio_find_line = sim_gpio_find_line,
	.gpio_line_info = sim_gpio_line_info,
	.gpio_request = sim_gpio_request,
	.gpio_release = sim_gpio_release,
	.gpio_set = sim_gpio_set,
	.gpio_get = sim_gpio_get,
	.gpio_take_edges = sim_gpio_take_edges,
	.registers_map = sim_registers_map,
	.registers_unmap = sim_registers_unmap,
	.evdev_grab = sim_evdev_grab,
	.evdev_release = sim_evdev_release,
	.evdev_read = sim_evdev_read,
	.input_create = sim_input_create,
	.input_create_wake_key = sim_input_create_wake_key,
	.input_destroy = sim_input_destroy,
	.input_write = sim_input_write,
};

void sim_setup_init(struct sim_setup *setup, const struct config *config)
{
	*setup = (struct sim_setup){
		.wiring = *config,
		.card_is_lit = config->bus.scanout == SCANOUT_SYSTEM,
		.bufsiz = 4096,
		.wire_percent = 100,
		.oscillator_percent = 100,
		.sdo_wired = config->sync == SYNC_SCANLINE,
		.has_worker = true,
		.message_cost_ns = 15 * NS_PER_US,
		.gpio_cost_ns = 2 * NS_PER_US,
	};
}

static bool open_wake_fd(struct sim *sim, struct error *error)
{
	sim->os.wake_fd = sim->real ? sim->real->wake_fd : epoll_create1(EPOLL_CLOEXEC);
	if (sim->os.wake_fd >= 0)
		sim->edge_fd = eventfd(0, EFD_CLOEXEC);

	int code = sim->edge_fd < 0 ? errno : -os_wake_on(&sim->os, sim->edge_fd);

	if (code)
		return FAIL(error, code, "cannot make the simulator's interrupt line: %s",
			    strerror(code));
	return true;
}

struct sim *sim_create(const struct sim_setup *setup, struct os *real, struct error *error)
{
	struct sim *sim = allocate(1, sizeof(*sim), error);

	if (!sim)
		return NULL;
	sim->os = (struct os){ .ops = &sim_ops, .cards = &sim_card_ops, .wake_fd = -1 };
	sim->edge_fd = -1;
	sim->real = real;
	sim->os.worker_ops = setup->has_worker && !real ? &sim_worker_ops : NULL;
	sim->setup = *setup;
	sim->clock_ns = real ? 0 : START_NS;
	if (!sim_module_init(&sim->module, &sim->setup.wiring, &sim->faults, error) ||
	    !open_wake_fd(sim, error)) {
		sim_destroy(sim);
		return NULL;
	}
	sim->module.rgb.clocked = setup->card_is_lit;
	sim->module.sdo_wired = setup->sdo_wired;
	sim->module.hides_memory = setup->hides_memory;
	sim->module.clean_hz = setup->clean_hz;
	sim->module.controller.scanline.speed = setup->oscillator_percent / 100.0;
	sim->module.controller.scanline.drift_per_s = setup->drift_ppm_per_s / 1e6;
	sim->module.controller.scanline.drops_oldest_edge = setup->drops_oldest_edge;
	/* For a host that times a wait by the real clock, which may be behind. */
	sim->module.controller.slack_ns = real ? LEAD_MAX_NS : 0;
	sim_adc_init(&sim->adc, &sim->faults);
	sim->stmpe = (struct sim_stmpe){ .levels = &sim->adc, .mode = setup->stmpe_mode };
	sim_stmpe_reset(&sim->stmpe);
	sim_gpio_init(sim);
	return sim;
}

void sim_destroy(struct sim *sim)
{
	if (!sim)
		return;
	sim_input_finish(sim);
	sim_card_finish(sim);
	sim_gpio_finish(sim);
	if (sim->edge_fd >= 0)
		close(sim->edge_fd);
	if (!sim->real && sim->os.wake_fd >= 0)
		close(sim->os.wake_fd);
	sim_module_finish(&sim->module);
	free(sim);
}

struct os *sim_os(struct sim *sim)
{
	return &sim->os;
}

void sim_report(const struct sim *sim, struct sim_report *report)
{
	sim_module_report(&sim->module, report);
	report->flips = sim->flips;
	report->bus_ns = sim->bus_ns;
	report->adc_messages = sim->adc.messages;
	report->floating_select_messages = sim->floating_select_messages;
	report->penirq_enabled = sim->adc.penirq_enabled;
	report->wake_key_presses = sim->wake_key_presses;
	report->ungrabbed_reports = sim->evdev.ungrabbed_reports;
	report->open_handles = sim->open_handles;
	if (touch_chip_has_backlight(&sim->setup.wiring))
		report->backlight_on = sim_touch_chip_gives_light(sim);
}

void sim_screen(const struct sim *sim, uint32_t *pixels)
{
	if (output_traits(&sim->setup.wiring)->is_scanned_out)
		sim_rgb_render(&sim->module, pixels);
	else
		sim_screen_render(&sim->module.controller, pixels);
}

struct sim_controller *sim_controller_now(struct sim *sim)
{
	sim_scanline_advance(&sim->module.controller, sim_now_ns(sim));
	return &sim->module.controller;
}

void sim_set_judge(struct sim *sim, struct sim_judge *judge)
{
	sim_scanline_judge(sim_controller_now(sim), judge);
}

void sim_set_scanline_fault(struct sim *sim, enum sim_scanline_fault fault)
{
	sim_controller_now(sim)->scanline.fault = fault;
}

void sim_set_oscillator_percent(struct sim *sim, int percent)
{
	sim_controller_now(sim)->scanline.speed = percent / 100.0;
}

void sim_set_wire_percent(struct sim *sim, int percent)
{
	sim->setup.wire_percent = percent;
}

void sim_brownout(struct sim *sim)
{
	sim->module.rgb.browned_out = true;
	sim_controller_brownout(sim_controller_now(sim));
}

void sim_fail_calls(struct sim *sim, uint64_t skip, uint64_t count, int code)
{
	sim->calls_to_skip = skip;
	sim->calls_to_fail = count;
	sim->failure_code = code;
}

uint64_t sim_call_count(const struct sim *sim)
{
	return sim->calls;
}

int sim_begin_call(struct sim *sim, uint32_t pins)
{
	sim->calls++;
	if (sim->calls_to_fail == 0)
		return 0;
	if (sim->calls_to_skip > 0) {
		sim->calls_to_skip--;
		return 0;
	}
	sim->calls_to_fail--;
	sim_module_interrupt(&sim->module, pins);
	return -sim->failure_code;
}

void sim_set_plugged(struct sim *sim, bool plugged)
{
	sim->unplugged = !plugged;
	if (plugged)
		return;
	sim_spi_unplug(sim);
	sim_gpio_unplug(sim);
	sim_evdev_unplug(sim);
	sim_card_unplug(sim);
	sim_module_interrupt(&sim->module, UINT32_MAX);
}
