#include "power/backlight.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "base/words.h"

#define PERMISSION_POLL_NS (20 * NS_PER_MS)

enum { PERMISSION_TRIES = 35 };

static bool write_attribute(const struct path *folder, const char *name, const char *value,
			    struct error *error)
{
	struct path path = path_join(folder->text, name);
	int fd = open(path.text, O_WRONLY | O_TRUNC | O_CLOEXEC | O_NONBLOCK);
	bool written = fd >= 0 && write(fd, value, strlen(value)) >= 0;
	int code = errno;

	if (fd >= 0)
		close(fd);
	/* An attribute that has vanished is a device that has. */
	return written ||
	       FAIL(error, code == ENOENT ? ENODEV : code, "backlight: cannot write %s: %s; %s",
		    path.text, strerror(code),
		    code == EACCES || code == EROFS
			    ? "run as root or as the paneld service"
			    : "check the backlight group, and the overlay that gives the device");
}

static bool write_number(const struct path *folder, const char *name, int value,
			 struct error *error)
{
	char text[16];

	text_format(text, sizeof(text), "%d", value);
	return write_attribute(folder, name, text, error);
}

enum backlight_kind backlight_kind_of(const struct config *config)
{
	if (touch_chip_has_backlight(config))
		return BACKLIGHT_TOUCH_CHIP;
	if (!config->backlight.pwm[0] && !config->backlight.device[0])
		return config->gpio.backlight.wired ? BACKLIGHT_LINE : BACKLIGHT_ALWAYS_ON;
	if (config->simulate)
		return BACKLIGHT_IMAGINED;
	return config->backlight.pwm[0] ? BACKLIGHT_PWM : BACKLIGHT_DEVICE;
}

/* A PWM chip's number varies between kernels; the name of its parent device does not. */
static bool find_by_name(const char *pattern, const char *name, struct path *folder, char *present,
			 size_t size)
{
	glob_t entries = { 0 };
	bool found = false;

	glob(pattern, 0, NULL, &entries);
	for (size_t i = 0; i < entries.gl_pathc && !found; i++) {
		char parent[PATH_MAX] = "";

		text_copy(folder->text, sizeof(folder->text), entries.gl_pathv[i]);

		struct path link = path_join(folder->text, "device");
		bool has_parent = readlink(link.text, parent, sizeof(parent) - 1) > 0;

		found = !strcmp(path_file_name(folder->text), name) ||
			!strcmp(path_file_name(parent), name);
		text_append(present, size, "%s%s (%s)", i ? ", " : "", path_file_name(folder->text),
			    has_parent ? path_file_name(parent) : "virtual");
	}
	globfree(&entries);
	return found;
}

bool backlight_find(const struct backlight_config *config, struct path *folder, struct error *error)
{
	bool is_pwm = config->pwm[0];
	const char *name = is_pwm ? config->pwm : config->device;
	char present[512] = "";

	text_copy(folder->text, sizeof(folder->text), name);
	if (strchr(name, '/') ? access(name, F_OK) == 0
			      : find_by_name(is_pwm ? "/sys/class/pwm/*" : "/sys/class/backlight/*",
					     name, folder, present, sizeof(present)))
		return true;
	if (config->overlay[0])
		return FAIL(error, ENOENT,
			    "backlight.pwm: there is no \"%s\"; run sudo panelctl setup, or add "
			    "dtoverlay=%s to config.txt, and reboot",
			    name, config->overlay);
	return FAIL(error, ENOENT, "backlight.%s: there is no \"%s\"; %s%s",
		    is_pwm ? "pwm" : "device", name,
		    present[0] ? "choose from "
			       : "load the overlay that gives it, for the light's own pin",
		    present);
}

/* udev hands a new channel's attributes over a moment after the export. */
static void await_permission(const struct path *channel, struct os *os)
{
	static const char *const names[] = { "period", "duty_cycle", "polarity", "enable" };
	int tries = PERMISSION_TRIES;

	for (size_t i = 0; i < ARRAY_LENGTH(names); i++) {
		struct path path = path_join(channel->text, names[i]);

		for (; tries > 0 && access(path.text, W_OK) < 0 && errno == EACCES; tries--)
			os->ops->sleep_until_ns(os, os_now_ns(os) + PERMISSION_POLL_NS);
	}
}

static bool open_pwm(struct backlight *backlight, const struct backlight_config *config,
		     struct os *os, struct error *error)
{
	struct path chip = backlight->folder, *channel = &backlight->folder;
	struct error ignored;

	text_append(channel->text, sizeof(channel->text), "/pwm%d", config->channel);
	backlight->full_scale = (int)NS_PER_S / config->frequency_hz;
	if (access(channel->text, F_OK) < 0) {
		if (!write_number(&chip, "export", config->channel, error))
			return false;
		await_permission(channel, os);
	}
	/* The duty may never exceed the period, but a channel with no period refuses any duty. */
	write_number(channel, "duty_cycle", 0, &ignored);
	if (!write_number(channel, "period", backlight->full_scale, error) ||
	    !write_number(channel, "duty_cycle", config->active_low ? backlight->full_scale : 0,
			  error))
		return false;
	/* Not every chip can change polarity, so active_low is done through the duty. */
	write_attribute(channel, "polarity", "normal", &ignored);
	return write_number(channel, "enable", 1, error);
}

static bool open_device(struct backlight *backlight, struct error *error)
{
	struct path path = path_join(backlight->folder.text, "max_brightness");
	struct error ignored;
	char text[32];
	size_t length;

	if (!file_read(path.text, text, sizeof(text), &length, error))
		return FAIL(error, error->code,
			    "backlight.device: %s; name a folder of /sys/class/backlight",
			    error->text);

	struct words words = words_of(text);

	if (!words_take_int(&words, 1, INT_MAX, &backlight->full_scale))
		return FAIL(error, EINVAL,
			    "backlight.device: %s holds no number; name a folder of "
			    "/sys/class/backlight",
			    path.text);
	if (!write_number(&backlight->folder, "brightness", 0, error))
		return false;
	write_number(&backlight->folder, "bl_power", 0, &ignored); /* 0 is on */
	return true;
}

bool backlight_open(struct backlight *backlight, const struct config *config, struct os *os,
		    const struct wiring *wiring, struct error *error)
{
	enum backlight_kind kind = backlight_kind_of(config);
	bool opened = true;

	*backlight = (struct backlight){ .active_low = config->backlight.active_low &&
						       kind == BACKLIGHT_PWM,
					 .touch_switch = { .config = config, .os = os } };
	if (kind == BACKLIGHT_TOUCH_CHIP)
		backlight->percent = touch_switch_set(&backlight->touch_switch, false) ? 0 : -1;
	else if (kind == BACKLIGHT_LINE)
		opened = pins_request_output(&backlight->line, os, &wiring->lines[LINE_BACKLIGHT],
					     false, error);
	else if (kind == BACKLIGHT_PWM || kind == BACKLIGHT_DEVICE)
		opened = backlight_find(&config->backlight, &backlight->folder, error) &&
			 (kind == BACKLIGHT_PWM ? open_pwm(backlight, &config->backlight, os, error)
						: open_device(backlight, error));
	if (opened)
		backlight->kind = kind;
	return opened;
}

/* A PWM channel stays enabled: the level of a disabled one is undefined. */
void backlight_close(struct backlight *backlight)
{
	pins_release(&backlight->line);
	touch_switch_close(&backlight->touch_switch);
	backlight->kind = BACKLIGHT_ALWAYS_ON;
}

bool backlight_set(struct backlight *backlight, int percent, struct error *error)
{
	/* Rounded up, so that a little is never nothing. */
	int level = (int)(((int64_t)backlight->full_scale * percent + 99) / 100);
	bool set = true;

	if (percent == backlight->percent)
		return true;
	if (backlight->kind == BACKLIGHT_TOUCH_CHIP) {
		backlight->percent =
			touch_switch_set(&backlight->touch_switch, percent > 0) ? percent : -1;
		return true;
	}
	if (backlight->kind == BACKLIGHT_LINE)
		set = pins_set(&backlight->line, percent > 0, error);
	else if (backlight->kind == BACKLIGHT_PWM)
		set = write_number(&backlight->folder, "duty_cycle",
				   backlight->active_low ? backlight->full_scale - level : level,
				   error);
	else if (backlight->kind == BACKLIGHT_DEVICE)
		set = write_number(&backlight->folder, "brightness", level, error);
	backlight->percent = set ? percent : -1;
	return set;
}
