#include "tools/panelctl/doctor/diagnosis.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "board/registers.h"
#include "board/spi.h"
#include "engine/mirror.h"
#include "output/dbi/health.h"
#include "output/dbi/wire_rate.h"
#include "power/backlight.h"
#include "source/drm/console.h"
#include "tools/panelctl/doctor/board_clock.h"
#include "tools/panelctl/doctor/board_pwm.h"
#include "tools/panelctl/doctor/sync_check.h"
#include "touch/chip.h"
#include "touch/chips/stmpe610.h"
#include "touch/stages.h"

/* The panel may have been held in reset until we drove that line. */
#define RESET_RECOVERY_NS (125 * NS_PER_MS)

enum { AMPLE_BUFSIZ = 32768 };

struct doctor {
	const struct config *config;
	struct os *os;
	struct log *log;
	bool daemon_runs, daemon_has_source;
	struct wiring wiring;
	struct error error;
	int faults;
};

#define WELL(doctor, ...) log_line((doctor)->log, LEVEL_INFO, __VA_ARGS__)
#define ADVISE(doctor, ...) log_line((doctor)->log, LEVEL_WARNING, __VA_ARGS__)

/* Reports doctor->error unless the step went well. */
static bool expect(struct doctor *doctor, bool went_well)
{
	if (!went_well)
		log_line(doctor->log, LEVEL_ERROR, "%s", doctor->error.text);
	doctor->faults += !went_well;
	return went_well;
}

/* As expect(), but what this user is denied says nothing of a daemon that has the device. */
static bool expect_access(struct doctor *doctor, bool daemon_has_it, bool went_well)
{
	if (went_well || !daemon_has_it ||
	    (doctor->error.code != EACCES && doctor->error.code != EPERM))
		return expect(doctor, went_well);
	ADVISE(doctor, "not checked, as this user is denied: %s", doctor->error.text);
	return false;
}

/* Passes `opened` on. */
static bool report_node(struct doctor *doctor, bool opened, const char *path, const char *setting)
{
	if (!opened && doctor->daemon_runs && doctor->error.code == EWOULDBLOCK)
		WELL(doctor, "%s: %s is in use by the daemon", setting, path);
	else if (expect_access(doctor, doctor->daemon_runs, opened))
		WELL(doctor, "%s: %s opens", setting, path);
	return opened;
}

static bool check_spidev(struct doctor *doctor)
{
	const char *path = output_spi_node(doctor->config);
	const char *setting = output_spi_setting(doctor->config);
	int bufsiz = doctor->os->ops->spi_bufsiz(doctor->os);
	struct wiring no_lines = { 0 }; /* those are checked apart */
	struct spi spi;

	if (!path[0] || !report_node(doctor,
				     spi_open(&spi, doctor->os, doctor->config, &no_lines,
					      SPI_CHIP_PANEL, &doctor->error),
				     path, setting))
		return false;
	spi_close(&spi);
	if (!output_traits(doctor->config)->is_serial || bufsiz >= AMPLE_BUFSIZ)
		WELL(doctor, "spidev's bufsiz is %d", bufsiz);
	else
		ADVISE(doctor,
		       "spidev's bufsiz is %d, which works; spidev.bufsiz=65536 on the kernel "
		       "command line saves a little time",
		       bufsiz);
	return true;
}

static void check_registers(struct doctor *doctor)
{
	struct registers registers;

	if (!output_uses_registers(doctor->config))
		return;
	if (expect_access(doctor, doctor->daemon_runs,
			  registers_open(&registers, doctor->os, &doctor->wiring, &doctor->error)))
		WELL(doctor, "bus.access: %s can be mapped", registers.layout->path);
	registers_close(&registers);
}

static bool check_lines(struct doctor *doctor)
{
	int faults = doctor->faults;

	if (!expect_access(
		    doctor, doctor->daemon_runs,
		    wiring_resolve(&doctor->wiring, doctor->os, doctor->config, &doctor->error)))
		return false;
	for (const struct line *line = doctor->wiring.lines;
	     line < doctor->wiring.lines + LINE_ROLE_COUNT; line++) {
		struct gpio_line_info info = { 0 };

		line_warn_if_undriven(line, doctor->log);
		if (!line->wired)
			continue;
		doctor->os->ops->gpio_line_info(doctor->os, line->chip.path, line->offset, &info);

		bool is_ours =
			doctor->daemon_runs && info.used && strcmp(info.consumer, "paneld") == 0;

		if (is_ours || expect(doctor, line_check_free(line, doctor->os, &doctor->error)))
			WELL(doctor, "%s: line %u of %s is %s", line->setting, line->offset,
			     line->chip.label, is_ours ? "held by the daemon" : "free");
	}

	bool are_usable = doctor->faults == faults;

	check_registers(doctor);
	return are_usable;
}

/* A chip that converts by itself needs a moment. */
static bool read_pressure(struct doctor *doctor, struct touch_chip *chip, struct sample *sample)
{
	enum { TRIES_MAX = 10 };
	enum touch_result result = TOUCH_CHIP_PENDING;

	for (int i = 0; i < TRIES_MAX && result == TOUCH_CHIP_PENDING; i++) {
		if (i > 0)
			doctor->os->ops->sleep_until_ns(doctor->os,
							os_now_ns(doctor->os) + chip->poll_ns);
		result = chip->ops->read(chip, TOUCH_READ_PRESSURE, sample, &doctor->error);
	}
	return result == TOUCH_CHIP_ANSWERED || result == TOUCH_CHIP_PENDING;
}

/* With touch on, the check of that covers the chip. */
static void check_touch_switch(struct doctor *doctor)
{
	struct sample sample = { 0 };

	if (doctor->daemon_runs || doctor->config->touch.enabled)
		return;

	struct touch_chip *chip =
		stmpe610_open(doctor->config, &doctor->wiring, doctor->os, &doctor->error);

	if (expect(doctor, chip && read_pressure(doctor, chip, &sample)))
		WELL(doctor, "backlight: the touch chip that switches it answers");
	if (chip)
		chip->ops->close(chip);
}

static void advise_on_dimming(struct doctor *doctor)
{
	struct board_pwm pwm = board_pwm_find(BOARD_COMPATIBLE_PATH, doctor->config);

	if (pwm.chip && !doctor->config->simulate)
		WELL(doctor,
		     "backlight: it is only switched, but its pin can dim it: set gpio.backlight = "
		     "false and backlight = { pwm = \"%s\"; channel = %d; overlay = \"%s\"; }, and "
		     "run sudo panelctl setup, which adds dtoverlay=%s",
		     pwm.chip, pwm.channel, pwm.overlay, pwm.overlay);
}

static void check_backlight(struct doctor *doctor)
{
	enum backlight_kind kind = backlight_kind_of(doctor->config);
	struct path folder;

	if (kind == BACKLIGHT_ALWAYS_ON)
		ADVISE(doctor, "no backlight control is set, so the module's LED pin must be "
			       "powered by the wiring");
	else if (kind == BACKLIGHT_LINE)
		advise_on_dimming(doctor);
	else if (kind == BACKLIGHT_TOUCH_CHIP)
		check_touch_switch(doctor);
	else if ((kind == BACKLIGHT_PWM || kind == BACKLIGHT_DEVICE) &&
		 expect(doctor,
			backlight_find(&doctor->config->backlight, &folder, &doctor->error)))
		WELL(doctor, "backlight: %s is there", folder.text);
}

static bool get_picture(struct doctor *doctor, struct mirror *mirror)
{
	enum { POLLS_MAX = 6, ANSWER_MS = 1000 };

	for (int i = 0; i < POLLS_MAX; i++) {
		if (i > 0)
			mirror_await(mirror, ANSWER_MS);
		mirror_poll(mirror, os_now_ns(doctor->os));
		doctor->error = *mirror_problem(mirror);
		if (!mirror_has_picture(mirror) && mirror_state(mirror) == SOURCE_BLANKED)
			return FAIL(&doctor->error, EAGAIN, "%s",
				    mirror_state_reason(mirror) ? mirror_state_reason(mirror)
								: "the source is blanked; wake it");
		if (mirror_has_picture(mirror) || doctor->error.text[0])
			return mirror_has_picture(mirror);
	}
	return FAIL(&doctor->error, ETIMEDOUT,
		    "the source sends no picture; check that the compositor is not stopped");
}

static void check_source(struct doctor *doctor)
{
	const struct source_config *source = &doctor->config->source;
	struct log silent = { log_nothing };
	struct mirror mirror;

	/* The socket is found through the environment, and the daemon's is not ours. */
	if (doctor->daemon_has_source && source->type == SOURCE_WAYLAND)
		return;
	if (expect(doctor,
		   mirror_init(&mirror, doctor->config, doctor->os, &silent, &doctor->error))) {
		if (expect_access(doctor, doctor->daemon_has_source,
				  get_picture(doctor, &mirror))) {
			struct engine_status status;

			mirror_describe(&mirror, &status);
			WELL(doctor, "source: %s is %dx%d %s", status.source_name,
			     status.source_width, status.source_height,
			     pixel_format_name(&status.source_format));
		}
	}
	mirror_finish(&mirror);
	/* The daemon of a DPI panel may be DRM master itself. */
	if (source->type == SOURCE_FBDEV &&
	    !(doctor->daemon_runs && output_traits(doctor->config)->is_scanned_out) &&
	    console_is_hidden(source->device))
		expect(doctor,
		       FAIL(&doctor->error, EBUSY, "%s " CONSOLE_HIDDEN_HINT, source->device));
}

static void check_penirq(struct doctor *doctor, const struct sample *sample)
{
	const struct line *irq = &doctor->wiring.lines[LINE_IRQ];
	bool pressed = pressure_is_possible(sample), high = !pressed;
	struct pins pins;

	if (!irq->wired || touch_traits(doctor->config)->latches_irq ||
	    !expect(doctor, pins_request_input(&pins, doctor->os, irq, &doctor->error)))
		return;
	pins_warn_if_polled(&pins, doctor->log);
	if (expect(doctor, pins_get(&pins, &high, &doctor->error)) && high == pressed)
		expect(doctor,
		       FAIL(&doctor->error, 0,
			    "touch.irq is %s while the touchscreen is %s; check that wire and "
			    "active_low, or leave touch.irq out to poll",
			    high ? "high" : "low", pressed ? "pressed" : "untouched"));
	pins_release(&pins);
}

static void check_touch(struct doctor *doctor, bool lines_are_free)
{
	const struct touch_config *touch = &doctor->config->touch;
	struct sample sample = { 0 };

	if (!doctor->config->simulate &&
	    expect_access(doctor, doctor->daemon_runs,
			  access("/dev/uinput", W_OK) == 0 ||
				  FAIL(&doctor->error, errno,
				       "/dev/uinput: %s; load the module "
				       "(modprobe uinput), and run as root",
				       strerror(errno))))
		WELL(doctor, "/dev/uinput can be written");

	if (!expect(doctor, wiring_resolve_touch(&doctor->wiring, doctor->os, doctor->config,
						 &doctor->error)))
		return;

	/* Nothing locks an I2C address, and a second reader would disturb the daemon's samples. */
	if (doctor->daemon_runs && touch_is_by(doctor->config, TOUCH_BY_I2C))
		return;

	struct touch_chip *chip =
		touch_chip_open(doctor->config, &doctor->wiring, doctor->os, &doctor->error);

	if (!report_node(doctor, chip != NULL, touch->device, "touch.device"))
		return;
	if (expect(doctor, read_pressure(doctor, chip, &sample)) &&
	    sample.penirq != PENIRQ_KERNELS) {
		WELL(doctor, "the touch chip answers, and the touchscreen is %s (z1 %d, z2 %d)",
		     pressure_is_possible(&sample) ? "pressed" : "untouched", sample.z1, sample.z2);
		if (lines_are_free)
			check_penirq(doctor, &sample);
	}
	chip->ops->close(chip);
}

static bool read_id(struct doctor *doctor, bool *answered, uint32_t *id)
{
	struct os *os = doctor->os;
	struct bus *bus = bus_open(doctor->config, &doctor->wiring, os, &doctor->error);
	struct pins reset = { 0 };
	bool read = bus && pins_request_output(&reset, os, &doctor->wiring.lines[LINE_RESET], true,
					       &doctor->error);

	if (read) {
		os->ops->sleep_until_ns(os, os_now_ns(os) + RESET_RECOVERY_NS);
		read = health_read_id(bus, answered, id, &doctor->error);
	}
	pins_release(&reset);
	if (bus)
		bus->ops->destroy(bus);
	return read;
}

/* Returns whether it answered. */
static bool check_panel(struct doctor *doctor, bool can_try)
{
	const struct config *config = doctor->config;
	bool answered = false;
	uint32_t id = 0;

	if (!output_can_be_read(config))
		ADVISE(doctor, "this panel cannot be read, so only panelctl pattern can show that "
			       "it works");
	else if (!can_try)
		ADVISE(doctor,
		       "the panel's ID was not read, since its devices are in use or missing");
	else if (!expect(doctor, read_id(doctor, &answered, &id)))
		return false;
	else if (answered)
		WELL(doctor,
		     "the panel answers, with the maker's ID %06x; power.read_back can be used",
		     (unsigned)id);
	else
		ADVISE(doctor, "nothing comes back from the panel, as is usual with SDO "
			       "unconnected; only panelctl pattern can show that it works");
	return answered;
}

/* The wait lets the board fall idle too, as it mostly is under the daemon. */
static void check_wire(struct doctor *doctor)
{
	const struct config *config = doctor->config;
	struct os *os = doctor->os;
	struct pins reset = { 0 };
	int wire_hz;

	if (config->panel.commands.nop) /* only the daemon's own pixels can time this wire */
		return;
	if (!expect(doctor, pins_request_output(&reset, os, &doctor->wiring.lines[LINE_RESET], true,
						&doctor->error)))
		return;
	os->ops->sleep_until_ns(os, os_now_ns(os) + RESET_RECOVERY_NS);
	if (expect(doctor,
		   wire_rate_measure(config, &doctor->wiring, os, &wire_hz, &doctor->error)))
		doctor_judge_wire(config, wire_hz, doctor->log);
	pins_release(&reset);
}

void doctor_judge_wire(const struct config *config, int wire_hz, struct log *log)
{
	if (!output_traits(config)->is_serial)
		return;
	if (wire_hz > 0)
		board_clock_report(config->simulate ? board_clock_unknown()
						    : board_clock_find(BOARD_COMPATIBLE_PATH),
				   config->bus.speed_hz, wire_hz, log);
	else
		log_line(log, LEVEL_WARNING,
			 "the wire's real clock is not known, as no message long enough to time "
			 "has been sent");
}

static int examine(struct doctor *doctor)
{
	bool node_opens = check_spidev(doctor);
	bool lines_are_free = check_lines(doctor) && !doctor->daemon_runs;

	check_backlight(doctor);
	check_source(doctor);
	if (doctor->config->touch.enabled)
		check_touch(doctor, lines_are_free);

	bool answers = check_panel(doctor, node_opens && lines_are_free);

	/* A daemon times the wire itself. */
	if (node_opens && lines_are_free && !doctor->daemon_has_source &&
	    output_traits(doctor->config)->is_serial)
		check_wire(doctor);
	if ((node_opens || !output_spi_node(doctor->config)[0]) && lines_are_free &&
	    !doctor->daemon_has_source)
		doctor->faults +=
			sync_check_panel(doctor->config, doctor->os, answers, doctor->log);
	return doctor->faults;
}

int doctor_examine(const struct config *config, struct os *os, bool daemon_runs, struct log *log)
{
	return examine(&(struct doctor){ .config = config,
					 .os = os,
					 .log = log,
					 .daemon_runs = daemon_runs,
					 .daemon_has_source = daemon_runs });
}

int doctor_examine_simulated(const struct config *config, struct os *os, bool daemon_runs,
			     struct log *log)
{
	return examine(&(struct doctor){
		.config = config, .os = os, .log = log, .daemon_has_source = daemon_runs });
}
