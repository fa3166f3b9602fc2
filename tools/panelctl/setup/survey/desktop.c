#include "tools/panelctl/setup/survey/desktop.h"

#include <fnmatch.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/words.h"

#define KLIPPERSCREEN_UNIT "/etc/systemd/system/KlipperScreen.service"

/* Lower numbers are the system's own, such as a login screen's. */
enum { FIRST_USER = 1000 };

/* They open the card for others, or only until something else wants it. */
static const char go_betweens[] = " systemd systemd-logind elogind seatd paneld plymouthd ";
static const char remote_desktops[] = " wayvnc x11vnc x0vncserver vncserver-x11-c rpi-connectd ";
/* The task bars and shells that only a full desktop has, by the first 15 letters of their names. */
static const char shells[] = " lxpanel lxpanel-pi wf-panel-pi lxqt-panel xfce4-panel mate-panel "
			     "plasmashell gnome-shell cinnamon budgie-panel tint2 waybar swaybar ";

/* With no monitor these may have given up, and start once there is a screen. */
static const struct {
	const char *name, *path;
} starters[] = {
	{ "a display manager", "/etc/systemd/system/display-manager.service" },
	{ "KlipperScreen", KLIPPERSCREEN_UNIT },
	{ "RetroPie", "/opt/retropie/configs/all/autostart.sh" },
};

static int number_or(const char *text, int otherwise)
{
	struct words words = words_of(text ? text : "");
	int number;

	return words_take_int(&words, 0, INT_MAX, &number) ? number : otherwise;
}

int process_status(const struct host *host, int pid, const char *field)
{
	char path[CONFIG_NAME_SIZE], start[CONFIG_NAME_SIZE], status[2048];

	text_format(path, sizeof(path), "/proc/%d/status", pid);
	text_format(start, sizeof(start), "\n%s:", field);
	host_read(host, path, status, sizeof(status));

	const char *line = strstr(status, start);

	return number_or(line ? line + strlen(start) : NULL, -1);
}

/* The folder goes into a unit file, and its process is not to be trusted with that. */
static bool is_plain_folder(const char *path)
{
	return path[0] == '/' && strlen(path) < CONFIG_TEXT_SIZE &&
	       !path[strspn(path, "/._-0123456789abcdefghijklmnopqrstuvwxyz"
				  "ABCDEFGHIJKLMNOPQRSTUVWXYZ")];
}

static bool is_among(const char *names, const char *name)
{
	char padded[CONFIG_NAME_SIZE + 2];

	text_format(padded, sizeof(padded), " %s ", name);
	return strstr(names, padded);
}

static bool uses_wlroots(const struct host *host, const char *process)
{
	FILE *maps = fopen(host_path(host, path_join(process, "maps").text).text, "re");
	char line[CONFIG_PATH_SIZE];
	bool does = false;

	while (maps && !does && fgets(line, sizeof(line), maps))
		does = strstr(line, "/libwlroots");
	if (maps)
		fclose(maps);
	return does;
}

/* Returns whether it is DRM master. A compositor keeps the lock of its socket open. */
static bool read_descriptors(struct desktop *found, struct host *host, const char *process)
{
	glob_t links = host_glob(host, path_join(process, "fd/*").text);
	bool is_master = false;

	for (size_t i = 0; i < links.gl_pathc; i++) {
		struct path target = host_link(host, host_match(host, &links, i));
		char *socket = strstr(target.text, "/wayland-");

		if (text_starts_with(target.text, "/dev/dri/card"))
			is_master |= host->is_drm_master(
				host, found->pid, number_or(path_file_name(links.gl_pathv[i]), -1));
		if (socket && fnmatch("/wayland-*.lock", socket, FNM_PATHNAME) == 0) {
			*socket = '\0';
			if (is_plain_folder(target.text))
				text_copy(found->runtime_folder, sizeof(found->runtime_folder),
					  target.text);
		}
	}
	globfree(&links);
	return is_master;
}

static void read_name(char name[CONFIG_NAME_SIZE], const struct host *host, const char *process)
{
	host_read(host, path_join(process, "comm").text, name, CONFIG_NAME_SIZE);
	name[strcspn(name, "\n")] = '\0';
	text_make_printable(name);
}

/* A compositor with no card is a headless one, or a window in whatever has the card. */
static struct desktop examine(struct host *host, const char *process, bool *is_master)
{
	struct desktop found = { .pid = number_or(path_file_name(process), 0) };

	read_name(found.program, host, process);
	*is_master =
		!is_among(go_betweens, found.program) && read_descriptors(&found, host, process);
	if (!*is_master && !found.runtime_folder[0])
		return found;
	found.uid = process_status(host, found.pid, "Uid");

	/* A login screen's compositor gives way to one that is not known yet. */
	bool is_login_screen =
		found.uid != 0 && found.uid < FIRST_USER && strcmp(found.program, "cage") != 0;

	if (found.runtime_folder[0] && found.uid >= 0 && !is_login_screen &&
	    uses_wlroots(host, process))
		found.kind = DESKTOP_WLROOTS;
	else if (*is_master)
		found.kind = is_among(" X Xorg ", found.program) ? DESKTOP_X : DESKTOP_ON_CARD;
	return found;
}

/* Whoever runs setup now need not be the one whose session it is. */
static void guess_session(struct desktop *desktop, const struct host *host)
{
	glob_t units = host_glob(host, "/etc/systemd/system/paneld-session*.service");
	char text[2048] = "";

	if (units.gl_pathc)
		host_read(host, host_match(host, &units, units.gl_pathc - 1), text, sizeof(text));
	globfree(&units);

	const char *user = strstr(text, "\nUser="), *folder = strstr(text, " admit /");
	int asking_uid = number_or(getenv("SUDO_UID"), 0);

	desktop->uid = number_or(user ? user + strlen("\nUser=") : NULL,
				 asking_uid ? asking_uid : FIRST_USER);
	if (folder)
		text_format(desktop->runtime_folder, sizeof(desktop->runtime_folder), "%.*s",
			    (int)strcspn(folder + strlen(" admit "), "\n"),
			    folder + strlen(" admit "));
	if (!is_plain_folder(desktop->runtime_folder))
		text_format(desktop->runtime_folder, sizeof(desktop->runtime_folder),
			    "/run/user/%d", desktop->uid);
}

static void find_running(struct desktop *desktop, struct host *host)
{
	glob_t processes = host_glob(host, "/proc/[0-9]*");
	struct desktop best = { 0 };
	int best_rank = 0;

	for (size_t i = 0; i < processes.gl_pathc; i++) {
		bool is_master;
		struct desktop found = examine(host, host_match(host, &processes, i), &is_master);
		int rank = 16 * is_master + 2 * (int)found.kind + (found.uid == desktop->uid);

		if (is_among(remote_desktops, found.program))
			text_copy(desktop->remote, sizeof(desktop->remote), found.program);
		desktop->is_full |= is_among(shells, found.program);
		if (found.kind && rank > best_rank) {
			best = found;
			best_rank = rank;
		}
	}
	globfree(&processes);
	desktop->kind = best.kind;
	desktop->pid = best.pid;
	text_copy(desktop->program, sizeof(desktop->program), best.program);
	if (best.kind != DESKTOP_WLROOTS)
		return;
	desktop->uid = best.uid;
	text_copy(desktop->runtime_folder, sizeof(desktop->runtime_folder), best.runtime_folder);
}

static bool boots_to_console(const struct host *host)
{
	char *target = realpath(host_path(host, "/etc/systemd/system/default.target").text, NULL);
	bool does = target && strcmp(path_file_name(target), "multi-user.target") == 0;

	free(target);
	return does;
}

static bool has_shell_installed(const struct host *host)
{
	char names[sizeof(shells)], *place;

	text_copy(names, sizeof(names), shells);
	for (const char *name = strtok_r(names, " ", &place); name;
	     name = strtok_r(NULL, " ", &place))
		if (host_has(host, path_join("/usr/bin", name).text))
			return true;
	return false;
}

struct desktop desktop_find(struct host *host)
{
	struct desktop desktop = { 0 };

	guess_session(&desktop, host);
	find_running(&desktop, host);
	/* The first starts only with graphical.target. */
	for (size_t i = boots_to_console(host); i < ARRAY_LENGTH(starters) && !desktop.kind; i++) {
		if (host_has(host, starters[i].path)) {
			desktop.kind = DESKTOP_PLANNED;
			text_copy(desktop.program, sizeof(desktop.program), starters[i].name);
			desktop.is_full = i == 0 && has_shell_installed(host);
		}
	}
	desktop.is_klipperscreen = !desktop.is_full && host_has(host, KLIPPERSCREEN_UNIT);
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
