/*
 * A simulated board: spidev, GPIO chips and a DRM card, with a panel and a touch chip. It takes
 * the bytes and pin levels that the kernel would, and counts every broken rule as a fault.
 */
#ifndef PANELD_SIM_SIM_H
#define PANELD_SIM_SIM_H

#include "base/error.h"
#include "config/output_traits.h"
#include "os/os.h"

enum { SIM_CHIPS_MAX = 8, SIM_TOUCH_EVENTS_MAX = 4096 };

struct sim_chip {
	char label[GPIO_TEXT_SIZE];
	int line_count;
	bool named; /* the lines are called GPIO0, GPIO1 and so on */
};

struct sim_setup {
	/* The module and how it is wired. A test may differ from what the daemon is told. */
	struct config wiring;
	/* /dev/gpiochip0 and up. With none, the board gets the chips that the wiring names. */
	struct sim_chip chips[SIM_CHIPS_MAX];
	int chip_count;
	int bufsiz;		    /* spidev's */
	int controller_limit_bytes; /* a longer transfer gives EMSGSIZE; 0: no limit */
	uint64_t message_cost_ns, gpio_cost_ns;
	int wire_percent;	/* of the SPI clock that is asked for */
	bool has_worker;	/* a second thread, which only the simulator's own clock allows */
	uint64_t store_ps;	/* to a GPIO register; 0: what is published for the chip */
	int gpiomem_error;	/* an errno value when the registers cannot be mapped */
	bool lacks_chip_select; /* the panel hears every move of the clock */
	bool sdo_wired;		/* the panel can be read */
	bool hides_memory;	/* but only its registers: a memory read gives zeros */
	int clean_hz;		/* on a faster wire, a few pixels lose a bit; 0: none is too fast */
	int stmpe_mode;		/* the SPI mode that an STMPE610 is strapped for */
	bool lacks_interrupts;	/* no line can report its edges */
	bool drops_oldest_edge; /* from a full queue, as under libgpiod 2; else the newest is lost
				 */
	/* The panel's oscillator, against its datasheet. It stays within 80 and 120 %. */
	int oscillator_percent, drift_ppm_per_s;
	/* The card of a dpi wiring. */
	bool card_is_lit;     /* the system scans something out to the module, shown as grey */
	bool card_has_fb0;    /* /dev/fb0 is its emulated framebuffer */
	bool card_has_master; /* another program */
};

struct sim_report {
	uint64_t bytes, messages, gpio_writes; /* to the panel, the ADC left out */
	uint64_t bus_ns;		       /* what those cost under the model */
	uint64_t pixels, scrolls, resets;
	uint64_t flips; /* changes of scan-out */
	bool scanning;
	uint64_t adc_messages;
	uint64_t floating_select_messages;    /* sent while nobody drove a GPIO chip select */
	bool awake, display_on, backlight_on; /* a backlight with no line is always on */
	bool penirq_enabled;
	int wake_key_presses;
	int ungrabbed_reports; /* of a kernel's touchscreen, which reached programs directly */
	int open_handles;      /* SPI nodes, GPIO requests and registers, cards and input devices */
	int faults;
	char first_fault[256];
};

/* What a program that reads the touchscreen has at one SYN_REPORT. */
struct sim_touch_event {
	uint64_t at_ns;
	bool down;     /* of a pointer: any button */
	bool is_right; /* that button */
	int x, y, pressure;
};

struct sim_touch_slot {
	int tracking_id; /* -1 while lifted */
	int x, y, pressure;
};

/* Raw ADC counts; each reading of x and y is off by up to noise either way. */
struct sim_contact {
	int x, y, z1, z2, noise;
};

enum sim_adc_state { SIM_ADC_WORKING, SIM_ADC_MISO_LOW, SIM_ADC_MISO_HIGH };

enum sim_scanline_fault {
	SIM_SCANLINE_SOUND,
	SIM_SCANLINE_MISO_LOW, /* in every read of the panel */
	SIM_SCANLINE_MISO_HIGH,
	SIM_SCANLINE_STUCK, /* the counter of lines */
	SIM_SCANLINE_WILD,
	SIM_SCANLINE_FALSE_ZERO, /* in the first read after pixels */
	SIM_SCANLINE_NO_EDGES,
	SIM_SCANLINE_LOSES_EDGES, /* one in three, at random */
};

struct sim;
struct sim_judge;

/* A board wired as the configuration says: bufsiz 4096, 15 us a message, 2 us a GPIO write. */
void sim_setup_init(struct sim_setup *setup, const struct config *config);

/*
 * With a real back end, the simulator uses its clock and wake_fd, and transfers take their
 * modelled time. With NULL, time moves only by transfers and sleeps, and wake_fd is its own.
 */
struct sim *sim_create(const struct sim_setup *setup, struct os *real, struct error *error);
void sim_destroy(struct sim *sim);
struct os *sim_os(struct sim *sim);

void sim_report(const struct sim *sim, struct sim_report *report);
/*
 * What the panel shows, whatever the backlight does: panel.width x panel.height pixels at
 * rotation 0, as 0x00RRGGBB with six bits a channel and the two low bits clear.
 */
void sim_screen(const struct sim *sim, uint32_t *pixels);

/*
 * Brings the scan up to now, and from then on shows each refresh to this judge, or with NULL to
 * none. The judge must last until it is replaced or the simulator is destroyed.
 */
void sim_set_judge(struct sim *sim, struct sim_judge *judge);
void sim_set_scanline_fault(struct sim *sim, enum sim_scanline_fault fault);
/* It holds from the next refresh. */
void sim_set_oscillator_percent(struct sim *sim, int percent);

/* For an event loop on the simulator's own clock: a sleep that the end of a job cuts short. */
void sim_await(struct sim *sim, uint64_t deadline_ns);
/* Whether an edge or the end of a job wants attention. */
bool sim_is_woken(const struct sim *sim);

void sim_set_wire_percent(struct sim *sim, int percent);
/* The panel loses its registers and its picture. */
void sim_brownout(struct sim *sim);
/* After `skip` more calls that can fail, the next `count` fail with this errno value. */
void sim_fail_calls(struct sim *sim, uint64_t skip, uint64_t count, int code);
/* How many calls that can fail have been made. */
uint64_t sim_call_count(const struct sim *sim);
/* While unplugged the devices cannot be opened, and handles from before stay dead for good. */
void sim_set_plugged(struct sim *sim, bool plugged);
/* The board's clock changes, and with it sim_setup's store_ps. */
void sim_set_store_ps(struct sim *sim, uint64_t store_ps);
/* While stalled, no flip of the card ends. */
void sim_stall_card(struct sim *sim, bool stalled);

/* Chips are numbered in the order of gpio_list_chips(). False when there is no such line. */
bool sim_hold_line(struct sim *sim, int chip, unsigned offset, const char *consumer);
/* A kernel driver takes the SPI node, which vanishes; NULL gives it back. False: no such node. */
bool sim_bind_rival(struct sim *sim, const char *path, const char *driver);
/* How many gpio_set() calls have reached a chip. */
uint64_t sim_chip_writes(const struct sim *sim, int chip);

void sim_press(struct sim *sim, const struct sim_contact *contact);
void sim_release(struct sim *sim);
/* One report of a kernel's touchscreen, on which the two above are the first finger. */
void sim_set_fingers(struct sim *sim, const struct fingers *fingers);
void sim_set_adc_state(struct sim *sim, enum sim_adc_state state);
/* Whether PENIRQ has had an edge since it was last read; wake_fd is then readable. */
bool sim_edge_pending(const struct sim *sim);
/* Moves out up to `most` of the oldest events, of the SIM_TOUCH_EVENTS_MAX that are kept. */
int sim_take_touch_events(struct sim *sim, struct sim_touch_event *events, int most);
/* The FINGERS_MAX slots, as programs had them at the last event. */
const struct sim_touch_slot *sim_touch_slots(const struct sim *sim);
/* The input device that exists now, or NULL. */
const struct touchscreen_description *sim_touchscreen(const struct sim *sim);

#endif
