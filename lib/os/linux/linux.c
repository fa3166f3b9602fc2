#include "os/linux/linux.h"

#include <errno.h>
#include <glob.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"
#include "os/linux/parts.h"

static uint64_t read_clock_ns(clockid_t clock)
{
	struct timespec now = { 0 };

	clock_gettime(clock, &now);
	return (uint64_t)now.tv_sec * NS_PER_S + (uint64_t)now.tv_nsec;
}

static uint64_t now_ns(struct os *os)
{
	(void)os;
	return read_clock_ns(CLOCK_MONOTONIC);
}

static uint64_t processor_ns(struct os *os)
{
	(void)os;
	return read_clock_ns(CLOCK_THREAD_CPUTIME_ID);
}

static void sleep_until_ns(struct os *os, uint64_t deadline_ns)
{
	struct timespec deadline = { .tv_sec = (time_t)(deadline_ns / NS_PER_S),
				     .tv_nsec = (long)(deadline_ns % NS_PER_S) };

	while (now_ns(os) < deadline_ns)
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &deadline, NULL);
}

static int gpio_list_chips(struct os *os, struct gpio_chip_info *chips)
{
	glob_t nodes = { 0 };
	int count = 0;

	(void)os;
	glob("/dev/gpiochip[0-9]*", 0, NULL, &nodes);
	for (size_t i = 0; i < nodes.gl_pathc && count < GPIO_CHIPS_MAX; i++) {
		struct stat status;

		/* Raspberry Pi OS keeps gpiochip4 as a link; a chip must be listed once. */
		if (lstat(nodes.gl_pathv[i], &status) < 0 || !S_ISCHR(status.st_mode))
			continue;
		chips[count] = (struct gpio_chip_info){ 0 };
		text_copy(chips[count].path, sizeof(chips[count].path), nodes.gl_pathv[i]);
		linux_gpio_describe_chip(&chips[count++]);
	}
	globfree(&nodes);
	return count;
}

static const struct os_ops linux_ops = {
	.now_ns = now_ns,
	.processor_ns = processor_ns,
	.sleep_until_ns = sleep_until_ns,
	.spi_open = linux_spi_open,
	.spi_close = linux_spi_close,
	.spi_set_mode = linux_spi_set_mode,
	.spi_message = linux_spi_message,
	.spi_bufsiz = linux_spi_bufsiz,
	.spi_rival = linux_spi_rival,
	.i2c_open = linux_i2c_open,
	.i2c_close = linux_i2c_close,
	.i2c_ask = linux_i2c_ask,
	.gpio_list_chips = gpio_list_chips,
	.gpio_find_line = linux_gpio_find_line,
	.gpio_line_info = linux_gpio_line_info,
	.gpio_request = linux_gpio_request,
	.gpio_release = linux_gpio_release,
	.gpio_set = linux_gpio_set,
	.gpio_get = linux_gpio_get,
	.gpio_take_edges = linux_gpio_take_edges,
	.registers_map = linux_registers_map,
	.registers_unmap = linux_registers_unmap,
	.evdev_grab = linux_evdev_grab,
	.evdev_release = linux_evdev_release,
	.evdev_read = linux_evdev_read,
	.input_create = linux_input_create,
	.input_create_wake_key = linux_input_create_wake_key,
	.input_destroy = linux_input_destroy,
	.input_write = linux_input_write,
};

const struct card_ops linux_card_ops = {
	.list_connectors = linux_card_list_connectors,
	.owns_framebuffer = linux_card_owns_framebuffer,
	.open = linux_card_open,
	.close = linux_card_close,
	.show = linux_card_show,
	.poll = linux_card_poll,
};

bool linux_os_init(struct os *os, struct error *error)
{
	*os = (struct os){ .ops = &linux_ops,
			   .cards = &linux_card_ops,
			   .worker_ops = &linux_worker_ops };
	os->wake_fd = epoll_create1(EPOLL_CLOEXEC);
	if (os->wake_fd < 0)
		return FAIL(error, errno, "cannot make an epoll set: %s", strerror(errno));
	return true;
}

void linux_os_finish(struct os *os)
{
	linux_worker_finish(os);
	close(os->wake_fd);
}
