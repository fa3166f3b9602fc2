/* Takes the place of the parts that a build leaves out. A checked configuration asks for none of
 * them. */
#include "base/parts.h"
#include "engine/screens/splash.h"
#include "sim/sim.h"
#include "source/kinds.h"

#if !HAVE_WAYLAND
struct source *wayland_source_create(const struct source_config *config, struct os *os,
				     struct error *error)
{
	(void)config, (void)os;
	error_format(error, 0, "source.type: it needs libwayland, " LEFT_OUT_BY("WAYLAND"));
	return NULL;
}
#endif

#if !HAVE_PNG
bool splash_read(const char *path, struct source_view *view, struct error *error)
{
	(void)path, (void)view;
	return FAIL(error, 0, "source.splash: it needs libpng, " LEFT_OUT_BY("PNG"));
}
#endif

#if !HAVE_SIMULATOR
void sim_setup_init(struct sim_setup *setup, const struct config *config)
{
	(void)setup, (void)config;
}

struct sim *sim_create(const struct sim_setup *setup, struct os *real, struct error *error)
{
	(void)setup, (void)real;
	error_format(error, 0, "simulate: it needs the simulator, " LEFT_OUT_BY("SIMULATOR"));
	return NULL;
}

void sim_destroy(struct sim *sim)
{
	(void)sim;
}

struct os *sim_os(struct sim *sim)
{
	(void)sim;
	return NULL;
}

void sim_report(const struct sim *sim, struct sim_report *report)
{
	(void)sim;
	*report = (struct sim_report){ 0 };
}
#endif
