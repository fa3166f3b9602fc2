#include "engine/screens/waiting_screen.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "engine/screens/builtin_screen.h"
#include "engine/screens/patterns.h"
#include "engine/screens/splash.h"
#include "source/drm/console.h"

/* A desktop that restarts needs no explaining, and nor does a small board that boots into one. */
#define RESTART_NS (4 * NS_PER_S)
#define BOOT_NS (60 * NS_PER_S)

static bool read_splash(struct waiting_screen *screen, struct source_view *view)
{
	struct error error;

	screen->has_splash = splash_read(screen->config->source.splash, view, &error);
	if (!screen->has_splash)
		log_line(screen->log, LEVEL_WARNING, "%s", error.text);
	return screen->has_splash;
}

void waiting_screen_init(struct waiting_screen *screen, const struct config *config,
			 struct log *log)
{
	*screen = (struct waiting_screen){ .config = config, .log = log };
	if (config->source.splash[0])
		read_splash(screen, NULL);
}

/* What is not there yet, not on yet or not open to us yet. Waiting would not fix any other cause.
 */
static bool is_part_of_booting(const struct error *problem)
{
	int code = problem->code;

	return !problem->text[0] || code == ENOENT || code == ENODEV || code == ENXIO ||
	       code == EACCES ||
	       (code == EAGAIN && !text_starts_with(problem->text, OWNER_SHOWS_NOTHING));
}

enum waiting_kind waiting_screen_kind(const struct waiting_screen *screen, struct wait wait)
{
	bool boots = wait.is_first && is_part_of_booting(wait.problem);

	if (screen->has_splash)
		return WAITING_SPLASH;
	if (!screen->config->source.waiting_screen)
		return WAITING_BLACK;
	if (wait.problem->text[0] && wait.waited_ns >= (boots ? BOOT_NS : RESTART_NS))
		return WAITING_ADVICE;
	return wait.is_first ? WAITING_STARTING : WAITING_BLACK;
}

bool waiting_screen_is_current(const struct waiting_screen *screen, struct wait wait)
{
	return screen->drawn == waiting_screen_kind(screen, wait) &&
	       (screen->drawn != WAITING_ADVICE ||
		strcmp(wait.problem->text, screen->explained.text) == 0);
}

/* The crop is in the source's pixels, and says nothing of these. */
static void draw_splash(struct waiting_screen *screen, struct picture *picture)
{
	struct placement placement = placement_of(screen->config);
	struct source_view view;
	struct error ignored;
	struct frame frame;

	if (!read_splash(screen, &view))
		return;
	placement.crop = (struct rect){ 0 };
	frame_init(&frame, &placement);
	if (frame_capture(&frame, &view, &ignored))
		frame_render(&frame, picture);
	frame_finish(&frame);
	free((void *)view.pixels);
}

static void draw_words(const struct waiting_screen *screen, struct picture *picture)
{
	struct placement placement = placement_of(screen->config);
	struct builtin_screen words = { 0 };
	char host[HOST_NAME_MAX + 1] = "";
	struct error ignored;

	if (!builtin_screen_open(&words, &placement, &ignored))
		return;
	gethostname(host, sizeof(host) - 1);
	if (screen->drawn == WAITING_ADVICE)
		draw_waiting_screen(builtin_screen_draw(&words), host, screen->explained.text);
	else
		draw_starting_screen(builtin_screen_draw(&words));
	builtin_screen_render(&words, picture);
	builtin_screen_close(&words);
}

void waiting_screen_draw(struct waiting_screen *screen, struct wait wait, struct picture *picture)
{
	picture_clear(picture);
	if (screen->has_splash)
		draw_splash(screen, picture);
	screen->drawn = waiting_screen_kind(screen, wait);
	screen->explained = *wait.problem;
	if (screen->drawn == WAITING_STARTING || screen->drawn == WAITING_ADVICE)
		draw_words(screen, picture);
}
