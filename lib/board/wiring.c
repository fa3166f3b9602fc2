#include "board/wiring.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "config/touch_traits.h"

struct chips {
	struct os *os;
	struct gpio_chip_info list[GPIO_CHIPS_MAX];
	int count;
};

/* The number of a Raspberry Pi's header chip varies between kernels; its label does not. */
static bool is_pi_header(const struct gpio_chip_info *chip)
{
	return !strcmp(chip->label, "pinctrl-bcm2835") || !strcmp(chip->label, "pinctrl-bcm2711") ||
	       !strcmp(chip->label, "pinctrl-rp1");
}

static bool is_called(const struct gpio_chip_info *chip, const char *name)
{
	if (!name[0])
		return is_pi_header(chip);
	if (!strcmp(name, chip->label) || !strcmp(name, chip->path) ||
	    !strcmp(name, path_file_name(chip->path)))
		return true;

	char *target = name[0] == '/' ? realpath(name, NULL) : NULL;
	bool linked = target && !strcmp(target, chip->path);

	free(target);
	return linked;
}

static bool fail_without_chip(const struct chips *chips, const struct line *line, const char *what,
			      struct error *error)
{
	char present[600] = "";

	for (int i = 0; i < chips->count; i++) {
		const struct gpio_chip_info *chip = &chips->list[i];

		if (chip->open_error)
			return FAIL(error, chip->open_error,
				    "%s: cannot open %s: %s; run as root or as the paneld service, "
				    "or join the group that owns it",
				    line->setting, chip->path, strerror(chip->open_error));
		text_append(present, sizeof(present), "%s%s (\"%s\", %d lines)", i ? ", " : "",
			    path_file_name(chip->path), chip->label, chip->line_count);
	}
	if (!chips->count)
		return FAIL(error, ENOENT,
			    "%s: there is no /dev/gpiochip*; load the board's GPIO driver%s",
			    line->setting,
			    HAVE_SIMULATOR ? ", or set simulate = true to run with no hardware"
					   : "");
	return FAIL(error, ENOENT, "%s: %s; set gpio.chip to one of: %s", line->setting, what,
		    present);
}

static bool take_by_name(const struct chips *chips, const struct gpio_chip_info *chip,
			 const char *name, struct line *line)
{
	int offset =
		chip->open_error ? -1 : chips->os->ops->gpio_find_line(chips->os, chip->path, name);

	if (offset >= 0) {
		line->chip = *chip;
		line->offset = (unsigned)offset;
	}
	return offset >= 0;
}

/* The preferred chip is tried first, since a Pi 5 has several with a line called GPIO2. */
static bool find_by_name(const struct chips *chips, const struct gpio_chip_info *preferred,
			 const struct line_config *config, struct line *line, struct error *error)
{
	if (preferred && take_by_name(chips, preferred, config->name, line))
		return true;
	for (int i = 0; i < chips->count && !config->chip[0]; i++)
		if (take_by_name(chips, &chips->list[i], config->name, line))
			return true;
	for (int i = 0; i < chips->count; i++)
		if (chips->list[i].open_error)
			return fail_without_chip(chips, line, "", error);
	return FAIL(error, ENOENT,
		    "%s: no GPIO line is named \"%s\"; gpioinfo lists the names, or give the line "
		    "as { chip = \"LABEL\"; line = OFFSET; }",
		    line->setting, config->name);
}

static bool find_line(const struct chips *chips, const char *default_chip,
		      const struct line_config *config, struct line *line, struct error *error)
{
	const char *chip_name = config->chip[0] ? config->chip : default_chip;
	const struct gpio_chip_info *chip = NULL;
	char what[128] = "this board has no Raspberry Pi header";

	for (int i = 0; i < chips->count && !chip; i++)
		if (!chips->list[i].open_error && is_called(&chips->list[i], chip_name))
			chip = &chips->list[i];
	if (chip_name[0])
		text_format(what, sizeof(what), "there is no GPIO chip \"%s\"", chip_name);
	if (!chip && (chip_name[0] || !config->name[0] || !chips->count))
		return fail_without_chip(chips, line, what, error);
	if (config->name[0])
		return find_by_name(chips, chip, config, line, error);
	if (config->offset >= chip->line_count)
		return FAIL(error, EINVAL, "%s: %s (\"%s\") has no line %d; choose from 0 to %d",
			    line->setting, chip->path, chip->label, config->offset,
			    chip->line_count - 1);
	line->chip = *chip;
	line->offset = (unsigned)config->offset;
	return true;
}

const struct line_config *wiring_config_of(const struct config *config, int role, struct line *line)
{
	const struct gpio_config *gpio = &config->gpio;
	uint32_t used = output_lines(config) | LINE_BIT(LINE_TOUCH_CS) | LINE_BIT(LINE_IRQ);
	const struct {
		const char *setting;
		const struct line_config *line;
	} roles[LINE_DATA] = {
		[LINE_DC] = { "gpio.dc", &gpio->dc },
		[LINE_RESET] = { "gpio.reset", &gpio->reset },
		[LINE_BACKLIGHT] = { "gpio.backlight", &gpio->backlight },
		[LINE_WR] = { "gpio.wr", &gpio->wr },
		[LINE_CS] = { "gpio.cs", &gpio->cs },
		[LINE_RD] = { "gpio.rd", &gpio->rd },
		[LINE_SCLK] = { "gpio.sclk", &gpio->sclk },
		[LINE_MOSI] = { "gpio.mosi", &gpio->mosi },
		[LINE_UP_DOWN] = { "gpio.up_down", &gpio->up_down },
		[LINE_LEFT_RIGHT] = { "gpio.left_right", &gpio->left_right },
		[LINE_TE] = { "gpio.te", &gpio->te },
		[LINE_IRQ] = { "touch.irq", touch_irq_line(config) },
		[LINE_TOUCH_CS] = { "touch.cs", touch_select_line(config) },
	};

	if (role < LINE_DATA) {
		text_copy(line->setting, sizeof(line->setting), roles[role].setting);
		return used & LINE_BIT(role) ? roles[role].line : NULL;
	}

	int bit = role - LINE_DATA;

	text_format(line->setting, sizeof(line->setting), "gpio.data[%d]", bit);
	return used & LINE_BIT(LINE_DATA) && bit < gpio->data_count ? &gpio->data[bit] : NULL;
}

static bool check_used_once(const struct wiring *wiring, const struct line *line,
			    struct error *error)
{
	for (const struct line *other = wiring->lines; other < wiring->lines + LINE_ROLE_COUNT;
	     other++)
		if (other->wired && other->offset == line->offset &&
		    !strcmp(other->chip.path, line->chip.path))
			return FAIL(error, EINVAL,
				    "%s and %s are both line %u of %s; give each its own line",
				    other->setting, line->setting, line->offset, line->chip.label);
	return true;
}

static bool is_for_touch(int role)
{
	return role == LINE_IRQ || role == LINE_TOUCH_CS;
}

/*
 * Whether the setting merely names the pin of the node's own chip select. The kernel calls that
 * "spi0 CS1", or formerly "spi0.1"; a pin that is multiplexed to a controller has no holder's name.
 */
static bool is_nodes_own_select(const struct line *line, struct os *os, const char *node)
{
	const char *name = path_file_name(node), *dot = strchr(name, '.');
	struct gpio_line_info info = { 0 };
	char label[GPIO_TEXT_SIZE], old_label[GPIO_TEXT_SIZE];

	if (!node[0] || os->ops->gpio_line_info(os, line->chip.path, line->offset, &info) < 0 ||
	    !info.used)
		return false;
	if (!dot || !text_starts_with(name, "spidev"))
		return !info.consumer[0] || text_starts_with(info.consumer, "spi");
	name += strlen("spidev");
	text_format(label, sizeof(label), "spi%.*s CS%s", (int)(dot - name), name, dot + 1);
	text_format(old_label, sizeof(old_label), "spi%s", name);
	return !info.consumer[0] || !strcmp(info.consumer, label) ||
	       !strcmp(info.consumer, old_label);
}

static bool resolve_line(struct wiring *wiring, const struct chips *chips,
			 const struct config *config, int role, struct error *error)
{
	struct line *line = &wiring->lines[role];
	const struct line_config *wanted = wiring_config_of(config, role, line);

	if (!wanted || !wanted->wired)
		return true;
	if (!find_line(chips, config->gpio.chip, wanted, line, error) ||
	    !check_used_once(wiring, line, error))
		return false;
	if ((role == LINE_CS || role == LINE_TOUCH_CS) && !output_shares_node(config))
		line->left_to_kernel = is_nodes_own_select(line, chips->os,
							   role == LINE_CS ? output_spi_node(config)
									   : config->touch.device);
	line->wired = !line->left_to_kernel;
	line->inverted = wanted->inverted;
	return true;
}

static bool resolve(struct wiring *wiring, struct os *os, const struct config *config,
		    bool for_touch, struct error *error)
{
	struct chips chips = { .os = os };
	struct error ignored;

	chips.count = max_int(os->ops->gpio_list_chips(os, chips.list), 0);
	*wiring = (struct wiring){ .cs_is_spidevs = output_spi_node(config)[0] != '\0' };
	for (int role = 0; role < LINE_ROLE_COUNT; role++)
		if (!is_for_touch(role) &&
		    !resolve_line(wiring, &chips, config, role, for_touch ? &ignored : error) &&
		    !for_touch)
			return false;
	return (resolve_line(wiring, &chips, config, LINE_TOUCH_CS, for_touch ? error : &ignored) ||
		!for_touch) &&
	       (resolve_line(wiring, &chips, config, LINE_IRQ, for_touch ? error : &ignored) ||
		!for_touch);
}

bool wiring_resolve(struct wiring *wiring, struct os *os, const struct config *config,
		    struct error *error)
{
	return resolve(wiring, os, config, false, error);
}

bool wiring_resolve_touch(struct wiring *wiring, struct os *os, const struct config *config,
			  struct error *error)
{
	return resolve(wiring, os, config, true, error);
}

static const char *remedy_for_holder(const char *consumer)
{
	if (!strcmp(consumer, "paneld"))
		return "another paneld has it, and each panel needs lines of its own, even for D/C "
		       "and reset: choose another line";
	if (text_starts_with(consumer, "spi"))
		return "the SPI controller drives its chip selects itself: choose another line";
	return "stop that program or remove that driver's overlay, or choose another line";
}

bool line_check_free(const struct line *line, struct os *os, struct error *error)
{
	struct gpio_line_info info = { 0 };

	/* Where the question cannot be asked, the request itself will tell. */
	if (!line->wired || os->ops->gpio_line_info(os, line->chip.path, line->offset, &info) < 0 ||
	    !info.used)
		return true;
	return FAIL(error, EBUSY, "%s: line %u of %s (\"%s\") is busy, held by \"%s\"; %s",
		    line->setting, line->offset, line->chip.path, line->chip.label,
		    info.consumer[0] ? info.consumer : "the kernel",
		    remedy_for_holder(info.consumer));
}

static bool is_locked(struct os *os, const char *node)
{
	int handle = node[0] ? os->ops->spi_open(os, node) : -ENOENT;

	if (handle >= 0)
		os->ops->spi_close(os, handle);
	return handle == -EWOULDBLOCK;
}

bool wiring_check_free(const struct wiring *wiring, struct os *os, const struct config *config,
		       struct error *error)
{
	for (int role = 0; role < LINE_ROLE_COUNT; role++) {
		/* Our own touch chip may be keeping the panel's chip select high. */
		if (is_for_touch(role) || (role == LINE_CS && wiring->cs_is_spidevs))
			continue;
		/* With the node taken too it is the same panel, which opening the node will say. */
		if (!line_check_free(&wiring->lines[role], os, error))
			return is_locked(os, output_spi_node(config));
	}
	return true;
}

void line_warn_if_undriven(const struct line *line, struct log *log)
{
	if (line->left_to_kernel)
		log_line(log, LEVEL_WARNING,
			 "%s: has no effect; the kernel has line %u of %s, so the node's own chip "
			 "select is used",
			 line->setting, line->offset, line->chip.label);
}
