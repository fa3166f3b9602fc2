#include "config/places.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/text.h"

#define RUNTIME_FOLDER "/run/paneld"
#define STATE_FOLDER "/var/lib/paneld"

static void cut_at_last(char *text, char mark)
{
	char *last = strrchr(text, mark);

	if (last)
		*last = '\0';
}

static struct path program_folder(void)
{
	struct path folder = { "" };

	if (readlink("/proc/self/exe", folder.text, CONFIG_PATH_SIZE) < 0)
		text_copy(folder.text, sizeof(folder.text), (const char *)getauxval(AT_EXECFN));
	cut_at_last(folder.text, '/');
	return folder;
}

struct path path_join(const char *folder, const char *name)
{
	struct path path;

	text_format(path.text, sizeof(path.text), "%s/%s", folder, name);
	return path;
}

struct path place_of_program(const char *name)
{
	return path_join(program_folder().text, name);
}

struct path place_of_own_modules(const char *config_path)
{
	const char *slash = strrchr(config_path, '/');
	struct path path;

	text_format(path.text, sizeof(path.text), "%.*smodules",
		    slash ? (int)(slash + 1 - config_path) : 0, config_path);
	return path;
}

struct path place_of_modules(void)
{
	struct path beside = place_of_program("modules"), shared = program_folder();

	if (access(beside.text, F_OK) == 0)
		return beside;

	bool is_absent = errno == ENOENT;

	cut_at_last(shared.text, '/');
	text_append(shared.text, sizeof(shared.text), "/share/paneld/modules");
	/* A check that failed is no proof of absence. */
	return is_absent || access(shared.text, F_OK) == 0 ? shared : beside;
}

static struct path named_after(const struct config *config, const char *folder,
			       const char *subfolder, const char *suffix)
{
	char name[CONFIG_NAME_SIZE];
	struct path path;

	text_copy(name, sizeof(name), path_file_name(config->path));

	char *ending = strrchr(name, '.');

	if (ending && strcmp(ending, ".conf") == 0)
		*ending = '\0';
	text_format(path.text, sizeof(path.text), "%s%s/%s%s", folder, subfolder, name, suffix);
	return path;
}

static struct path as_given(const char *text)
{
	struct path path;

	text_copy(path.text, sizeof(path.text), text);
	return path;
}

struct path path_absolute(const char *path)
{
	struct path folder;

	if (path[0] == '/' || !getcwd(folder.text, sizeof(folder.text)))
		return as_given(path);
	return path_join(strcmp(folder.text, "/") == 0 ? "" : folder.text, path);
}

/* systemd joins a unit's folders with colons. Empty where the variable is not set. */
static struct path first_folder_in(const char *variable)
{
	const char *folders = getenv(variable);
	struct path folder = as_given(folders ? folders : "");

	if (access(folder.text, F_OK) < 0)
		folder.text[strcspn(folder.text, ":")] = '\0';
	return folder;
}

bool place_is_stale_socket(const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	struct stat status;

	if (lstat(path, &status) < 0 || !S_ISSOCK(status.st_mode) ||
	    !text_copy(address.sun_path, sizeof(address.sun_path), path))
		return false;

	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return false;

	bool stale = connect(fd, (const struct sockaddr *)&address, sizeof(address)) < 0 &&
		     errno == ECONNREFUSED;

	close(fd);
	return stale;
}

struct path place_of_control_socket(const struct config *config, bool serving)
{
	struct path given = first_folder_in("RUNTIME_DIRECTORY"), places[3];
	const char *own = getenv("XDG_RUNTIME_DIR");
	int count = 0;

	if (config->control_socket[0])
		return as_given(config->control_socket);
	/* A client may be part of another service, whose folder this then is. */
	if (given.text[0])
		places[count++] = named_after(config, given.text, "", ".sock");
	if (own && own[0] && geteuid() != 0)
		places[count++] = named_after(config, own, "/paneld", ".sock");
	places[count++] = named_after(config, RUNTIME_FOLDER, "", ".sock");
	if (serving)
		return places[0];

	int chosen = -1;

	for (int i = 0; i < count; i++)
		if (access(places[i].text, F_OK) == 0 &&
		    (chosen < 0 || place_is_stale_socket(places[chosen].text)))
			chosen = i;
	return places[chosen < 0 ? count - 1 : chosen];
}

struct path place_of_calibration(const struct config *config)
{
	struct path given = first_folder_in("STATE_DIRECTORY");

	if (config->calibration_file[0])
		return as_given(config->calibration_file);
	return named_after(config, given.text[0] ? given.text : STATE_FOLDER, "", ".calibration");
}

void place_make_folder(const char *path)
{
	struct path folder = as_given(path);

	if (strchr(folder.text, '/')) {
		cut_at_last(folder.text, '/');
		mkdir(folder.text, 0755); /* a failure shows when the file is made */
	}
}
