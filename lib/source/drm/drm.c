/*
 * When the card is open matters. Each open is an instant as DRM master, in which a compositor could
 * fail to start; yet the kernel puts its console back only at the card's last close. So:
 *
 *   a connector that fits is lit    open the card, and keep it
 *   the master has left             close it, which restores the console, and open it again
 *   the connector has lost its mode close it, and watch sysfs
 *
 * While the card is open a timer ticks, so that this holds for a sleeping panel too.
 */
#include "source/drm/drm.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/text.h"
#include "os/admin.h"
#include "os/linux/linux.h"
#include "os/wake.h"
#include "source/drm/choice.h"
#include "source/drm/compose.h"
#include "source/drm/console.h"
#include "source/drm/scanout.h"
#include "source/sigbus.h"

#define TICK_NS (500 * NS_PER_MS)
#define SEARCH_INTERVAL_NS (400 * NS_PER_MS)
#define REOPEN_INTERVAL_NS (2 * NS_PER_S)

/* A busy GPU may have a frame under way at every poll, and must not freeze the picture. */
enum { GPU_WAITS_MAX = 2 };

struct drm_source {
	struct source source;
	const struct source_config *config;
	struct os *os;
	struct os machine; /* for its cards, which are real whatever `os` is */
	struct log *log;

	bool has_output;
	struct card_connector output;
	uint64_t next_search_ns, next_open_ns;
	struct error search_error, open_error;
	int console_fd; /* of the output's card, or -1 */
	bool had_master;

	struct scanout_reader *scanout; /* NULL while the card is closed */
	int tick_fd;
	struct screen_state screen; /* it keeps its size while the output is off */
	int gpu_waits;
	uint32_t framebuffer; /* when flips were last counted */
	unsigned flips;
	struct error_log skipped;
	struct composer composer;
	struct span drawn_rows;
};

static void close_card(struct drm_source *drm)
{
	if (!drm->scanout)
		return;
	scanout_close(drm->scanout);
	close(drm->tick_fd);
	drm->scanout = NULL;
	drm->has_output = false;
	drm->next_search_ns = 0;
}

static void close_console(struct drm_source *drm)
{
	if (drm->console_fd >= 0)
		close(drm->console_fd);
	drm->console_fd = -1;
}

static void find_console(struct drm_source *drm)
{
	if (drm->console_fd < 0)
		drm->console_fd = console_open(&drm->machine, drm->output.card_path);
}

static void search(struct drm_source *drm)
{
	uint64_t now_ns = os_now_ns(drm->os);
	struct card_connector before = drm->output;

	if (now_ns < drm->next_search_ns)
		return;
	drm->next_search_ns = now_ns + SEARCH_INTERVAL_NS;
	drm->has_output = choose_output(&drm->output, drm->config, &drm->machine,
					drm->os->held_card, &drm->search_error);
	if (strcmp(before.card_path, drm->output.card_path) != 0)
		close_console(drm);
	if (drm->has_output) {
		drm->search_error.text[0] = '\0';
		find_console(drm);
	}
}

/* Sets had_master, and lets go of the card when its master has left. */
static void follow_master(struct drm_source *drm)
{
	enum console_state state =
		drm->console_fd < 0 ? CONSOLE_GONE : console_state(drm->console_fd);

	if (state == CONSOLE_GONE)
		close_console(drm);
	if (drm->had_master && state != CONSOLE_HIDDEN)
		close_card(drm);
	drm->had_master = state == CONSOLE_HIDDEN;
}

static bool start_ticking(struct drm_source *drm, struct error *error)
{
	struct timespec period = { .tv_nsec = TICK_NS };

	drm->tick_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
	if (drm->tick_fd >= 0 &&
	    timerfd_settime(drm->tick_fd, 0, &(struct itimerspec){ period, period }, NULL) == 0 &&
	    os_wake_on(drm->os, drm->tick_fd) == 0)
		return true;
	error_format(error, errno, "cannot make a timer: %s", strerror(errno));
	close_card(drm);
	return false;
}

/* It also succeeds, with the card closed, for an output that we have seen and that is now off. */
static bool open_card(struct drm_source *drm, struct error *error)
{
	if (!admin_is_permitted())
		return FAIL(error, EPERM, SCANOUT_NEEDS_ADMIN);
	search(drm);
	if (!drm->has_output) {
		*error = drm->search_error;
		return error->code == EAGAIN && drm->screen.width;
	}
	if (os_now_ns(drm->os) >= drm->next_open_ns) {
		drm->scanout = scanout_open(&drm->output, drm->config->cursor, &drm->open_error);
		if (drm->scanout) {
			text_format(drm->source.name, sizeof(drm->source.name), "%s (%s)",
				    drm->output.card_path, drm->output.name);
			return start_ticking(drm, error);
		}
		drm->next_open_ns = os_now_ns(drm->os) + REOPEN_INTERVAL_NS;
	}
	*error = drm->open_error;
	return false;
}

static bool read_screen(struct drm_source *drm, struct error *error)
{
	struct screen_state now;
	struct error skipped;

	if (!scanout_read(drm->scanout, &now, &skipped, error)) {
		if (error->code == ENODEV)
			close_card(drm);
		return false;
	}
	if (skipped.text[0])
		error_log_report_recurring(&drm->skipped, drm->log, &skipped, os_now_ns(drm->os));
	/*
	 * A master that came and went between two polls leaves this sign: its planes go with it. A
	 * blanked console keeps its mode, and closing the card would light it again.
	 */
	drm->had_master |= drm->console_fd >= 0 && drm->screen.plane_count && !now.plane_count &&
			   !(now.width && scanout_is_off(drm->scanout));
	if (now.width) {
		drm->screen = now;
		return true;
	}
	close_card(drm);
	drm->next_search_ns = os_now_ns(drm->os) + SEARCH_INTERVAL_NS;
	error_format(&drm->search_error, EAGAIN, "%s is off; switch it on", drm->source.name);
	*error = drm->search_error;
	return drm->screen.width != 0;
}

static void draw(void *context)
{
	struct drm_source *drm = context;

	drm->drawn_rows = composer_draw(&drm->composer);
}

static bool compose(struct drm_source *drm, struct source_view *view, struct error *error)
{
	if (!composer_prepare(&drm->composer, &drm->screen, error))
		return false;
	if (!sigbus_try_call(draw, drm)) {
		composer_invalidate(&drm->composer);
		return FAIL(error, EFAULT,
			    "%s: a buffer went away while it was read; check the kernel's log",
			    drm->source.name);
	}
	view->pixels = drm->composer.picture.bytes;
	view->stride_bytes = (size_t)view->width * sizeof(uint32_t);
	view->format = named_pixel_formats[0].format;
	/* No rows would mean all of them. */
	view->changed_rows =
		span_is_empty(drm->drawn_rows) ? (struct span){ 0, 1 } : drm->drawn_rows;
	return true;
}

static bool make_view(struct drm_source *drm, struct source_view *view, struct error *error)
{
	const struct plane *plane = &drm->screen.planes[0];

	*view = (struct source_view){ .width = drm->screen.width, .height = drm->screen.height };
	if (!screen_is_plain(&drm->screen))
		return compose(drm, view, error);
	composer_invalidate(&drm->composer);
	view->pixels = plane->pixels + (size_t)plane->from.y * plane->pitch_bytes +
		       plane->from.x * plane->format.bytes;
	view->stride_bytes = plane->pitch_bytes;
	view->format = plane->format;
	return true;
}

static void release(struct source *source)
{
	struct drm_source *drm = (struct drm_source *)source;

	if (drm->scanout)
		buffers_end_reading(scanout_buffers(drm->scanout));
}

static enum source_result acquire(struct source *source, struct source_view *view,
				  struct error *error)
{
	struct drm_source *drm = (struct drm_source *)source;

	if (drm->config->type == SOURCE_DRM) /* auto has just asked */
		follow_master(drm);
	if ((!drm->scanout && !open_card(drm, error)) || (drm->scanout && !read_screen(drm, error)))
		return SOURCE_FAILED;
	if (!drm->scanout) {
		drm->screen.plane_count = 0;
	} else if (buffers_begin_reading(scanout_buffers(drm->scanout))) {
		drm->gpu_waits = 0;
	} else if (drm->gpu_waits < GPU_WAITS_MAX) {
		drm->gpu_waits++;
		release(source);
		return SOURCE_NO_NEWS;
	}
	if (make_view(drm, view, error))
		return SOURCE_VIEW;
	release(source);
	return SOURCE_FAILED;
}

static bool wake(struct source *source)
{
	struct drm_source *drm = (struct drm_source *)source;
	uint64_t ticks;

	if (drm->scanout && read(drm->tick_fd, &ticks, sizeof(ticks)) > 0) {
		buffers_sweep(scanout_buffers(drm->scanout));
		find_console(drm);
		follow_master(drm);
	}
	return false;
}

static enum source_state state(struct source *source, const char **why)
{
	struct drm_source *drm = (struct drm_source *)source;

	(void)why;
	if (drm->scanout && scanout_is_off(drm->scanout))
		return SOURCE_BLANKED;
	if (drm->scanout)
		return drm->screen.may_hide_controls ? SOURCE_MISLEADING : SOURCE_SHOWN;
	/* wlroots blanks an output by taking its mode away. */
	return drm->screen.width && !drm->has_output && drm->search_error.code == EAGAIN
		       ? SOURCE_BLANKED
		       : SOURCE_SHOWN;
}

/* With other planes, such as a cursor, the picture changes between flips too. */
static unsigned count_flips(struct source *source)
{
	struct drm_source *drm = (struct drm_source *)source;
	uint32_t before = drm->framebuffer;

	drm->framebuffer = drm->scanout && drm->screen.plane_count == 1
				   ? scanout_framebuffer(drm->scanout)
				   : 0;
	drm->flips += before && drm->framebuffer && before != drm->framebuffer;
	return drm->flips;
}

static bool unblank(struct source *source)
{
	struct drm_source *drm = (struct drm_source *)source;

	return drm->console_fd >= 0 && console_state(drm->console_fd) == CONSOLE_SHOWN &&
	       console_unblank(drm->console_fd);
}

bool drm_source_has_owner(struct source *source)
{
	struct drm_source *drm = (struct drm_source *)source;

	if (!drm->scanout && drm->console_fd < 0)
		search(drm);
	follow_master(drm);
	/* Where there is no console, only a program can have lit the output. */
	if (drm->console_fd < 0)
		return drm->has_output ||
		       text_starts_with(drm->search_error.text, OWNER_SHOWS_NOTHING);
	if (!drm->had_master || strcmp(drm->output.card_path, drm->os->held_card) == 0) {
		close_card(drm);
		return false;
	}
	return true;
}

void drm_source_invalidate(struct source *source)
{
	composer_invalidate(&((struct drm_source *)source)->composer);
}

static void destroy(struct source *source)
{
	struct drm_source *drm = (struct drm_source *)source;

	close_card(drm);
	close_console(drm);
	composer_finish(&drm->composer);
	free(drm);
}

struct source *drm_source_create(const struct source_config *config, struct os *os, struct log *log,
				 struct error *error)
{
	static const struct source_ops ops = { .acquire = acquire,
					       .release = release,
					       .wake = wake,
					       .state = state,
					       .count_flips = count_flips,
					       .unblank = unblank,
					       .destroy = destroy };
	struct drm_source *drm = allocate(1, sizeof(*drm), error);

	if (!drm)
		return NULL;
	drm->source.ops = &ops;
	drm->config = config;
	drm->os = os;
	drm->machine.cards = &linux_card_ops;
	drm->log = log;
	drm->console_fd = -1;
	return &drm->source;
}
