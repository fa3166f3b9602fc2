/* The framebuffer while the screen shows it, and the card's output while a program owns that. */
#include <errno.h>
#include <stdlib.h>

#include "base/text.h"
#include "source/drm/drm.h"
#include "source/kinds.h"

struct auto_source {
	struct source source;
	const struct source_config *config;
	struct log *log;
	struct source *fbdev, *drm;
	struct source *shown; /* at the last poll */
	bool told_of_capability;
};

static enum source_result acquire(struct source *source, struct source_view *view,
				  struct error *error)
{
	struct auto_source *both = (struct auto_source *)source;
	struct source *shown = drm_source_has_owner(both->drm) ? both->drm : both->fbdev;
	enum source_result result = shown->ops->acquire(shown, view, error);

	if (shown == both->drm && result == SOURCE_FAILED && error->code == EPERM) {
		if (!both->told_of_capability)
			log_line(both->log, LEVEL_WARNING,
				 "a program owns the display, but only %s is shown: %s",
				 both->config->device, error->text);
		both->told_of_capability = true;
		shown = both->fbdev;
		result = shown->ops->acquire(shown, view, error);
	}
	if (shown == both->fbdev)
		drm_source_invalidate(both->drm);
	both->shown = shown;
	text_copy(source->name, sizeof(source->name), shown->name);
	return result;
}

/* The framebuffer has nothing to release, and no descriptor that wakes. */
static void release(struct source *source)
{
	struct source *drm = ((struct auto_source *)source)->drm;

	drm->ops->release(drm);
}

static bool wake(struct source *source)
{
	struct source *drm = ((struct auto_source *)source)->drm;

	return drm->ops->wake(drm);
}

static enum source_state state(struct source *source, const char **why)
{
	struct auto_source *both = (struct auto_source *)source;
	enum source_state state = both->shown->ops->state(both->shown, why);

	/* That a program has just taken the display needs no message: the next poll follows it. */
	if (both->shown == both->fbdev && !both->told_of_capability)
		*why = NULL;
	return state;
}

static unsigned count_flips(struct source *source)
{
	struct source *shown = ((struct auto_source *)source)->shown;

	return shown->ops->count_flips(shown);
}

static bool unblank(struct source *source)
{
	struct source *shown = ((struct auto_source *)source)->shown;

	return shown->ops->unblank(shown);
}

static void destroy(struct source *source)
{
	struct auto_source *both = (struct auto_source *)source;

	if (both->drm)
		both->drm->ops->destroy(both->drm);
	if (both->fbdev)
		both->fbdev->ops->destroy(both->fbdev);
	free(both);
}

struct source *auto_source_create(const struct source_config *config, struct os *os,
				  struct log *log, struct error *error)
{
	static const struct source_ops ops = { .acquire = acquire,
					       .release = release,
					       .wake = wake,
					       .state = state,
					       .count_flips = count_flips,
					       .unblank = unblank,
					       .destroy = destroy };
	struct auto_source *both = allocate(1, sizeof(*both), error);

	if (!both)
		return NULL;
	both->source.ops = &ops;
	both->config = config;
	both->log = log;
	both->shown = both->fbdev = fbdev_source_create(config, os, NULL, error);
	both->drm = drm_source_create(config, os, log, error);
	if (both->fbdev && both->drm)
		return &both->source;
	destroy(&both->source);
	return NULL;
}
