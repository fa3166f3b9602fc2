#include "tools/panelctl/doctor/board_clock.h"

#include <string.h>

#include "base/file.h"
#include "base/text.h"

/* Less than this share of a clock is well under it. */
#define WELL_UNDER 0.85
/* An idle Pi gives 0.625 or 0.4 of its clock. This leaves room for the timing's error. */
#define HELD_BACK 0.75
/* Where the source is not known, rounding alone may take a third. */
#define HELD_BACK_IF_UNKNOWN 0.6

/* The sources are the firmware's default core_freq, and the clock of the Pi 5's RP1. */
static const struct board_clock pi_1 = { "Raspberry Pi 1 or 2", 250000000,
					 true /* if overclocked */ },
				pi_3 = { "Raspberry Pi Zero or 3", 400000000, true },
				pi_4 = { "Raspberry Pi 4", 500000000, true },
				pi_5 = { "Raspberry Pi 5", 200000000, false },
				unknown = { "board", 0, false };

/* Starts of names. A tree names the board before its chip, and a Zero has the chip of a Pi 1. */
static const struct {
	const char *compatible;
	const struct board_clock *board;
} boards[] = {
	{ "raspberrypi,model-zero", &pi_3 }, { "raspberrypi,2-model-b", &pi_1 },
	{ "brcm,bcm2835", &pi_1 },	     { "brcm,bcm2836", &pi_1 },
	{ "brcm,bcm2837", &pi_3 },	     { "brcm,bcm2711", &pi_4 },
	{ "brcm,bcm2712", &pi_5 },
};

const struct board_clock *board_clock_unknown(void)
{
	return &unknown;
}

const struct board_clock *board_clock_find(const char *compatible_path)
{
	struct error ignored;
	char names[1024];
	size_t length;

	if (!file_read(compatible_path, names, sizeof(names), &length, &ignored))
		return &unknown;
	for (size_t at = 0; at < length; at += strlen(names + at) + 1)
		for (size_t i = 0; i < ARRAY_LENGTH(boards); i++)
			if (text_starts_with(names + at, boards[i].compatible))
				return boards[i].board;
	return &unknown;
}

static int divisor_for(const struct board_clock *board, int asked_hz)
{
	return 2 * divide_up(board->source_hz, 2 * asked_hz);
}

bool board_clock_is_held_back(const struct board_clock *board, int asked_hz, int wire_hz)
{
	if (!board->source_hz)
		return wire_hz < HELD_BACK_IF_UNKNOWN * asked_hz;
	return wire_hz < HELD_BACK * board->source_hz / divisor_for(board, asked_hz);
}

static void explain_rounding(const struct board_clock *board, int asked_hz, char *fix, size_t size)
{
	int divisor = divisor_for(board, asked_hz);

	text_format(fix, size, "a %s divides %d MHz by an even number, and rounds down",
		    board->name, board->source_hz / 1000000);
	if (divisor > 2)
		text_append(fix, size,
			    "; its next clock is bus.speed_hz = %d, if the panel takes that: "
			    "panelctl setup --ask-all tries clocks",
			    divide_up(board->source_hz, divisor - 2));
}

void board_clock_report(const struct board_clock *board, int asked_hz, int wire_hz, struct log *log)
{
	bool is_slow = wire_hz < WELL_UNDER * asked_hz;
	char fix[256] = "";

	if (is_slow && !board->source_hz)
		text_copy(fix, sizeof(fix),
			  "the SPI controller rounds its clock down, has a limit, or slows when "
			  "idle: try a "
			  "higher bus.speed_hz with panelctl setup --ask-all, and the performance "
			  "governor");
	else if (is_slow && !board_clock_is_held_back(board, asked_hz, wire_hz))
		explain_rounding(board, asked_hz, fix, sizeof(fix));
	else if (is_slow && board->slows_when_idle)
		text_format(fix, sizeof(fix),
			    "a %s slows SPI with its core clock: add core_freq_min=%d to "
			    "config.txt (or "
			    "your core_freq, if you set one) and reboot; heat and a weak supply "
			    "slow it too",
			    board->name, board->source_hz / 1000000);
	else if (is_slow)
		text_format(fix, sizeof(fix),
			    "a %s keeps its SPI clock when idle, so look for short or delayed "
			    "transfers: "
			    "raise spidev.bufsiz and bus.max_message_bytes, and lighten the load",
			    board->name);
	log_line(log, is_slow ? LEVEL_WARNING : LEVEL_INFO,
		 "the wire runs at %.1f MHz, %s the %g asked for%s%s", wire_hz / 1e6,
		 is_slow ? "well under" : "near", asked_hz / 1e6, is_slow ? "; " : "", fix);
}
