/* No GPIO line and no chip select may have two holders. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "board/wiring.h"
#include "tools/panelctl/setup/interview/choices.h"
#include "tools/panelctl/setup/plan/parts.h"

enum { CLAIMS_MAX = 1024 };

struct claim {
	char thing[2 * CONFIG_NAME_SIZE + 16], holder[CONFIG_TEXT_SIZE];
	const void *owner;
};

struct claims {
	struct claim list[CLAIMS_MAX];
	int count;
};

static void claim(struct claims *claims, const char *thing, const char *holder, const void *owner)
{
	if (claims->count == CLAIMS_MAX || !thing[0])
		return;

	struct claim *made = &claims->list[claims->count++];

	text_copy(made->thing, sizeof(made->thing), thing);
	text_copy(made->holder, sizeof(made->holder), holder);
	made->owner = owner;
}

static void claim_lines(struct claims *claims, uint64_t lines, const char *holder,
			const void *owner)
{
	char thing[CONFIG_NAME_SIZE];

	for (int line = 0; line < 64; line++)
		if (lines >> line & 1 && text_format(thing, sizeof(thing), "GPIO%d", line))
			claim(claims, thing, holder, owner);
}

/* A Raspberry Pi's header lines are called GPIO0 and so on, so both spellings give one name. */
static void claim_for_panel(struct claims *claims, const struct panel *panel)
{
	const struct config *config = &panel->config;
	char thing[sizeof(claims->list->thing)], holder[CONFIG_TEXT_SIZE];
	struct line role;

	for (int i = 0; i < LINE_ROLE_COUNT; i++) {
		const struct line_config *line = wiring_config_of(config, i, &role);

		if (!line || !line->wired)
			continue;

		const char *chip = line->chip[0] ? line->chip : config->gpio.chip;

		if (line->name[0])
			text_copy(thing, sizeof(thing), line->name);
		else if (!chip[0] || text_starts_with(chip, "pinctrl-"))
			text_format(thing, sizeof(thing), "GPIO%d", line->offset);
		else
			text_format(thing, sizeof(thing), "line %d of %s", line->offset, chip);
		text_format(holder, sizeof(holder), "%s of /etc/paneld/%s.conf", role.setting,
			    panel->name);
		claim(claims, thing, holder, panel);
	}
	for (int i = 0; i < NODE_COUNT; i++) {
		text_format(holder, sizeof(holder), "the %s of /etc/paneld/%s.conf",
			    i ? "touch chip" : "panel", panel->name);
		claim(claims, plan_node(config, i), holder, panel);
	}
}

static void claim_for_overlay(struct claims *claims, const struct overlay *overlay,
			      const struct overlay_devices *devices)
{
	char name[CONFIG_TEXT_SIZE], holder[CONFIG_TEXT_SIZE], closed[CONFIG_TEXT_SIZE],
		*rest = closed;

	text_format(name, sizeof(name), "the overlay %s (%s:%d)", overlay->name,
		    path_file_name(overlay->setting->path), overlay->setting->line);
	for (const struct device *device = devices->list; device < devices->list + devices->count;
	     device++) {
		text_format(holder, sizeof(holder), "%s, a device of %s", device->compatible, name);
		claim(claims, device->spi_node, holder, overlay);
		claim_lines(claims, device->lines, holder, overlay);
	}
	claim_lines(claims, devices->other_lines, name, overlay);
	text_copy(closed, sizeof(closed), devices->closed_nodes);
	while (rest)
		claim(claims, strsep(&rest, " "), name, overlay);
}

/* The lines of the buses that setup itself adds. */
static void claim_for_edit(struct claims *claims, const struct want *want)
{
	enum { SPI1_FIRST_SELECT = 18 }; /* the others count down */
	const char *text = want->subject.text;
	char holder[CONFIG_TEXT_SIZE];
	uint64_t lines = 0;

	if (want->kind != WANT_BOOT || want->edit.action != BOOT_ADD_OVERLAY)
		return;
	if (text_starts_with(text, "i2c-gpio,"))
		lines = plan_i2c_lines(text);
	if (text_starts_with(text, "pwm,"))
		lines = 1ULL << (overlay_parameter(text + strlen("pwm,"), "pin", 18) & 63);
	for (int i = 0; text_starts_with(text, "spi1-") && i < text[strlen("spi1-")] - '0'; i++)
		lines |= 1ULL << (SPI1_FIRST_SELECT - i);
	text_format(holder, sizeof(holder),
		    text_starts_with(text, "pwm,") ? "the backlight's %.*s" : "the bus %.*s",
		    (int)strcspn(text, ","), text);
	claim_lines(claims, lines, holder, want);
}

static bool is_on_spi0(const char *node)
{
	return text_starts_with(node, "/dev/spidev0.");
}

static int usual_select_line(const char *node)
{
	return strcmp(node, "/dev/spidev0.0") == 0 ? 8 : 7;
}

/* Other panels share them, so only this run's panel claims a Raspberry Pi's SPI0 lines. */
static void claim_for_spi0(struct claims *claims, const struct plan *plan)
{
	enum { MISO = 9, MOSI = 10, CLOCK = 11 };
	const struct config *config = &plan->panels[0].config;
	uint64_t lines =
		1 << MOSI | 1 << CLOCK | (uint64_t)is_on_spi0(plan_node(config, 1)) << MISO;

	if (plan->survey->boot.files.system == BOOT_RASPBERRY_PI &&
	    is_on_spi0(plan_node(config, 0)))
		claim_lines(claims, lines, "SPI0", plan->panels);
}

/* A hat's chip selects are soldered to the usual lines; a bare module may be wired to any. */
static bool moves_selects(const struct config *config, const struct overlay_devices *devices)
{
	for (int i = 0; i < NODE_COUNT && devices->spi_bus == 0; i++) {
		const char *node = plan_node(config, i);
		int select = 8 - usual_select_line(node);

		if (is_on_spi0(node) && select < devices->select_count &&
		    (int)devices->select_lines[select] != usual_select_line(node))
			return module_is_hat(config);
	}
	return false;
}

/* Such an overlay leaves the node, so nothing else would show that a chip is never reached. */
static bool check_reached(const struct config *config, const struct overlay *overlay,
			  const struct overlay_devices *devices, struct error *error)
{
	bool lacks_selects = (devices->spi_bus == 0 && !devices->select_count) ||
			     strcmp(overlay->name, "spi0-0cs") == 0;
	const char *file = path_file_name(overlay->setting->path);

	if (text_starts_with(overlay->name, "spi0-") && strstr(overlay->parameters, "no_miso") &&
	    is_on_spi0(plan_node(config, 1)))
		return FAIL(error, 0,
			    "the overlay %s (%s:%d) takes MISO from SPI0, so the touch chip could "
			    "not answer. Nothing was changed. Take no_miso off that line and "
			    "reboot, or give --touch none",
			    overlay->name, file, overlay->setting->line);
	if (config->gpio.cs.wired || !is_on_spi0(plan_node(config, 0)) ||
	    (!lacks_selects && !moves_selects(config, devices)))
		return true;
	return FAIL(error, 0,
		    "the overlay %s (%s:%d) %s, so the panel would hear nothing. Nothing was "
		    "changed. Let paneld drive the lines itself with sudo panelctl setup --module "
		    "%s --device /dev/spidev0.0 --cs %d%s --yes, or remove that line and reboot",
		    overlay->name, file, overlay->setting->line,
		    lacks_selects ? "leaves SPI0 with no chip select" : "moves SPI0's chip selects",
		    config->module, usual_select_line(plan_node(config, 0)),
		    plan_node(config, 1)[0] ? " --touch-device /dev/spidev0.0 --touch-cs 7" : "");
}

/* Only the first `own` are this run's business. */
static bool check_pairs(const struct claims *claims, int own, struct error *error)
{
	for (const struct claim *one = claims->list; one < claims->list + own; one++)
		for (const struct claim *other = one + 1; other < claims->list + claims->count;
		     other++)
			if (one->owner != other->owner && strcmp(one->thing, other->thing) == 0)
				return FAIL(error, 0,
					    "%s is needed for %s, but is taken by %s. Nothing was "
					    "changed. Wire one of "
					    "them otherwise and tell setup (sudo panelctl setup "
					    "--ask-all), or remove "
					    "the other",
					    one->thing, one->holder, other->holder);
	return true;
}

bool plan_check_claims(const struct plan *plan, const struct overlay_devices *staying,
		       struct error *error)
{
	const struct boot *boot = &plan->survey->boot;
	struct claims *claims = allocate(1, sizeof(*claims), error);
	bool is_sound = claims;

	if (!claims)
		return false;
	claim_for_panel(claims, plan->panels);
	claim_for_spi0(claims, plan);
	for (int i = 0; i < plan->state.count; i++)
		claim_for_edit(claims, &plan->state.wants[i]);

	int own = claims->count;

	FOR_EACH_PANEL (plan)
		if (panel != plan->panels && panel->is_in_use)
			claim_for_panel(claims, panel);
	for (int i = 0; is_sound && i < boot->overlay_count; i++) {
		claim_for_overlay(claims, &boot->overlays[i], &staying[i]);
		is_sound = check_reached(&plan->panels[0].config, &boot->overlays[i], &staying[i],
					 error);
	}
	is_sound = is_sound && check_pairs(claims, own, error);
	free(claims);
	return is_sound;
}
