#include "tools/panelctl/setup/host.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <xf86drm.h>

#include "base/text.h"
#include "tools/common/child.h"

/* For the headers of a kernel before 5.6. ARM, RISC-V and x86 share these numbers. */
#ifndef SYS_pidfd_getfd
#undef SYS_pidfd_open
#define SYS_pidfd_open 434
#define SYS_pidfd_getfd 438
#endif

enum { PAUSE_US = 250000, NOT_STARTED = 127 };

static void read_start(int fd, char *text, size_t size, size_t *length)
{
	ssize_t count = fd < 0 ? 0 : pread(fd, text, size - 1, 0);

	*length = count > 0 ? (size_t)count : 0;
	text[*length] = '\0';
}

/* A file in memory and not a pipe, which whatever the command leaves running would hold open. */
static int run_program(struct host *host, const char *const *arguments, char *output, size_t size)
{
	int fd = output ? memfd_create("output", MFD_CLOEXEC) : -1;
	posix_spawn_file_actions_t actions;
	size_t length;
	pid_t pid;

	(void)host;
	fflush(stdout);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	if (fd >= 0) {
		posix_spawn_file_actions_adddup2(&actions, fd, STDOUT_FILENO);
		posix_spawn_file_actions_adddup2(&actions, fd, STDERR_FILENO);
	}

	int code =
		posix_spawnp(&pid, arguments[0], &actions, NULL, (char *const *)arguments, environ);
	int status = code ? NOT_STARTED : child_stop(pid, 0);

	posix_spawn_file_actions_destroy(&actions);
	if (output && code)
		text_copy(output, size, strerror(code));
	else if (output)
		read_start(fd, output, size, &length);
	if (fd >= 0)
		close(fd);
	return status;
}

/* Opening the card afresh could make us its master, so the process's own descriptor is borrowed. */
static bool is_drm_master(struct host *host, int pid, int fd)
{
	int process = (int)syscall(SYS_pidfd_open, pid, 0);
	int card = process < 0 ? -1 : (int)syscall(SYS_pidfd_getfd, process, fd, 0);
	bool is_master = card < 0 || drmIsMaster(card);

	(void)host;
	if (card >= 0)
		close(card);
	if (process >= 0)
		close(process);
	return is_master;
}

static void pause_briefly(struct host *host)
{
	(void)host;
	usleep(PAUSE_US);
}

struct host host_of_this_machine(void)
{
	return (struct host){ .root = "",
			      .is_privileged = geteuid() == 0,
			      .panelctl = place_of_program("panelctl"),
			      .drop_ins = place_of_program("../share/paneld/drop-ins"),
			      .example_config = place_of_program("../share/paneld/example.conf"),
			      .is_drm_master = is_drm_master,
			      .run = run_program,
			      .pause = pause_briefly };
}

struct path host_path(const struct host *host, const char *path)
{
	struct path rooted;

	text_format(rooted.text, sizeof(rooted.text), "%s%s", host->root, path);
	return rooted;
}

bool host_has(const struct host *host, const char *path)
{
	return access(host_path(host, path).text, F_OK) == 0;
}

size_t host_read(const struct host *host, const char *path, char *text, size_t size)
{
	int fd = open(host_path(host, path).text, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	size_t length;

	read_start(fd, text, size, &length);
	if (fd >= 0)
		close(fd);
	return length;
}

struct path host_link(const struct host *host, const char *path)
{
	struct path target = { "" };

	if (readlink(host_path(host, path).text, target.text, sizeof(target.text) - 1) < 0)
		target.text[0] = '\0';
	return target;
}

glob_t host_glob(const struct host *host, const char *pattern)
{
	glob_t matches = { 0 };

	glob(host_path(host, pattern).text, 0, NULL, &matches);
	return matches;
}

const char *host_match(const struct host *host, const glob_t *matches, size_t index)
{
	return matches->gl_pathv[index] + strlen(host->root);
}

bool host_run(struct host *host, const char *const *arguments, struct error *error)
{
	char output[512] = "", command[256] = "";

	if (host->run(host, arguments, output, sizeof(output)) == 0)
		return true;
	for (const char *const *word = arguments; *word; word++)
		text_append(command, sizeof(command), "%s%s", command[0] ? " " : "", *word);
	for (char *end; (end = strchr(output, '\n'));)
		*end = end[1] ? ' ' : '\0';
	return FAIL(error, 0, "%s failed: %s", command, output);
}

bool host_succeeds(struct host *host, const char *const *arguments)
{
	struct error ignored;

	return host_run(host, arguments, &ignored);
}

bool host_runs_systemd(const struct host *host)
{
	return host_has(host, "/run/systemd/system");
}

struct path host_unit_of_panel(const char *name)
{
	struct path unit = { "paneld.service" };

	if (strcmp(name, "paneld") != 0)
		text_format(unit.text, sizeof(unit.text), "paneld@%s.service", name);
	return unit;
}

bool host_has_unit(const struct host *host, const char *unit)
{
	static const char *const folders[] = { "/etc/systemd/system",
					       "/usr/local/lib/systemd/system",
					       "/usr/lib/systemd/system", "/lib/systemd/system" };

	for (size_t i = 0; i < ARRAY_LENGTH(folders); i++)
		if (host_has(host, path_join(folders[i], unit).text))
			return true;
	return false;
}

bool host_unit_is_enabled(struct host *host, const char *unit)
{
	return host_succeeds(host, ARGUMENTS("systemctl", "is-enabled", unit));
}

bool host_unit_is_active(struct host *host, const char *unit)
{
	return host_runs_systemd(host) &&
	       host_succeeds(host, ARGUMENTS("systemctl", "is-active", unit));
}
