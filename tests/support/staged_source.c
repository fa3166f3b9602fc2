#include "tests/support/staged_source.h"

typedef struct source *creator(const struct source_config *config, struct os *os, struct log *log,
			       struct error *error);
creator real_source_create __asm__("__real_source_create");
creator create_staged __asm__("__wrap_source_create");

struct staged_source staged_source;
static const struct source_ops *file_ops;

static enum source_state tell_state(struct source *source, const char **why)
{
	(void)source;
	if (staged_source.state == SOURCE_MISLEADING)
		*why = "the source's own words";
	return staged_source.state;
}

static bool count_unblanking(struct source *source)
{
	(void)source;
	staged_source.unblankings++;
	return staged_source.can_unblank;
}

static enum source_result acquire(struct source *source, struct source_view *view,
				  struct error *error)
{
	enum source_result result = file_ops->acquire(source, view, error);

	if (result != SOURCE_VIEW)
		return result;
	if (staged_source.height)
		view->height = staged_source.height;
	staged_source.polled_height = view->height;
	return result;
}

struct source *create_staged(const struct source_config *config, struct os *os, struct log *log,
			     struct error *error)
{
	static struct source_ops ops;
	struct source *source = real_source_create(config, os, log, error);

	file_ops = source->ops;
	ops = *file_ops;
	ops.acquire = acquire;
	ops.state = tell_state;
	ops.unblank = count_unblanking;
	source->ops = &ops;
	return source;
}
