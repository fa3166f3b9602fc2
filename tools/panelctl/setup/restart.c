#include "tools/panelctl/setup/restart.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"

enum { ANCESTORS_MAX = 64, LIST_BYTES = 65536 };

static bool descends_from(const struct host *host, int pid, int ancestor)
{
	for (int i = 0; i < ANCESTORS_MAX && pid > 1 && pid != ancestor; i++)
		pid = process_status(host, pid, "PPid");
	return pid == ancestor;
}

/* These would not start it again. */
static bool only_logs_in(const char *unit)
{
	return strstr(unit, "ssh") || strstr(unit, "getty") || strstr(unit, "cron") ||
	       text_starts_with(unit, "user@") || text_starts_with(unit, "rc-local") ||
	       text_starts_with(unit, "dropbear");
}

/* Its cgroup does not tell: a service that opens a login session moves to that session's scope. */
struct path restart_find_unit(struct host *host, const struct desktop *desktop)
{
	char *list = calloc(1, LIST_BYTES);
	struct path unit = { "" };

	if (list && desktop->pid)
		host->run(host,
			  ARGUMENTS("systemctl", "show", "--property=MainPID,Id", "*.service"),
			  list, LIST_BYTES);
	for (char *block = list, *end; block && !unit.text[0]; block = end ? end + 2 : NULL) {
		end = strstr(block, "\n\n");
		if (end)
			*end = '\0';

		const char *pid = strstr(block, "MainPID="), *id = strstr(block, "Id=");
		int main_pid = pid ? (int)strtol(pid + strlen("MainPID="), NULL, 10) : 0;

		if (!id || main_pid <= 1 || !descends_from(host, desktop->pid, main_pid) ||
		    descends_from(host, getpid(), main_pid))
			continue;
		text_format(unit.text, sizeof(unit.text), "%.*s",
			    (int)strcspn(id + strlen("Id="), "\n"), id + strlen("Id="));
		if (only_logs_in(unit.text))
			unit.text[0] = '\0';
	}
	free(list);
	return unit;
}

/* As the server's own user, since its arguments are that user's to choose. */
bool restart_x_outputs(struct host *host, const struct desktop *desktop, struct error *error)
{
	char path[CONFIG_NAME_SIZE], words[4096], user[CONFIG_NAME_SIZE], group[CONFIG_NAME_SIZE];
	struct path display = { "DISPLAY=:0" }, authority = { "XAUTHORITY=" };

	text_format(path, sizeof(path), "/proc/%d/cmdline", desktop->pid);
	text_format(user, sizeof(user), "--reuid=%d", process_status(host, desktop->pid, "Uid"));
	text_format(group, sizeof(group), "--regid=%d", process_status(host, desktop->pid, "Gid"));

	size_t length = host_read(host, path, words, sizeof(words));

	for (const char *word = words, *before = ""; word < words + length;
	     before = word, word += strlen(word) + 1) {
		if (word[0] == ':')
			text_format(display.text, sizeof(display.text), "DISPLAY=%s", word);
		if (strcmp(before, "-auth") == 0)
			text_format(authority.text, sizeof(authority.text), "XAUTHORITY=%s", word);
	}
	return host_run(host,
			ARGUMENTS("setpriv", user, group, "--clear-groups", "env", display.text,
				  authority.text, "timeout", "10", "xrandr", "--auto"),
			error);
}
