/* The inside of struct sim, shared by the files that implement its struct os_ops. */
#ifndef PANELD_SIM_BOARD_BOARD_H
#define PANELD_SIM_BOARD_BOARD_H

#include "os/card.h"
#include "os/worker.h"
#include "sim/board/gpio_chips.h"
#include "sim/panel/module.h"
#include "sim/touch/adc.h"
#include "sim/touch/stmpe610.h"

enum { SIM_SPI_HANDLES_MAX = 16, SIM_HELD_LINES_MAX = 32, SIM_EVDEV_REPORTS_MAX = 32 };

enum sim_node { SIM_NODE_PANEL, SIM_NODE_ADC, SIM_NODE_COUNT };

struct sim_spi_handle {
	bool open, dead;
	enum sim_node node;
	int mode;
};

/* A line that belongs to the kernel or to another program. */
struct sim_held_line {
	int chip;
	unsigned offset;
	char consumer[GPIO_TEXT_SIZE];
};

struct sim_evdev {
	bool is_grabbed, is_dead;
	struct fingers fingers;
	struct fingers reports[SIM_EVDEV_REPORTS_MAX];
	int count;
	int ungrabbed_reports;
};

struct sim_worker {
	worker_step *step; /* NULL once the last has run */
	void *context;
	uint64_t clock_ns; /* the end of its last step, which may lie ahead of the host's time */
	uint64_t due_ns;   /* of the next */
	int pauses;
	bool in_step;
	bool is_awaited; /* the host has yet to see the job's end */
};

struct sim {
	struct os os; /* first, so that sim_from_os() is a cast */
	struct os *real;
	struct sim_setup setup;
	struct sim_faults faults;
	struct sim_module module;
	struct sim_adc adc;
	struct sim_stmpe stmpe;
	struct sim_evdev evdev;

	uint64_t clock_ns; /* the board is busy until then */
	uint64_t bus_ns;
	struct sim_worker worker;

	uint64_t calls, calls_to_skip, calls_to_fail;
	int failure_code;
	bool unplugged, clock_rests_high;
	int open_handles;

	struct sim_spi_handle spi_handles[SIM_SPI_HANDLES_MAX];
	char rivals[SIM_NODE_COUNT][CONFIG_NAME_SIZE];
	uint32_t native_select_pins[2]; /* the SIM_PIN_BIT()s on the lines of spi0 CS0 and CS1 */
	uint64_t floating_select_messages;

	struct sim_chips chips;
	struct sim_request *requests;
	struct sim_held_line held[SIM_HELD_LINES_MAX];
	int held_count;
	int edge_fd;
	bool edge_pending, card_stalled;

	struct sim_card *card; /* while it is open */
	uint64_t flips;

	struct sim_input *inputs;			     /* the newest first */
	struct sim_touch_event events[SIM_TOUCH_EVENTS_MAX]; /* a ring */
	struct sim_touch_slot slots[FINGERS_MAX];
	int first_event, event_count;
	int wake_key_presses;
};

static inline struct sim *sim_from_os(struct os *os)
{
	return (struct sim *)os;
}

uint64_t sim_now_ns(struct sim *sim);
/* Moves the clock to the end of some work, and keeps a real clock close behind. */
void sim_busy_until(struct sim *sim, uint64_t end_ns);
/* The controller, with its scan brought up to now. */
struct sim_controller *sim_controller_now(struct sim *sim);
/* Counts a call that would drive these pins. Returns 0, or the injected negative errno value. */
int sim_begin_call(struct sim *sim, uint32_t pins);

extern const struct worker_ops sim_worker_ops;
/* Runs the steps that start before that time. */
void sim_worker_catch_up(struct sim *sim, uint64_t until_ns);

bool sim_spi_has_node(const struct sim *sim, enum sim_node node);
void sim_spi_unplug(struct sim *sim);
/* Ends the word or the conversion of each chip whose GPIO chip select has risen. */
void sim_spi_selects_rose(struct sim *sim, uint32_t pins);
int sim_spi_open(struct os *os, const char *path);
void sim_spi_close(struct os *os, int handle);
int sim_spi_set_mode(struct os *os, int handle, int mode);
int sim_spi_message(struct os *os, int handle, const struct spi_ioc_transfer *transfers, int count);
int sim_spi_bufsiz(struct os *os);
bool sim_spi_rival(struct os *os, const char *path, char *driver, size_t size);

int sim_i2c_open(struct os *os, const char *path, int address);
void sim_i2c_close(struct os *os, int handle);
int sim_i2c_ask(struct os *os, int handle, uint8_t command);

bool sim_touch_irq_level(struct sim *sim);
bool sim_touch_chip_gives_light(const struct sim *sim);
void sim_touch_transfer(struct sim *sim, const struct sim_transfer *transfer, int mode);
void sim_evdev_unplug(struct sim *sim);
int sim_evdev_grab(struct os *os, const char *wanted, struct evdev **device);
void sim_evdev_release(struct os *os, struct evdev *device);
int sim_evdev_read(struct os *os, struct evdev *device, struct fingers *fingers);

/* Makes wake_fd readable for touch, or ends that. */
void sim_set_woken(struct sim *sim, bool woken);
void sim_gpio_init(struct sim *sim);
void sim_gpio_finish(struct sim *sim);
void sim_gpio_unplug(struct sim *sim);
/* The SIM_PIN_BIT()s that some request or the SPI controller drives. */
uint32_t sim_gpio_driven_pins(const struct sim *sim);
/* Passes an edge of PENIRQ from the ADC to whoever watches its line. */
void sim_gpio_forward_edge(struct sim *sim);
int sim_gpio_list_chips(struct os *os, struct gpio_chip_info *chips);
int sim_gpio_find_line(struct os *os, const char *chip_path, const char *name);
int sim_gpio_line_info(struct os *os, const char *chip_path, unsigned offset,
		       struct gpio_line_info *info);
int sim_gpio_request(struct os *os, const struct gpio_request *wanted, struct gpio_lines **lines);
void sim_gpio_release(struct os *os, struct gpio_lines *lines);
int sim_gpio_set(struct os *os, struct gpio_lines *lines, uint32_t levels);
int sim_gpio_get(struct os *os, struct gpio_lines *lines);
int sim_gpio_take_edges(struct os *os, struct gpio_lines *lines, uint64_t *times_ns, int most);

int sim_registers_map(struct os *os, const char *path, size_t size_bytes,
		      struct register_window **mapped);
void sim_registers_unmap(struct os *os, struct register_window *window);

extern const struct card_ops sim_card_ops;
void sim_card_unplug(struct sim *sim);
void sim_card_finish(struct sim *sim);

void sim_input_finish(struct sim *sim);
int sim_input_create(struct os *os, const struct touchscreen_description *description,
		     struct input_device **device);
int sim_input_create_wake_key(struct os *os, const char *name, struct input_device **device);
void sim_input_destroy(struct os *os, struct input_device *device);
int sim_input_write(struct os *os, struct input_device *device, const struct input_report *reports,
		    int count);

#endif
