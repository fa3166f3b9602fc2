/*
 * The display module as its connector sees it: pin levels and SPI transfers go in, and the bus's
 * framing turns them into the controller's opcodes, parameters and pixels. module.c has the pins
 * and the 8080 bus, serial.c the SPI framings, and rgb.c the picture of a DPI module.
 */
#ifndef PANELD_SIM_PANEL_MODULE_H
#define PANELD_SIM_PANEL_MODULE_H

#include "sim/panel/controller.h"
#include "sim/panel/pins.h"
#include "sim/sim.h"

struct sim_transfer {
	const uint8_t *tx; /* NULL: zeros */
	uint8_t *rx;	   /* may be NULL, or the same as tx */
	size_t length;
	uint32_t speed_hz;
	uint64_t start_ns, end_ns;
};

struct sim_module {
	const struct config *wiring;
	enum bus_type command_bus;
	const struct interface_config *interface; /* of that bus */
	struct sim_controller controller;
	bool sdo_wired, hides_memory;
	bool is_out_of_step; /* by a stray bit, until its reset; it makes nothing of what it hears
			      */
	int clean_hz;
	bool takes_nops; /* the transfer in progress is a long run of them */

	/* Masks of SIM_PIN_BIT()s. The levels are the module's, past any inverter. */
	uint32_t wired, inverted, levels;

	/* 3-wire and bit-banged SPI: the start of a word, and the fastest clock that any of it had.
	 */
	uint32_t word;
	int word_bits;
	uint32_t word_hz;
	uint64_t sclk_rose_ns;

	struct {
		bool clocked;
		const uint32_t *pixels; /* the card's; NULL when another program draws */
		int stride;
		bool browned_out; /* and the picture is not back yet */
	} rgb;

	/* The 8080 bus. */
	uint64_t next_strobe_ns;
	bool strobe_abandoned;
	uint8_t green_high; /* from the first of a pixel's two 9-bit strobes */

	uint64_t bytes, messages, gpio_writes;
};

/* The wiring and the faults must outlive the module. */
bool sim_module_init(struct sim_module *module, const struct config *wiring,
		     struct sim_faults *faults, struct error *error);
void sim_module_finish(struct sim_module *module);

/* Drives some pins at one instant; the levels are the board's. */
void sim_module_drive(struct sim_module *module, uint32_t pins, uint32_t levels, uint64_t at_ns);
void sim_module_transfer(struct sim_module *module, const struct sim_transfer *transfer);
void sim_module_deselect(struct sim_module *module);
/* Takes the pins that have changed, where SPI is made of GPIO lines. */
void sim_module_bitbang(struct sim_module *module, uint32_t changed, uint64_t at_ns);
/* The host was stopped short, and could not drive these pins. */
void sim_module_interrupt(struct sim_module *module, uint32_t pins);
/* Clears the report, then fills in the panel's part and the faults. */
void sim_module_report(const struct sim_module *module, struct sim_report *report);

void sim_rgb_scan_out(struct sim_module *module, bool clocked, const uint32_t *pixels, int stride);
/* To be called after any change: a lit DPI module must show its picture at every moment. */
void sim_rgb_judge(struct sim_module *module);
void sim_rgb_render(const struct sim_module *module, uint32_t *pixels);

static inline bool sim_module_pin(const struct sim_module *module, enum sim_pin pin)
{
	return module->levels & SIM_PIN_BIT(pin);
}

#endif
