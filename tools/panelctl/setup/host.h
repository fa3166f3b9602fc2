/* The system that setup looks at and changes. Tests pass in a folder and commands of their own. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_HOST_H
#define PANELD_TOOLS_PANELCTL_SETUP_HOST_H

#include <glob.h>

#include "config/places.h"
#include "os/os.h"

struct host {
	const char *root; /* "" for this machine */
	bool is_privileged;
	struct path panelctl, drop_ins, example_config;
	struct os *board; /* for the test pattern; NULL for this machine's */
	/* Returns the exit status. With no `output`, the command writes to the terminal. */
	int (*run)(struct host *host, const char *const *arguments, char *output, size_t size);
	/* Of a process's descriptor for a DRM card. Where that cannot be told, true. */
	bool (*is_drm_master)(struct host *host, int pid, int fd);
	/* Waits a quarter of a second. */
	void (*pause)(struct host *host);
};

struct host host_of_this_machine(void);

/* These five take a path as the host sees it, and put the root before it. */
struct path host_path(const struct host *host, const char *path);
bool host_has(const struct host *host, const char *path);
/* For a small file, also of /proc or /sys. Returns the length; the text is empty on failure. */
size_t host_read(const struct host *host, const char *path, char *text, size_t size);
/* Where a link leads, or "". */
struct path host_link(const struct host *host, const char *path);
/* The matches are as the host sees them too: take them with host_match(). Call globfree(). */
glob_t host_glob(const struct host *host, const char *pattern);
const char *host_match(const struct host *host, const glob_t *matches, size_t index);

#define ARGUMENTS(...) ((const char *const[]){ __VA_ARGS__, NULL })

/* Fails with the command and what it said. */
bool host_run(struct host *host, const char *const *arguments, struct error *error);
bool host_succeeds(struct host *host, const char *const *arguments);

bool host_runs_systemd(const struct host *host);
/* The service of /etc/paneld/NAME.conf. */
struct path host_unit_of_panel(const char *name);
bool host_has_unit(const struct host *host, const char *unit);
bool host_unit_is_enabled(struct host *host, const char *unit);
bool host_unit_is_active(struct host *host, const char *unit);

#endif
