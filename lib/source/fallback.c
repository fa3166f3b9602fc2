/* source.console: a compositor's output while there is one, and else the console, as on a monitor.
 */
#include <stdlib.h>

#include "base/text.h"
#include "source/kinds.h"

/* Looking for a compositor takes some thirty system calls. */
#define SEARCH_INTERVAL_NS (250 * NS_PER_MS)

struct fallback_source {
	struct source source;
	struct os *os;
	struct source_config console_config;
	struct source *wayland, *console;
	struct source *shown; /* at the last poll */
	struct error absence; /* the compositor's last fault */
	uint64_t search_ns;
};

static void follow_shown(struct fallback_source *both)
{
	both->source.announces_changes = both->shown->announces_changes;
	both->source.is_asking = both->shown->is_asking;
}

/* A console that is hidden shows nothing of the program that hides it. */
static bool view_console(struct source *console, struct source_view *view)
{
	const char *why;
	struct error ignored; /* the compositor's absence is what the user must hear of */

	return console->ops->acquire(console, view, &ignored) == SOURCE_VIEW &&
	       console->ops->state(console, &why) != SOURCE_MISLEADING;
}

/* A compositor gives no picture of an output that is off, but it is still there. */
static bool is_blanked(struct source *wayland)
{
	const char *why;

	return wayland->ops->state(wayland, &why) == SOURCE_BLANKED;
}

static enum source_result acquire(struct source *source, struct source_view *view,
				  struct error *error)
{
	struct fallback_source *both = (struct fallback_source *)source;
	bool was_console = both->shown == both->console;
	enum source_result result = SOURCE_NO_NEWS;

	if (!was_console || os_now_ns(both->os) >= both->search_ns) {
		result = both->wayland->ops->acquire(both->wayland, view, &both->absence);
		both->search_ns = os_now_ns(both->os) + SEARCH_INTERVAL_NS;
	}
	both->shown = both->wayland;
	if (result == SOURCE_FAILED || (result == SOURCE_NO_NEWS && was_console)) {
		if (!is_blanked(both->wayland) && view_console(both->console, view))
			both->shown = both->console;
		result = both->shown == both->console ? SOURCE_VIEW : SOURCE_FAILED;
		*error = both->absence;
	}
	text_copy(source->name, sizeof(source->name), both->shown->name);
	follow_shown(both);
	return result;
}

static void release(struct source *source)
{
	struct fallback_source *both = (struct fallback_source *)source;

	if (both->shown->ops->release)
		both->shown->ops->release(both->shown);
	follow_shown(both);
}

static bool wake(struct source *source)
{
	struct fallback_source *both = (struct fallback_source *)source;
	bool has_news = both->wayland->ops->wake(both->wayland);

	if (has_news)
		both->search_ns = 0;
	follow_shown(both);
	return has_news;
}

static enum source_state state(struct source *source, const char **why)
{
	struct source *shown = ((struct fallback_source *)source)->shown;

	return shown->ops->state(shown, why);
}

static void ask(struct source *source)
{
	struct fallback_source *both = (struct fallback_source *)source;

	if (both->shown->ops->ask)
		both->shown->ops->ask(both->shown);
	follow_shown(both);
}

static bool unblank(struct source *source)
{
	struct source *shown = ((struct fallback_source *)source)->shown;

	return shown->ops->unblank(shown);
}

static void destroy(struct source *source)
{
	struct fallback_source *both = (struct fallback_source *)source;

	if (both->wayland)
		both->wayland->ops->destroy(both->wayland);
	if (both->console)
		both->console->ops->destroy(both->console);
	free(both);
}

struct source *fallback_source_create(const struct source_config *config, struct os *os,
				      struct error *error)
{
	static const struct source_ops ops = { .acquire = acquire,
					       .release = release,
					       .wake = wake,
					       .state = state,
					       .ask = ask,
					       .unblank = unblank,
					       .destroy = destroy };
	struct fallback_source *both = allocate(1, sizeof(*both), error);

	if (!both)
		return NULL;
	both->source.ops = &ops;
	both->os = os;
	both->console_config = (struct source_config){ .device = CONFIG_DEFAULT_FRAMEBUFFER };
	both->shown = both->wayland = wayland_source_create(config, os, error);
	both->console =
		both->wayland ? fbdev_source_create(&both->console_config, os, NULL, error) : NULL;
	if (both->console)
		return &both->source;
	destroy(&both->source);
	return NULL;
}
