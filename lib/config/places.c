#include "config/places.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/stat.h>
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
	/* A look that failed is no proof of absence. */
	return is_absent || access(shared.text, F_OK) == 0 ? shared : beside;
}

static struct path named_after(const struct config *config, const char *folder,
			       const char *subfolder, const char *suffix)
{
	char name[CONFIG_NAME_SIZE];
	struct path path;

	text_copy(name, sizeof(name), basename(config->path));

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

struct path place_of_control_socket(const struct config *config, bool serving)
{
	const char *given = getenv("RUNTIME_DIRECTORY"), *own = getenv("XDG_RUNTIME_DIR");

	if (config->control_socket[0])
		return as_given(config->control_socket);
	if (given)
		return named_after(config, given, "", ".sock");
	if (own && geteuid() != 0) {
		struct path path = named_after(config, own, "/paneld", ".sock");

		if (serving || access(path.text, F_OK) == 0)
			return path;
	}
	return named_after(config, RUNTIME_FOLDER, "", ".sock");
}

struct path place_of_calibration(const struct config *config)
{
	const char *given = getenv("STATE_DIRECTORY");

	if (config->calibration_file[0])
		return as_given(config->calibration_file);
	return named_after(config, given ? given : STATE_FOLDER, "", ".calibration");
}

void place_make_folder(const char *path)
{
	struct path folder = as_given(path);

	if (strchr(folder.text, '/')) {
		cut_at_last(folder.text, '/');
		mkdir(folder.text, 0755); /* a failure shows when the file is made */
	}
}
