/* The parts of the Linux back end. os.h and card.h have their contracts. */
#ifndef PANELD_OS_LINUX_PARTS_H
#define PANELD_OS_LINUX_PARTS_H

#include "os/card.h"

#define GPIO_CONSUMER "paneld"

/* spidev.c */
int linux_spi_open(struct os *os, const char *path);
void linux_spi_close(struct os *os, int handle);
int linux_spi_set_mode(struct os *os, int handle, int mode);
int linux_spi_message(struct os *os, int handle, const struct spi_ioc_transfer *transfers,
		      int count);
int linux_spi_bufsiz(struct os *os);
bool linux_spi_rival(struct os *os, const char *path, char *driver, size_t size);

/* gpiod_v1.c or gpiod_v2.c, whichever fits the installed libgpiod */
void linux_gpio_describe_chip(struct gpio_chip_info *info); /* given its path */
int linux_gpio_find_line(struct os *os, const char *chip_path, const char *name);
int linux_gpio_line_info(struct os *os, const char *chip_path, unsigned offset,
			 struct gpio_line_info *info);
int linux_gpio_request(struct os *os, const struct gpio_request *request,
		       struct gpio_lines **lines);
void linux_gpio_release(struct os *os, struct gpio_lines *lines);
int linux_gpio_set(struct os *os, struct gpio_lines *lines, uint32_t levels);
int linux_gpio_get(struct os *os, struct gpio_lines *lines);
int linux_gpio_take_edges(struct os *os, struct gpio_lines *lines, uint64_t *times_ns, int most);

/* gpiomem.c */
int linux_registers_map(struct os *os, const char *path, size_t size_bytes,
			struct register_window **window);
void linux_registers_unmap(struct os *os, struct register_window *window);

/* drm_sysfs.c */
int linux_card_list_connectors(struct os *os, struct card_connector *connectors);
bool linux_card_owns_framebuffer(struct os *os, const char *card_path, const char *framebuffer);

/* libdrm.c */
int linux_card_open(struct os *os, const struct card_connector *connector,
		    const struct card_mode *mode, struct card **opened);
void linux_card_close(struct os *os, struct card *base);
int linux_card_show(struct os *os, struct card *base, int buffer);
int linux_card_poll(struct os *os, struct card *base);

/* i2c.c */
int linux_i2c_open(struct os *os, const char *path, int address);
void linux_i2c_close(struct os *os, int handle);
int linux_i2c_ask(struct os *os, int handle, uint8_t command);

/* evdev.c */
int linux_evdev_grab(struct os *os, const char *wanted, struct evdev **grabbed);
void linux_evdev_release(struct os *os, struct evdev *device);
int linux_evdev_read(struct os *os, struct evdev *device, struct fingers *fingers);

/* uinput.c */
int linux_input_create(struct os *os, const struct touchscreen_description *description,
		       struct input_device **device);
int linux_input_create_wake_key(struct os *os, const char *name, struct input_device **device);
void linux_input_destroy(struct os *os, struct input_device *device);
int linux_input_write(struct os *os, struct input_device *device,
		      const struct input_report *reports, int count);

#endif
