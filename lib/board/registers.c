#include "board/registers.h"

#include <errno.h>
#include <string.h>

#define WAY_OUT "leave bus.access out"

/*
 * The shortest stores are the published ones, less a margin: 7.6 ns on a Pi 3, whose bus has its
 * top clock of 400 MHz; 3.8 ns on a Pi 4 at 500 MHz, which can go to 550; 25 ns on a Pi 5.
 */
static const struct register_layout layouts[] = {
	{ "pinctrl-bcm2835", "/dev/gpiomem", 0x1000, 0x1c, 0x28, 4, { 32, 54 }, 7.5 },
	{ "pinctrl-bcm2711", "/dev/gpiomem", 0x1000, 0x1c, 0x28, 4, { 32, 58 }, 3.4 },
	{ "pinctrl-rp1", "/dev/gpiomem0", 0x30000, 0x12000, 0x13000, 0x4000, { 28, 34, 54 }, 20 },
};

const struct register_layout *register_layout_of(const struct gpio_chip_info *chip)
{
	for (size_t i = 0; i < ARRAY_LENGTH(layouts); i++)
		if (strcmp(chip->label, layouts[i].label) == 0)
			return &layouts[i];
	return NULL;
}

/* The mask is 0 for a line that is in no bank. */
struct register_bit registers_bit_of(const struct registers *registers, const struct line *line)
{
	const struct register_layout *layout = registers->layout;
	unsigned first = 0;

	for (unsigned bank = 0; bank < REGISTER_BANKS_MAX; first = layout->bank_ends[bank++])
		if (line->offset < layout->bank_ends[bank])
			return (struct register_bit){
				.set_offset = layout->set_offset + bank * layout->bank_stride,
				.clear_offset = layout->clear_offset + bank * layout->bank_stride,
				.mask = UINT32_C(1) << (line->offset - first),
			};
	return (struct register_bit){ 0 };
}

static bool check_line(const struct registers *registers, const struct line *line,
		       const struct line *wr, struct error *error)
{
	if (!line->wired)
		return true;
	if (strcmp(line->chip.path, wr->chip.path) != 0)
		return FAIL(error, 0,
			    "bus.access: \"registers\" needs WR, D/C and the data on one chip, but "
			    "%s is on %s and %s on %s; move that line, or " WAY_OUT,
			    line->setting, line->chip.label, wr->setting, wr->chip.label);
	if (!registers_bit_of(registers, line).mask)
		return FAIL(error, 0,
			    "%s: line %u of %s has no known register; move it, or " WAY_OUT,
			    line->setting, line->offset, line->chip.label);
	return true;
}

static bool fail_to_map(const char *path, int code, struct error *error)
{
	const char *fix = "check the kernel's log";

	if (code == ENOENT)
		fix = "only Raspberry Pi's own kernel has it, so boot that";
	else if (code == EACCES)
		fix = "join the group gpio; for the service, run udevadm trigger";
	else if (code == EPERM)
		fix = "restart the service, which is allowed only devices that are there as it "
		      "starts";
	return FAIL(error, code, "bus.access: cannot map %s: %s; %s, or " WAY_OUT, path,
		    strerror(code), fix);
}

bool registers_open(struct registers *registers, struct os *os, const struct wiring *wiring,
		    struct error *error)
{
	const struct line *wr = &wiring->lines[LINE_WR];
	const struct register_layout *layout = register_layout_of(&wr->chip);

	*registers = (struct registers){ .os = os, .layout = layout };
	if (!layout)
		return FAIL(
			error, 0,
			"bus.access: \"registers\" is for a Raspberry Pi's own lines, but %s is "
			"on %s; " WAY_OUT,
			wr->setting, wr->chip.label);
	for (int role = 0; role < LINE_ROLE_COUNT; role++)
		if ((role == LINE_WR || role == LINE_DC || role >= LINE_DATA) &&
		    !check_line(registers, &wiring->lines[role], wr, error))
			return false;

	int result =
		os->ops->registers_map(os, layout->path, layout->size_bytes, &registers->window);

	return result == 0 || fail_to_map(layout->path, -result, error);
}

void registers_close(struct registers *registers)
{
	if (registers->window)
		registers->os->ops->registers_unmap(registers->os, registers->window);
	registers->window = NULL;
}
