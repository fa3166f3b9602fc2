/*
 * A MIPI DBI controller and its panel, behind whichever bus. controller.c has the commands and
 * their timing, models.c what differs by chip, memory.c the pixel stream, screen.c the read-out,
 * scanline.c its timing and readback.c the replies. Section numbers are those of the ILI9341
 * datasheet, V1.11.
 */
#ifndef PANELD_SIM_PANEL_CONTROLLER_H
#define PANELD_SIM_PANEL_CONTROLLER_H

#include "config/output_traits.h"
#include "sim/faults.h"
#include "sim/panel/tear_judge.h"
#include "sim/sim.h"

/* Kept apart from the driver's own names, so that a wrong number there cannot pass here. */
enum sim_opcode {
	SIM_OP_NOP = 0x00,
	SIM_OP_SOFT_RESET = 0x01,
	SIM_OP_READ_ID = 0x04,
	SIM_OP_READ_STATUS = 0x09,
	SIM_OP_READ_POWER = 0x0a,
	SIM_OP_READ_MADCTL = 0x0b,
	SIM_OP_READ_COLMOD = 0x0c,
	SIM_OP_SLEEP_IN = 0x10,
	SIM_OP_SLEEP_OUT = 0x11,
	SIM_OP_PARTIAL = 0x12,
	SIM_OP_NORMAL = 0x13,
	SIM_OP_INVERT_OFF = 0x20,
	SIM_OP_INVERT_ON = 0x21,
	SIM_OP_GAMMA = 0x26,
	SIM_OP_DISPLAY_OFF = 0x28,
	SIM_OP_DISPLAY_ON = 0x29,
	SIM_OP_COLUMNS = 0x2a,
	SIM_OP_PAGES = 0x2b,
	SIM_OP_WRITE = 0x2c,
	SIM_OP_READ = 0x2e,
	SIM_OP_SCROLL_AREA = 0x33,
	SIM_OP_TEAR_OFF = 0x34,
	SIM_OP_TEAR_ON = 0x35,
	SIM_OP_MADCTL = 0x36,
	SIM_OP_SCROLL_START = 0x37,
	SIM_OP_IDLE_OFF = 0x38,
	SIM_OP_IDLE_ON = 0x39,
	SIM_OP_COLMOD = 0x3a,
	SIM_OP_WRITE_MORE = 0x3c,
	SIM_OP_TEAR_LINE = 0x44,
	SIM_OP_READ_SCANLINE = 0x45,
	SIM_OP_RGB_SIGNALS = 0xb0,
	SIM_OP_DISPLAY_FUNCTION = 0xb6,
	SIM_OP_NV_WRITE = 0xd0,
	SIM_OP_NV_KEY = 0xd1,
	SIM_OP_INTERFACE_CONTROL = 0xf6,
	SIM_OP_VENDORS = 0xff, /* stands for any that means nothing here */
};

enum { SIM_MY = 0x80, SIM_MX = 0x40, SIM_MV = 0x20, SIM_ML = 0x10, SIM_BGR = 0x08 };

/* Bits 2:0 of COLMOD. */
enum { SIM_FORMAT_MASK = 7, SIM_FORMAT_111 = 1, SIM_FORMAT_565 = 5, SIM_FORMAT_666 = 6 };

/* A cell of frame memory is 0x00RRGGBB, with a mark that it was written since the last reset. */
enum { SIM_CELL_COLOUR = 0xfcfcfc, SIM_CELL_WRITTEN = 0x1000000 };

/* What the bytes after an opcode are. */
enum sim_phase {
	SIM_PHASE_PARAMETERS,
	SIM_PHASE_PIXELS,
	SIM_PHASE_DISCARD, /* they have nowhere to go, and any fault has been counted */
	SIM_PHASE_REPLY,
};

/* Where a controller departs from the common behaviour. */
struct sim_model {
	const char *name;
	const struct command_set *commands; /* NULL: as the module file says */
	const char *key, *locked; /* a command with its parameters, and the opcodes that it opens */
	uint32_t id;
	bool short_windows;	/* 2A and 2B may stop after the start */
	bool reset_keeps_modes; /* 01 leaves MADCTL and COLMOD */
	bool colmod_reads_low;	/* 0C gives bits 2:0 only */
	bool no_serial_565, d0_sets_power, is_upset_by_nop;
	bool needs_whole_windows;		   /* 2A and 2B before each 2C */
	const struct sim_scanline_model *scanline; /* NULL: 60 Hz, whatever the registers say */
};

/* Both ends are included. */
struct sim_range {
	int start, end;
};

struct sim_registers {
	bool awake, display_on, inverted, idle, partial, tearing, scrolling;
	bool is_unlocked, has_new_columns, has_new_pages;
	uint8_t madctl, colmod; /* as the common controller would have them */
	uint8_t madctl_as_sent;
	/* What RGB mode depends on: the first bytes of B0 and B6, the third of F6, and a 2C. */
	uint8_t rgb_signals, display_function, interface_control;
	bool write_begun;
	struct sim_range columns, pages;
	int top_fixed, scroll_height, bottom_fixed, scroll_start;
	uint8_t rate[2], porches[2]; /* the first bytes of the vendor's registers */
	int tear_line;
	bool tears_each_line;
};

struct sim_timing {
	double line_ns;
	int back_porch, front_porch; /* in lines */
};

struct sim_scanline_model {
	struct sim_timing (*timing)(const struct sim_registers *registers);
	uint8_t rate_opcode, porches_opcode;
	uint8_t rate[2], porches[2]; /* after a reset */
};

extern const struct sim_scanline_model sim_ili9341_timing, sim_ili9488_timing, sim_st7789_timing;

struct sim_scanline {
	double speed, drift_per_s; /* of the oscillator; 1 is the datasheet's */
	uint64_t drifts_from_ns;
	enum sim_scanline_fault fault;
	struct sim_judge *judge;

	uint64_t now_ns;
	bool is_watched, is_running;
	uint64_t start_ns; /* of this refresh */
	struct sim_timing timing;
	struct sim_registers latched;
	int lines_begun;
	uint64_t pixels_at_last_read;
	uint32_t noise;

	/* The kernel's queue of TE's rising edges. */
	bool keeps_edges, drops_oldest_edge;
	uint64_t edges_ns[GPIO_EDGES_MAX];
	int edge_count;
};

struct sim_stream {
	struct sim_range columns, pages; /* as they were when 2C came */
	int column, page;
	bool resumable; /* 3C may follow */
	bool full;	/* the window's last pixel has been written */
	bool judged;	/* the format and the scroll values, for this command */
	uint8_t partial[3];
	size_t partial_bytes;
	size_t read_bytes; /* since 2E */
};

/* What may not come before a time, and the event that began the wait. */
struct sim_wait {
	uint64_t until_ns;
	const char *after;
};

struct sim_controller {
	const struct config *wiring;
	const struct sim_model *model;
	const struct command_set *commands;
	const char *key_left; /* what the command in progress lacks to be the key, or NULL */
	struct sim_faults *faults;
	uint64_t slack_ns; /* how early a wait may end */
	int width, height; /* of the frame memory */
	uint32_t *cells;
	uint32_t noise;
	bool is_overclocked; /* the transfer in progress */

	struct sim_registers registers;
	struct sim_stream stream;
	struct sim_scanline scanline;
	enum sim_phase phase;
	uint8_t opcode;
	uint8_t parameters[6];
	int parameter_count;
	int parameters_wanted; /* -1: a vendor's register, which takes any number */
	uint64_t reply;	       /* the next bit is the highest */

	struct sim_wait any_command, sleep_out, sleep_in;
	bool in_reset;
	uint64_t reset_since_ns;
	bool backlight_lit; /* by a wired line */
	bool must_fill;	    /* the memory has not been shown since a reset */
	bool scroll_changed, just_scrolled;

	/* What the host cannot know or could not do, and so is not blamed for. */
	bool modes_lost;      /* from a brown-out to the next COLMOD */
	bool power_lost;      /* from a brown-out until the picture is back */
	bool cut_short;	      /* from a failed call to the next opcode */
	bool backlight_stuck; /* from a failed write of the backlight to the next good one */

	uint64_t pixels, scrolls, resets;
};

/* The wiring and the faults must outlive the controller. */
bool sim_controller_init(struct sim_controller *controller, const struct config *wiring,
			 struct sim_faults *faults, struct error *error);
void sim_controller_finish(struct sim_controller *controller);
void sim_controller_opcode(struct sim_controller *controller, uint8_t opcode, uint64_t at_ns);
void sim_controller_parameter(struct sim_controller *controller, uint8_t value);
/* These two take changes of level. */
void sim_controller_reset_pin(struct sim_controller *controller, bool high, uint64_t at_ns);
void sim_controller_backlight(struct sim_controller *controller, bool lit);
void sim_controller_brownout(struct sim_controller *controller);

static inline bool sim_controller_wants_pixels(const struct sim_controller *controller)
{
	return controller->phase == SIM_PHASE_PIXELS || controller->phase == SIM_PHASE_DISCARD;
}

void sim_model_choose(struct sim_controller *controller);
/* Judges an opcode, and returns the common controller's for it. */
uint8_t sim_model_opcode(struct sim_controller *controller, uint8_t opcode);
/* Takes a parameter of a vendor's register. */
void sim_model_note_parameter(struct sim_controller *controller, uint8_t value);
void sim_model_set_address_mode(struct sim_controller *controller, uint8_t value);

void sim_memory_scramble(struct sim_controller *controller);
void sim_memory_mark_unwritten(struct sim_controller *controller);
/* Takes 2A or 2B, whichever the opcode is. */
void sim_memory_set_range(struct sim_controller *controller, struct sim_range range);
/* Takes 2C or 3C, likewise. */
void sim_memory_begin(struct sim_controller *controller);
void sim_memory_write(struct sim_controller *controller, const uint8_t *bytes, size_t length);
void sim_memory_end(struct sim_controller *controller);
/* Takes 2E, and gives the bytes of its reply. */
void sim_memory_begin_read(struct sim_controller *controller);
uint8_t sim_memory_read(struct sim_controller *controller);

void sim_screen_judge_scroll(struct sim_controller *controller);
int sim_screen_count_unwritten(const struct sim_controller *controller);
void sim_screen_render(const struct sim_controller *controller, uint32_t *pixels);
void sim_screen_render_row(const struct sim_controller *controller,
			   const struct sim_registers *registers, int y, uint32_t *pixels);

void sim_scanline_load_defaults(struct sim_controller *controller);
/* Takes a parameter of a vendor's register, before it is counted. */
void sim_scanline_note_parameter(struct sim_controller *controller, uint8_t value);
/* From now on the scan is worked out. */
void sim_scanline_watch(struct sim_controller *controller);
void sim_scanline_judge(struct sim_controller *controller, struct sim_judge *judge);
void sim_scanline_run(struct sim_controller *controller, uint64_t until_ns);
int sim_scanline_read_counter(struct sim_controller *controller);
bool sim_scanline_te_level(const struct sim_controller *controller);
int sim_scanline_take_edges(struct sim_scanline *scanline, uint64_t now_ns, uint64_t *times_ns,
			    int most);

/* To be called before the controller changes, or the scan is looked at. */
static inline void sim_scanline_advance(struct sim_controller *controller, uint64_t until_ns)
{
	if (until_ns < controller->scanline.now_ns)
		return;
	if (controller->scanline.is_watched)
		sim_scanline_run(controller, until_ns);
	controller->scanline.now_ns = until_ns;
}

/* Takes a parameter of a vendor's register. */
void sim_rgb_note_parameter(struct sim_controller *controller, uint8_t value);

/* False when the opcode is not a read. The reply is as on 4-wire SPI, first bit highest. */
bool sim_readback(struct sim_controller *controller, uint8_t opcode, uint64_t *reply);

#endif
