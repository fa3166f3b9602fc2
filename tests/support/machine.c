#include "tests/support/machine.h"

#include "base/text.h"
#include "output/bus/bus.h"

#define TIMEOUT_NS (60 * NS_PER_S)

static void use_file_source(struct config *config)
{
	struct source_config *source = &config->source;
	struct placement placement = placement_of(config);

	if (source->type != SOURCE_FILE) {
		source->type = SOURCE_FILE;
		source->width = placement_view_width(&placement);
		source->height = placement_view_height(&placement);
		source->stride_bytes = 4 * source->width;
		source->format = *pixel_format_find("xrgb8888");
	}
	text_copy(source->device, sizeof(source->device), scratch_path("screen"));
}

struct machine *machine_configure(const char *format, ...)
{
	struct machine *machine = calloc(1, sizeof(*machine));
	struct error error;
	char text[4096];
	va_list arguments;

	require(machine, "out of memory");
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	test_log_init(&machine->log);
	require(config_load_memory(&machine->config, text, strlen(text),
				   scratch_path("paneld.conf"), "conf/modules", &machine->log.log,
				   &error),
		"%s\n%s", error.text, text);
	use_file_source(&machine->config);
	text_copy(machine->config.calibration_file, sizeof(machine->config.calibration_file),
		  scratch_path("calibration"));
	screen_open(&machine->screen, &machine->config.source);
	sim_setup_init(&machine->setup, &machine->config);
	test_log_init(&machine->log);
	return machine;
}

void machine_build(struct machine *machine)
{
	struct error error;

	machine->sim = sim_create(&machine->setup, NULL, &error);
	require(machine->sim, "%s", error.text);
	machine->os = sim_os(machine->sim);
	machine->engine = engine_create(&machine->config, machine->os, &machine->log.log, &error);
	require(machine->engine, "%s", error.text);
}

void machine_start(struct machine *machine)
{
	struct error error;

	if (!machine->engine)
		machine_build(machine);
	require(engine_open(machine->engine, &error), "%s", error.text);
	machine_settle(machine);
}

void machine_finish(struct machine *machine)
{
	engine_stop(machine->engine);
	engine_destroy(machine->engine);

	struct sim_report report = machine_report(machine);

	sim_destroy(machine->sim);
	screen_close(&machine->screen);
	free(machine);
	require(report.faults == 0, "%s", report.first_fault);
	assert_int_equal(report.open_handles, 0);
}

void machine_abandon(struct machine *machine)
{
	engine_destroy(machine->engine);
	sim_destroy(machine->sim);
	screen_close(&machine->screen);
	free(machine);
}

void machine_draw_anew(struct machine *machine)
{
	static uint64_t seed = 1;
	const struct canvas *canvas = &machine->screen.canvas;

	draw_noise(canvas, (struct rect){ 0, 0, canvas->width, canvas->height }, &seed);
	screen_flush(&machine->screen);
}

uint64_t machine_now_ns(const struct machine *machine)
{
	return os_now_ns(machine->os);
}

void machine_step(struct machine *machine, uint64_t end_ns)
{
	bool woken = sim_is_woken(machine->sim);

	if (woken || machine_now_ns(machine) >= machine->next_ns) {
		machine->next_ns = engine_step(machine->engine, woken);
		machine->steps++;
	} else {
		sim_await(machine->sim, min_u64(machine->next_ns, end_ns));
	}
}

void machine_run_ms(struct machine *machine, uint64_t duration_ms)
{
	uint64_t end_ns = machine_now_ns(machine) + duration_ms * NS_PER_MS;

	while (machine_now_ns(machine) < end_ns)
		machine_step(machine, end_ns);
}

void machine_settle(struct machine *machine)
{
	const struct engine *engine = machine->engine;
	uint64_t start_ns = machine_now_ns(machine);

	while (engine_status(engine).polled_ns <= start_ns || !engine_status(engine).is_settled) {
		require(machine_now_ns(machine) < start_ns + TIMEOUT_NS, "it never settled:\n%s",
			machine->log.text);
		machine_step(machine, start_ns + TIMEOUT_NS);
	}
}

uint64_t machine_show(struct machine *machine)
{
	uint64_t before_ns = machine_report(machine).bus_ns;

	screen_flush(&machine->screen);
	machine_settle(machine);

	struct sim_report report = machine_report(machine);

	require(report.faults == 0, "%s", report.first_fault);
	assert_int_equal(machine_wrong_pixels(machine), 0);
	return report.bus_ns - before_ns;
}

struct sim_report machine_report(const struct machine *machine)
{
	struct sim_report report;

	sim_report(machine->sim, &report);
	return report;
}

const uint32_t *machine_panel_pixels(const struct machine *machine)
{
	static uint32_t shown[1024 * 1024];
	const struct panel_config *panel = &machine->setup.wiring.panel;

	require((size_t)(panel->width * panel->height) <= ARRAY_LENGTH(shown),
		"the panel is too large");
	sim_screen(machine->sim, shown);
	return shown;
}

int machine_wrong_pixels(const struct machine *machine)
{
	return count_wrong_pixels(&machine->config, &machine->screen.canvas,
				  machine_panel_pixels(machine), bus_pixel_bits(&machine->config));
}

bool machine_panel_is_black(const struct machine *machine)
{
	const uint32_t *shown = machine_panel_pixels(machine);
	uint32_t any = 0;

	for (int i = 0; i < machine->config.panel.width * machine->config.panel.height; i++)
		any |= shown[i];
	return any == 0;
}

const char *shipped_module(int index, struct config *module)
{
	static struct module_names modules;
	struct error error;

	if (!modules.count)
		require(config_list_modules(&modules, "conf/modules", &error), "%s", error.text);
	if (index >= modules.count)
		return NULL;
	require(config_load_module(module, modules.names[index], "conf/modules", &error), "%s",
		error.text);
	return modules.names[index];
}
