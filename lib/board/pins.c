#include "board/pins.h"

#include <errno.h>
#include <string.h>

#include "base/util.h"

static bool fail_on_line(const struct line *line, const char *action, int code, struct error *error)
{
	return FAIL(error, code, "%s: cannot %s line %u of %s: %s; check the kernel's log",
		    line->setting, action, line->offset, line->chip.path, strerror(code));
}

bool pins_request(struct pins *pins, struct os *os, const struct line *const *lines, int count,
		  enum gpio_mode mode, uint32_t levels, struct error *error)
{
	struct gpio_request request = { .chip_path = lines[0]->chip.path,
					.mode = mode,
					.count = count };

	*pins = (struct pins){
		.os = os, .first = lines[0], .levels = levels, .levels_known = true
	};
	if (!lines[0]->wired)
		return true;
	for (int i = 0; i < count; i++) {
		request.offsets[i] = lines[i]->offset;
		pins->inverted |= (uint32_t)lines[i]->inverted << i;
	}
	request.levels = levels ^ pins->inverted;

	int result = os->ops->gpio_request(os, &request, &pins->handle);

	if (result == 0)
		return true;
	pins->handle = NULL;
	for (int i = 0; i < count; i++)
		if (!line_check_free(lines[i], os, error))
			return false;
	return fail_on_line(lines[0], "request", -result, error);
}

bool pins_request_output(struct pins *pins, struct os *os, const struct line *line, bool high,
			 struct error *error)
{
	return pins_request(pins, os, &line, 1, GPIO_MODE_OUTPUT, high, error);
}

/* With no interrupt the kernel gives ENXIO, or ENODEV to libgpiod 1; the rest are drivers'
 * refusals. */
static bool may_lack_interrupt(int code)
{
	return code == ENXIO || code == ENODEV || code == EINVAL || code == EOPNOTSUPP ||
	       code == EBUSY || code == ENOSPC;
}

bool pins_request_input(struct pins *pins, struct os *os, const struct line *line,
			struct error *error)
{
	if (pins_request(pins, os, &line, 1, GPIO_MODE_INPUT_EDGES, 0, error))
		return true;
	if (!may_lack_interrupt(error->code) ||
	    !pins_request(pins, os, &line, 1, GPIO_MODE_INPUT, 0, error))
		return false;
	pins->must_be_polled = true;
	return true;
}

bool pins_request_stamps(struct pins *pins, struct os *os, const struct line *line,
			 struct error *error)
{
	struct error ignored;

	if (pins_request(pins, os, &line, 1, GPIO_MODE_INPUT_STAMPS, 0, error))
		return true;
	if (!may_lack_interrupt(error->code) ||
	    !pins_request(pins, os, &line, 1, GPIO_MODE_INPUT, 0, &ignored))
		return false;
	pins_release(pins);
	return FAIL(error, EINVAL,
		    "%s: line %u of %s has no interrupt, so its edges cannot be timed; choose "
		    "another line",
		    line->setting, line->offset, line->chip.label);
}

void pins_warn_if_polled(const struct pins *pins, struct log *log)
{
	if (pins->must_be_polled)
		log_line(log, LEVEL_WARNING,
			 "%s: line %u of %s has no interrupt, so it is polled; a line that has one "
			 "saves a little processor time",
			 pins->first->setting, pins->first->offset, pins->first->chip.label);
}

void pins_release(struct pins *pins)
{
	if (pins->handle)
		pins->os->ops->gpio_release(pins->os, pins->handle);
	pins->handle = NULL;
}

bool pins_set(struct pins *pins, uint32_t levels, struct error *error)
{
	if (!pins->handle || (pins->levels_known && levels == pins->levels))
		return true;

	int result = pins->os->ops->gpio_set(pins->os, pins->handle, levels ^ pins->inverted);

	pins->levels = levels;
	pins->levels_known = result >= 0;
	return result >= 0 || fail_on_line(pins->first, "set", -result, error);
}

bool pins_get(struct pins *pins, bool *high, struct error *error)
{
	if (!pins->handle)
		return true;

	int result = pins->os->ops->gpio_get(pins->os, pins->handle);

	if (result < 0)
		return fail_on_line(pins->first, "read", -result, error);
	*high = (result != 0) != (pins->inverted != 0);
	return true;
}

bool pins_take_edges(struct pins *pins, uint64_t *times_ns, int most, int *count,
		     struct error *error)
{
	*count = 0;
	if (!pins->handle || most < 1)
		return true;

	int result = pins->os->ops->gpio_take_edges(pins->os, pins->handle, times_ns,
						    min_int(most, GPIO_EDGES_MAX));

	if (result < 0)
		return fail_on_line(pins->first, "read", -result, error);
	*count = result;
	return true;
}
