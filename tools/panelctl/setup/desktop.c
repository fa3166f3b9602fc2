#include "tools/panelctl/setup/desktop.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/words.h"

/* Lower numbers are the system's own, such as a login screen's. */
enum { FIRST_USER = 1000 };

/* As in /proc/PID/comm, which has 15 characters at most. */
static const struct {
	const char *name;
	enum desktop_kind kind;
} programs[] = {
	{ "labwc", DESKTOP_WLROOTS },
	{ "sway", DESKTOP_WLROOTS },
	{ "cage", DESKTOP_WLROOTS },
	{ "wayfire", DESKTOP_WLROOTS },
	{ "river", DESKTOP_WLROOTS },
	{ "phoc", DESKTOP_WLROOTS },
	{ "Xorg", DESKTOP_X },
	{ "X", DESKTOP_X },
	{ "weston", DESKTOP_ON_CARD },
	{ "gnome-shell", DESKTOP_ON_CARD },
	{ "kwin_wayland", DESKTOP_ON_CARD },
	{ "emulationstatio", DESKTOP_ON_CARD },
	{ "retroarch", DESKTOP_ON_CARD },
	{ "kodi.bin", DESKTOP_ON_CARD },
	{ "kodi-gbm", DESKTOP_ON_CARD },
	{ "flutter-pi", DESKTOP_ON_CARD },
};

/* With no monitor these may have given up, and start once there is a screen. */
static const struct {
	const char *name, *path;
} starters[] = {
	{ "a display manager", "/etc/systemd/system/display-manager.service" },
	{ "KlipperScreen", "/etc/systemd/system/KlipperScreen.service" },
	{ "RetroPie", "/opt/retropie/configs/all/autostart.sh" },
};

static int number_or(const char *text, int otherwise)
{
	struct words words = words_of(text ? text : "");
	int number;

	return words_take_int(&words, 0, INT_MAX, &number) ? number : otherwise;
}

static int owner_of(const struct host *host, const char *process)
{
	char status[2048];

	host_read(host, path_join(process, "status").text, status, sizeof(status));

	const char *line = strstr(status, "\nUid:");

	return number_or(line ? line + strlen("\nUid:") : NULL, -1);
}

/* The folder goes into a unit file, and its process is not to be trusted with that. */
static bool is_plain_folder(const char *path)
{
	return path[0] == '/' && strlen(path) < CONFIG_TEXT_SIZE &&
	       !path[strspn(path, "/._-0123456789abcdefghijklmnopqrstuvwxyz"
				  "ABCDEFGHIJKLMNOPQRSTUVWXYZ")];
}

static void take_session(struct desktop *desktop, const struct host *host, const char *process,
			 int uid)
{
	static const char name[] = "XDG_RUNTIME_DIR=";
	char variables[16384];
	size_t length =
		host_read(host, path_join(process, "environ").text, variables, sizeof(variables));

	desktop->uid = uid;
	desktop->runtime_folder[0] = '\0';
	for (const char *at = variables; at < variables + length; at += strlen(at) + 1)
		if (text_starts_with(at, name) && is_plain_folder(at + strlen(name)))
			text_copy(desktop->runtime_folder, sizeof(desktop->runtime_folder),
				  at + strlen(name));
}

static void consider(struct desktop *desktop, const struct host *host, const char *process,
		     int asking_uid)
{
	enum desktop_kind kind = DESKTOP_NONE;
	char name[CONFIG_NAME_SIZE];

	host_read(host, path_join(process, "comm").text, name, sizeof(name));
	name[strcspn(name, "\n")] = '\0';
	text_make_printable(name);
	if (text_starts_with(name, "fbcp"))
		text_copy(desktop->rival, sizeof(desktop->rival), name);
	for (size_t i = 0; i < ARRAY_LENGTH(programs); i++)
		if (strcmp(name, programs[i].name) == 0)
			kind = programs[i].kind;

	int uid = kind == DESKTOP_WLROOTS ? owner_of(host, process) : 0;

	/* A login screen's compositor gives way to one that is not known yet. */
	if (uid < 0 || (uid > 0 && uid < FIRST_USER && strcmp(name, "cage") != 0))
		kind = DESKTOP_ON_CARD;
	if (kind < desktop->kind || (kind == desktop->kind && uid != asking_uid) || !kind)
		return;
	desktop->kind = kind;
	text_copy(desktop->program, sizeof(desktop->program), name);
	if (kind == DESKTOP_WLROOTS)
		take_session(desktop, host, process, uid);
}

static bool boots_to_console(const struct host *host)
{
	char *target = realpath(host_path(host, "/etc/systemd/system/default.target").text, NULL);
	bool does = target && strcmp(basename(target), "multi-user.target") == 0;

	free(target);
	return does;
}

struct desktop desktop_find(const struct host *host)
{
	int asking_uid = number_or(getenv("SUDO_UID"), 0);
	struct desktop desktop = { .uid = asking_uid ? asking_uid : FIRST_USER };
	glob_t processes = host_glob(host, "/proc/[0-9]*");

	for (size_t i = 0; i < processes.gl_pathc; i++)
		consider(&desktop, host, host_match(host, &processes, i), asking_uid);
	globfree(&processes);
	/* The first starts only with graphical.target. */
	for (size_t i = boots_to_console(host); i < ARRAY_LENGTH(starters) && !desktop.kind; i++) {
		if (host_has(host, starters[i].path)) {
			desktop.kind = DESKTOP_PLANNED;
			text_copy(desktop.program, sizeof(desktop.program), starters[i].name);
		}
	}
	if (!desktop.runtime_folder[0])
		text_format(desktop.runtime_folder, sizeof(desktop.runtime_folder), "/run/user/%d",
			    desktop.uid);
	return desktop;
}

enum source_type desktop_source(const struct desktop *desktop, enum source_type present)
{
	if (present != SOURCE_FBDEV && present != SOURCE_WAYLAND)
		return present;
	if (desktop->kind == DESKTOP_WLROOTS)
		return SOURCE_WAYLAND;
	if (desktop->kind == DESKTOP_NONE ||
	    (desktop->kind == DESKTOP_PLANNED && present == SOURCE_WAYLAND))
		return present;
	return SOURCE_AUTO;
}
