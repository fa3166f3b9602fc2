/*
 * baseline CONFIGURATION MODULES_FOLDER: the simplest mirror that does not have to search. It is
 * told each change on standard input, and sends one box round those that it has not yet sent.
 * The controller turns the picture and exchanges red and blue. It has its own system calls, so that
 * it stays as it is when the daemon changes.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "output/dbi/dbi.h"
#include "output/dbi/script.h"
#include "tests/vm/bench/clip.h"

enum { MESSAGE_BYTES = 4096, EXCHANGE_AXES = 0x20, SETTLING_MS = 125 };
enum { DC = 1, RESET = 2, BACKLIGHT = 4 }; /* in the order of the request */

struct mirror {
	struct config config;
	const struct interface_config *interface;
	int spi_fd, lines_fd, width, height;
	const uint16_t *screen;
	uint8_t packed[CLIP_PIXELS_MAX * 3];
};

static void open_devices(struct mirror *mirror)
{
	const struct gpio_config *gpio = &mirror->config.gpio;
	struct gpio_v2_line_request request = {
		.offsets = { (uint32_t)gpio->dc.offset, (uint32_t)gpio->reset.offset,
			     (uint32_t)gpio->backlight.offset },
		.num_lines = 3,
		.config.flags = GPIO_V2_LINE_FLAG_OUTPUT,
	};

	if (ioctl(open("/dev/gpiochip0", O_RDWR), GPIO_V2_GET_LINE_IOCTL, &request))
		err(1, "cannot take the lines of /dev/gpiochip0");
	mirror->lines_fd = request.fd;
	mirror->spi_fd = open(mirror->config.bus.device, O_RDWR);
	if (mirror->spi_fd < 0)
		err(1, "%s", mirror->config.bus.device);
	mirror->screen = mmap(NULL, sizeof(uint16_t) * 2 * CLIP_PIXELS_MAX, PROT_READ, MAP_SHARED,
			      open("/dev/fb0", O_RDONLY), 0);
	if (mirror->screen == MAP_FAILED)
		err(1, "cannot map /dev/fb0");
}

static void set_line(const struct mirror *mirror, unsigned line, bool level)
{
	struct gpio_v2_line_values values = { .bits = level ? line : 0, .mask = line };

	if (ioctl(mirror->lines_fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values))
		err(1, "cannot set a line");
}

static void send(const struct mirror *mirror, bool is_data, const uint8_t *bytes, int count,
		 int speed_hz)
{
	set_line(mirror, DC, is_data);
	for (int sent = 0; sent < count; sent += MESSAGE_BYTES) {
		struct spi_ioc_transfer transfer = { .tx_buf = (uintptr_t)(bytes + sent),
						     .len = (uint32_t)min_int(count - sent,
									      MESSAGE_BYTES),
						     .speed_hz = (uint32_t)speed_hz };

		if (ioctl(mirror->spi_fd, SPI_IOC_MESSAGE(1), &transfer) < 0)
			err(1, "cannot send");
	}
}

static void command(const struct mirror *mirror, struct dbi_command step)
{
	send(mirror, false, &step.opcode, 1, mirror->interface->rated_hz);
	if (step.parameter_count)
		send(mirror, true, step.parameters, step.parameter_count,
		     mirror->interface->rated_hz);
	if (step.wait_ms)
		usleep((useconds_t)step.wait_ms * 1000);
}

static void wake_panel(const struct mirror *mirror)
{
	const struct panel_config *panel = &mirror->config.panel;
	uint8_t turn = mirror->config.rotation ? EXCHANGE_AXES | DBI_MIRROR_COLUMNS : 0;

	usleep(1000);
	set_line(mirror, RESET, true);
	usleep(SETTLING_MS * 1000);
	for (int i = 0; i < panel->init.count; i++) {
		struct init_step step = panel->init.steps[i];

		send(mirror, false, &step.opcode, 1, mirror->interface->rated_hz);
		send(mirror, true, init_parameters(&panel->init, i), step.parameter_count,
		     mirror->interface->rated_hz);
		usleep((useconds_t)step.wait_ms * 1000);
	}
	command(mirror, (struct dbi_command){ DBI_ADDRESS_MODE,
					      1,
					      { dbi_address_mode(panel, true) ^ turn ^ DBI_BGR },
					      0 });
	command(mirror, (struct dbi_command){ DBI_PIXEL_FORMAT,
					      1,
					      { dbi_pixel_format(mirror->interface->pixel_bits) },
					      0 });
	command(mirror,
		(struct dbi_command){ .opcode = panel->invert ? DBI_INVERT_ON : DBI_INVERT_OFF });
	command(mirror, (struct dbi_command){ .opcode = DBI_SLEEP_OUT, .wait_ms = SETTLING_MS });
}

static uint8_t *pack_16_bits(uint8_t *to, const uint16_t *pixels, int count)
{
	for (int x = 0; x < count; x++, to += 2) {
		uint16_t pixel = pixels[x];

		to[0] = (uint8_t)(pixel >> 8);
		to[1] = (uint8_t)pixel;
	}
	return to;
}

static uint8_t *pack_18_bits(uint8_t *to, const uint16_t *pixels, int count)
{
	for (int x = 0; x < count; x++, to += 3) {
		uint16_t pixel = pixels[x];

		to[0] = (uint8_t)(pixel >> 8 & 0xf8);
		to[1] = (uint8_t)(pixel >> 3);
		to[2] = (uint8_t)(pixel << 3);
	}
	return to;
}

static void set_range(const struct mirror *mirror, uint8_t opcode, int first, int count)
{
	int last = first + count - 1;

	command(mirror, (struct dbi_command){ opcode,
					      4,
					      { (uint8_t)(first >> 8), (uint8_t)first,
						(uint8_t)(last >> 8), (uint8_t)last },
					      0 });
}

/* Waits for a change, and sends it with all the others that have come. */
static void follow(struct mirror *mirror)
{
	static struct change changes[CLIP_FRAMES_MAX];
	ssize_t count = read(STDIN_FILENO, changes, sizeof(changes)) / (ssize_t)sizeof(*changes);
	struct rect box = { 0 };
	uint8_t *end = mirror->packed;

	if (count <= 0)
		errx(1, "the player has gone");
	for (int i = 0; i < count; i++)
		box = box_join(box, changes[i].box);
	if (!box.width)
		return;
	for (int y = box.y; y < box.y + box.height; y++) {
		const uint16_t *row =
			mirror->screen +
			(changes[count - 1].page * mirror->height + y) * mirror->width + box.x;

		end = mirror->interface->pixel_bits == 16 ? pack_16_bits(end, row, box.width)
							  : pack_18_bits(end, row, box.width);
	}
	set_range(mirror, DBI_SET_COLUMNS, box.x, box.width);
	set_range(mirror, DBI_SET_ROWS, box.y, box.height);
	command(mirror, (struct dbi_command){ .opcode = DBI_WRITE });
	send(mirror, true, mirror->packed, (int)(end - mirror->packed),
	     mirror->config.bus.speed_hz);
}

int main(int argc, char **argv)
{
	static struct mirror mirror;
	const struct panel_config *panel = &mirror.config.panel;
	struct log log = { log_nothing };
	struct error error;

	if (argc != 3)
		errx(64, "usage: baseline CONFIGURATION MODULES_FOLDER");
	if (!config_load(&mirror.config, argv[1], argv[2], &log, &error))
		errx(1, "%s", error.text);
	mirror.interface = &mirror.config.interfaces[BUS_SPI4];
	mirror.width = mirror.config.rotation ? panel->height : panel->width;
	mirror.height = mirror.config.rotation ? panel->width : panel->height;
	open_devices(&mirror);
	wake_panel(&mirror);
	follow(&mirror);
	command(&mirror, (struct dbi_command){ .opcode = DBI_DISPLAY_ON });
	set_line(&mirror, BACKLIGHT, true);
	for (;;)
		follow(&mirror);
}
