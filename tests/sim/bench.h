/* A simulated board driven by hand: the tests spell out every byte and level themselves. */
#ifndef PANELD_TESTS_SIM_BENCH_H
#define PANELD_TESTS_SIM_BENCH_H

#include "base/text.h"
#include "sim/sim.h"
#include "tests/support/test.h"

#define PANEL_NODE "/dev/spidev0.0"
#define ADC_NODE "/dev/spidev0.1"
#define CHIP_0 "/dev/gpiochip0"

enum { DC = 24, RESET = 25, BACKLIGHT = 18, IRQ = 17, RATED_HZ = 10000000, READ_HZ = 6000000 };
enum { WIDTH = 4, HEIGHT = 6, BYTES_MAX = 128 };
enum { BLACK = 0, WHITE = 0xfcfcfc, RED = 0xfc0000, GREEN = 0x00fc00, BLUE = 0x0000fc };

struct bench {
	struct sim_setup setup;
	struct sim *sim;
	struct os *os;
	int spi;
	uint32_t speed_hz;
	struct gpio_lines *dc, *reset, *backlight;
	/* Frames an opcode or its data for the bus. */
	void (*send)(struct bench *bench, bool is_data, const uint8_t *bytes, size_t length);
};

static inline struct line_config line_at(int offset)
{
	return (struct line_config){ .wired = true, .offset = offset };
}

/* Reads hex bytes, as in "2A 00 EF", up to a semicolon or the end. */
static inline size_t parse_hex(const char *text, uint8_t bytes[BYTES_MAX])
{
	for (size_t count = 0;; count++) {
		char *end;
		unsigned long value = strtoul(text, &end, 16);

		if (end == text)
			return count;
		require(count < BYTES_MAX && value <= 0xff, "bad bytes at \"%s\"", text);
		bytes[count] = (uint8_t)value;
		text = end;
	}
}

static inline struct spi_ioc_transfer transfer_of(const uint8_t *tx, size_t length, uint32_t hz)
{
	return (struct spi_ioc_transfer){ .tx_buf = (uintptr_t)tx,
					  .len = (uint32_t)length,
					  .speed_hz = hz };
}

static inline int message(struct bench *bench, const struct spi_ioc_transfer *transfers, int count)
{
	return bench->os->ops->spi_message(bench->os, bench->spi, transfers, count);
}

static inline void set_lines(struct bench *bench, struct gpio_lines *lines, uint32_t levels)
{
	assert_int_equal(bench->os->ops->gpio_set(bench->os, lines, levels), 0);
}

static inline void send_spi4(struct bench *bench, bool is_data, const uint8_t *bytes, size_t length)
{
	struct spi_ioc_transfer transfer = transfer_of(bytes, length, bench->speed_hz);

	set_lines(bench, bench->dc, is_data);
	assert_int_equal(message(bench, &transfer, 1), length);
}

/* A tiny panel on 4-wire SPI, upright with MADCTL 48. Change the setup, then bench_start(). */
static inline void bench_init(struct bench *bench, const char *controller)
{
	struct config config = {
		.panel = { .width = WIDTH,
			   .height = HEIGHT,
			   .memory_width = WIDTH,
			   .memory_height = HEIGHT,
			   .bgr = true,
			   .has_scroll = true },
		.bus = { .type = BUS_SPI4, .device = PANEL_NODE },
		.gpio = { .dc = line_at(DC),
			  .reset = line_at(RESET),
			  .backlight = line_at(BACKLIGHT) },
		.touch = { .device = ADC_NODE, .irq = line_at(IRQ) },
	};

	struct config defaults;

	config_defaults(&defaults);
	config.panel.commands = defaults.panel.commands;
	text_copy(config.panel.controller, sizeof(config.panel.controller), controller);
	for (int bus = 0; bus < BUS_TYPE_COUNT; bus++)
		config.interfaces[bus] = (struct interface_config){ .present = true,
								    .rated_hz = RATED_HZ,
								    .read_hz = READ_HZ,
								    .write_cycle_ns = 66 };
	*bench = (struct bench){ .speed_hz = RATED_HZ, .send = send_spi4 };
	sim_setup_init(&bench->setup, &config);
}

static inline void bench_create(struct bench *bench, struct os *real)
{
	struct error error;

	bench->sim = sim_create(&bench->setup, real, &error);
	require(bench->sim, "%s", error.text);
	bench->os = sim_os(bench->sim);
}

static inline int try_output(struct bench *bench, const char *chip, int offset, uint32_t level,
			     struct gpio_lines **lines)
{
	struct gpio_request request = { chip, GPIO_MODE_OUTPUT, { (unsigned)offset }, 1, level };

	return bench->os->ops->gpio_request(bench->os, &request, lines);
}

static inline struct gpio_lines *output(struct bench *bench, int offset, uint32_t level)
{
	struct gpio_lines *lines = NULL;

	assert_int_equal(try_output(bench, CHIP_0, offset, level, &lines), 0);
	return lines;
}

static inline void bench_open(struct bench *bench)
{
	const struct gpio_config *gpio = &bench->setup.wiring.gpio;

	bench->spi = bench->os->ops->spi_open(bench->os, PANEL_NODE);
	assert_true(bench->spi >= 0);
	bench->dc = output(bench, DC, 0);
	bench->reset = output(bench, RESET, !gpio->reset.inverted);
	bench->backlight = output(bench, BACKLIGHT, gpio->backlight.inverted);
}

static inline void bench_start(struct bench *bench)
{
	bench_create(bench, NULL);
	bench_open(bench);
}

static inline void wait_us(struct bench *bench, uint64_t us)
{
	bench->os->ops->sleep_until_ns(bench->os, os_now_ns(bench->os) + us * NS_PER_US);
}

/* Steps with semicolons between: "2A 00 01" is a command, "+ FF" more data, "wait 5" is in ms. */
static inline void run(struct bench *bench, const char *script)
{
	while (*script) {
		uint8_t bytes[BYTES_MAX];

		if (text_starts_with(script, "wait")) {
			wait_us(bench, strtoul(script + strlen("wait"), NULL, 10) * 1000);
		} else if (script[0] == '+') {
			bench->send(bench, true, bytes, parse_hex(script + 1, bytes));
		} else {
			size_t count = parse_hex(script, bytes);

			require(count > 0, "bad step \"%s\"", script);
			bench->send(bench, false, bytes, 1);
			if (count > 1)
				bench->send(bench, true, bytes + 1, count - 1);
		}
		script += strcspn(script, ";");
		script += strspn(script, "; ");
	}
}

/* Awake, on and upright, taking 18-bit pixels. */
#define SHOW "11; wait 120; 36 48; 3A 66; 29; "

static inline struct sim_report report_of(const struct bench *bench)
{
	struct sim_report report;

	sim_report(bench->sim, &report);
	return report;
}

static inline uint32_t panel_at(const struct bench *bench, int x, int y)
{
	const struct panel_config *panel = &bench->setup.wiring.panel;
	uint32_t *pixels = calloc((size_t)panel->width * (size_t)panel->height, sizeof(*pixels));

	require(pixels, "out of memory");
	sim_screen(bench->sim, pixels);

	uint32_t pixel = pixels[y * panel->width + x];

	free(pixels);
	return pixel;
}

/* Ends a test. The first fault must contain the text; with NULL there must be none. */
static inline void bench_finish(struct bench *bench, const char *fault)
{
	struct sim_report report = report_of(bench);

	sim_destroy(bench->sim);
	if (fault)
		assert_contains(report.first_fault, fault);
	else
		assert_string_equal(report.first_fault, "");
	assert_int_equal(report.faults > 0, fault != NULL);
}

#endif
