/*
 * The board as the kernel offers it: a clock, spidev, i2c-dev, GPIO chips and input devices. Linux
 * is one back end and the simulator the other, so every line above this table is the same for both.
 * A result of type int is a negative errno value on failure.
 */
#ifndef PANELD_OS_OS_H
#define PANELD_OS_OS_H

#include <linux/spi/spidev.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { GPIO_CHIPS_MAX = 32, GPIO_REQUEST_LINES_MAX = 32, GPIO_TEXT_SIZE = 32 };
/* The kernel keeps so many edges of a line. */
enum { GPIO_EDGES_MAX = 16 };

/* The bits of an SPI mode. */
enum { SPI_SECOND_EDGE = 1, SPI_RESTS_HIGH = 2 };

struct gpio_chip_info {
	char path[64];		    /* /dev/gpiochip0 */
	char label[GPIO_TEXT_SIZE]; /* pinctrl-bcm2711 */
	int line_count;
	int open_error; /* an errno value when the node exists but cannot be opened, else 0 */
};

struct gpio_line_info {
	char name[GPIO_TEXT_SIZE];
	char consumer[GPIO_TEXT_SIZE];
	bool used;
};

enum gpio_mode {
	GPIO_MODE_OUTPUT,
	GPIO_MODE_INPUT_EDGES, /* one line, pulled up where the chip can; either edge wakes */
	GPIO_MODE_INPUT,       /* the same with no edges, for a line that has no interrupt */
	/* One line, pulled to the request's level. Edges away from that are kept, and wake nobody.
	 */
	GPIO_MODE_INPUT_STAMPS,
};

struct gpio_request {
	const char *chip_path;
	enum gpio_mode mode;
	unsigned offsets[GPIO_REQUEST_LINES_MAX];
	int count;
	uint32_t levels; /* outputs' first physical levels; bit i belongs to offsets[i] */
};

/* Each back end has its own struct behind these handles. */
struct gpio_lines;
struct input_device;
struct evdev;

/* A device's 32-bit registers. A call for each store would be too slow on a board. */
struct register_window {
	volatile uint32_t *words; /* NULL in the simulator, which has to see each store */
	void (*store)(struct register_window *window, unsigned offset_bytes, uint32_t value);
};

struct touchscreen_description {
	const char *name;
	int width, height; /* the axes run from 0 to one less */
	int x_units_per_mm, y_units_per_mm;
	int pressure_max;
	int more_slots;	 /* for fingers beyond the first */
	bool is_pointer; /* an absolute mouse, with no pressure and no slots */
};

enum { FINGERS_MAX = 10, FINGER_FULL_SCALE = 4095, FINGER_PRESSURE_MAX = 255 };

/* One slot of a kernel's touchscreen, with its axes scaled from 0 to FINGER_FULL_SCALE. */
struct finger {
	int id; /* another for each landing */
	uint16_t x, y;
	uint8_t pressure; /* 0 while it is lifted */
};

struct fingers {
	struct finger slots[FINGERS_MAX];
};

/* As in struct input_event. */
struct input_report {
	uint16_t type, code;
	int32_t value;
};

struct card_ops;
struct worker;
struct worker_ops;
struct os;
struct spi_share;

struct os_ops {
	uint64_t (*now_ns)(struct os *os);	 /* monotonic */
	uint64_t (*processor_ns)(struct os *os); /* that the calling thread has used */
	void (*sleep_until_ns)(struct os *os, uint64_t deadline_ns);

	/* Returns a handle in mode 0 with 8-bit words; -EWOULDBLOCK when another paneld has it. */
	int (*spi_open)(struct os *os, const char *path);
	void (*spi_close)(struct os *os, int handle);
	/* 0 to 3. The clock moves to its new rest with the next message. */
	int (*spi_set_mode)(struct os *os, int handle, int mode);
	/* SPI_IOC_MESSAGE: returns the sum of the lengths. */
	int (*spi_message)(struct os *os, int handle, const struct spi_ioc_transfer *transfers,
			   int count);
	int (*spi_bufsiz)(struct os *os);
	/* Names the kernel driver that is bound in spidev's place; false when there is none. */
	bool (*spi_rival)(struct os *os, const char *path, char *driver, size_t size);

	/* Returns a handle; -EBUSY when a kernel driver has that address. */
	int (*i2c_open)(struct os *os, const char *path, int address);
	void (*i2c_close)(struct os *os, int handle);
	/* Writes a byte and reads two. Returns those, the first highest; -ENXIO when nobody
	 * answers. */
	int (*i2c_ask)(struct os *os, int handle, uint8_t command);

	/* Fills up to GPIO_CHIPS_MAX entries and returns their number. */
	int (*gpio_list_chips)(struct os *os, struct gpio_chip_info *chips);
	/* Returns the offset, or -ENOENT. */
	int (*gpio_find_line)(struct os *os, const char *chip_path, const char *name);
	int (*gpio_line_info)(struct os *os, const char *chip_path, unsigned offset,
			      struct gpio_line_info *info);
	int (*gpio_request)(struct os *os, const struct gpio_request *request,
			    struct gpio_lines **lines);
	void (*gpio_release)(struct os *os, struct gpio_lines *lines);
	/* Sets all the lines of a request in one call. */
	int (*gpio_set)(struct os *os, struct gpio_lines *lines, uint32_t levels);
	/* For an input: forgets the edges so far, then returns the physical level. */
	int (*gpio_get)(struct os *os, struct gpio_lines *lines);
	/* Moves out the times of up to `most` edges, 1 to GPIO_EDGES_MAX; returns their number. */
	int (*gpio_take_edges)(struct os *os, struct gpio_lines *lines, uint64_t *times_ns,
			       int most);
	/* Maps a gpiomem device. */
	int (*registers_map)(struct os *os, const char *path, size_t size_bytes,
			     struct register_window **window);
	void (*registers_unmap)(struct os *os, struct register_window *window);

	/*
	 * Takes a touchscreen, by its path or name, from all other readers. Its reports wake the
	 * daemon. -EWOULDBLOCK: another program has taken it. -ENOTTY: it is no touchscreen.
	 * -EPROTOTYPE: it is a keyboard too.
	 */
	int (*evdev_grab)(struct os *os, const char *wanted, struct evdev **device);
	void (*evdev_release)(struct os *os, struct evdev *device);
	/* Returns 1 with its oldest report, or 0. The first has the fingers as at the grab. */
	int (*evdev_read)(struct os *os, struct evdev *device, struct fingers *fingers);

	int (*input_create)(struct os *os, const struct touchscreen_description *description,
			    struct input_device **device);
	/* A device whose only key is KEY_WAKEUP. */
	int (*input_create_wake_key)(struct os *os, const char *name, struct input_device **device);
	void (*input_destroy)(struct os *os, struct input_device *device);
	int (*input_write)(struct os *os, struct input_device *device,
			   const struct input_report *reports, int count);
};

struct os {
	const struct os_ops *ops;
	const struct card_ops *cards;	     /* see card.h */
	const struct worker_ops *worker_ops; /* see worker.h; NULL where there is none */
	struct worker *worker;		     /* the back end's own */
	/* An epoll set: readable when an edge, or any descriptor added to it, wants attention. */
	int wake_fd;
	char held_card[64]; /* the real card that we are DRM master of, for a DPI panel; or empty */
	struct spi_share
		*spi_shares;	   /* what panel and touch hold together; see board/spi_share.h */
	bool spi_clock_rests_high; /* after our last message */
};

static inline uint64_t os_now_ns(struct os *os)
{
	return os->ops->now_ns(os);
}

#endif
