/* Lists module files, and finds the one that a name or path stands for. */
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "config/keys/suggest.h"
#include "config/loader.h"
#include "config/places.h"

#define SUFFIX ".conf"

static int length_without_suffix(const char *name)
{
	size_t length = strlen(name);

	if (length > strlen(SUFFIX) && strcasecmp(name + length - strlen(SUFFIX), SUFFIX) == 0)
		length -= strlen(SUFFIX);
	return (int)length;
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(a, b);
}

static bool fail_to_list(const char *folder, struct error *error)
{
	int code = errno;

	return FAIL(error, code, "%s: cannot be listed: %s", folder, strerror(code));
}

static bool read_names(struct module_names *modules, DIR *entries, const char *folder,
		       struct error *error)
{
	for (;;) {
		errno = 0;

		const struct dirent *entry = readdir(entries);

		if (!entry)
			return errno == 0 || fail_to_list(folder, error);

		const char *name = entry->d_name;
		int length = length_without_suffix(name);

		if (name[0] == '.' || strcmp(name + length, SUFFIX) != 0 ||
		    length >= CONFIG_NAME_SIZE)
			continue;
		if (modules->count == MODULES_MAX)
			return FAIL(error, 0, "%s: too many modules; at most %d in one folder",
				    folder, MODULES_MAX);
		text_format(modules->names[modules->count++], CONFIG_NAME_SIZE, "%.*s", length,
			    name);
	}
}

bool config_list_modules(struct module_names *modules, const char *folder, struct error *error)
{
	modules->count = 0;

	DIR *entries = opendir(folder);

	if (!entries)
		return fail_to_list(folder, error);

	bool ok = read_names(modules, entries, folder, error);

	closedir(entries);
	qsort(modules->names, (size_t)modules->count, CONFIG_NAME_SIZE, compare_names);
	return ok;
}

static bool fail_too_long(struct error *error)
{
	return FAIL(error, ENAMETOOLONG, "the path is too long; at most %d bytes",
		    CONFIG_PATH_SIZE - 1);
}

/* Resolves the folder only: a module that is a link keeps the name it was asked for by. */
static bool make_absolute(char absolute[CONFIG_PATH_SIZE], const char *path, struct error *error)
{
	const char *slash = strrchr(path, '/');
	char folder[CONFIG_PATH_SIZE], resolved[PATH_MAX];

	if (!path_beside(folder, path, "."))
		return fail_too_long(error);
	if (!realpath(folder, resolved)) {
		int code = errno;

		return FAIL(error, code, "%s: cannot be read: %s", path, strerror(code));
	}
	return text_format(absolute, CONFIG_PATH_SIZE, "%s/%s", resolved,
			   slash ? slash + 1 : path) ||
	       fail_too_long(error);
}

static bool is_same_file(const char *a, const char *b)
{
	char absolute_a[CONFIG_PATH_SIZE], absolute_b[CONFIG_PATH_SIZE];
	struct error ignored;

	return make_absolute(absolute_a, a, &ignored) && make_absolute(absolute_b, b, &ignored) &&
	       strcmp(absolute_a, absolute_b) == 0;
}

/* Where two files differ in case only, the exact spelling wins. */
static const char *match_name(const struct module_names *modules, const char *name)
{
	const char *found = NULL;

	for (int i = 0; i < modules->count; i++)
		if (strcmp(modules->names[i], name) == 0 ||
		    (!found && strcasecmp(modules->names[i], name) == 0))
			found = modules->names[i];
	return found;
}

struct search {
	const char *name;
	/* A module may have the name of its base, to adjust an installed module. */
	const char *skipped_path;
	struct module_names seen; /* for the error */
};

/* Leaves path empty when the folder is absent or lacks the name. */
static bool search_folder(struct search *search, const char *folder, char path[CONFIG_PATH_SIZE],
			  struct error *error)
{
	struct module_names modules;
	struct module_names *seen = &search->seen;

	if (!config_list_modules(&modules, folder, error))
		return error->code == ENOENT || error->code == ENOTDIR;

	const char *found = match_name(&modules, search->name);

	if (found && !text_format(path, CONFIG_PATH_SIZE, "%s/%s" SUFFIX, folder, found))
		return fail_too_long(error);
	if (found && search->skipped_path && is_same_file(path, search->skipped_path))
		path[0] = '\0';

	for (int i = 0; i < modules.count && seen->count < MODULES_MAX; i++)
		if (modules.names[i] != found && !match_name(seen, modules.names[i]))
			text_copy(seen->names[seen->count++], CONFIG_NAME_SIZE, modules.names[i]);
	return true;
}

static bool has_alias(const char *path, const char *name, bool *has, struct error *error)
{
	struct module_aliases aliases;

	*has = false;
	/* Another module's fault is no concern of this search. */
	if (!config_read_aliases(&aliases, path, error))
		return !error_may_pass(error);
	for (int i = 0; i < aliases.count; i++)
		*has |= strcasecmp(aliases.names[i], name) == 0;
	return true;
}

/* As search_folder(). It reads every file, so it comes second. */
static bool search_aliases(const struct search *search, const char *folder,
			   char path[CONFIG_PATH_SIZE], struct error *error)
{
	struct module_names modules;
	bool found = false;

	if (!config_list_modules(&modules, folder, error))
		return error->code == ENOENT || error->code == ENOTDIR;
	for (int i = 0; i < modules.count && !found; i++)
		if (text_format(path, CONFIG_PATH_SIZE, "%s/%s" SUFFIX, folder, modules.names[i]) &&
		    !(search->skipped_path && is_same_file(path, search->skipped_path)) &&
		    !has_alias(path, search->name, &found, error))
			return false;
	if (!found)
		path[0] = '\0';
	return true;
}

static bool fail_unknown(struct search *search, const char *modules_folder, struct error *error)
{
	struct module_names *seen = &search->seen;
	struct nearest nearest = { .word = search->name };
	char list[sizeof(error->text)] = "";

	qsort(seen->names, (size_t)seen->count, CONFIG_NAME_SIZE, compare_names);
	for (int i = 0; i < seen->count; i++) {
		nearest_consider(&nearest, seen->names[i]);
		list_append(list, sizeof(list), seen->names[i]);
	}
	if (!seen->count)
		return FAIL(error, 0, "unknown module \"%.64s\"; none is installed in %s",
			    search->name, modules_folder ? modules_folder : "modules/");
	if (strlen(list) > CONFIG_TEXT_SIZE && nearest.found)
		return FAIL(error, 0,
			    "unknown module \"%.64s\"; did you mean \"%s\"? panelctl modules lists "
			    "them",
			    search->name, nearest.found);
	if (strlen(list) > CONFIG_TEXT_SIZE)
		return FAIL(error, 0, "unknown module \"%.64s\"; panelctl modules lists them",
			    search->name);
	if (nearest.found)
		return FAIL(error, 0,
			    "unknown module \"%.64s\"; did you mean \"%s\"? The modules are %s",
			    search->name, nearest.found, list);
	return FAIL(error, 0, "unknown module \"%.64s\"; the modules are %s", search->name, list);
}

bool module_find(const struct loader *loader, char path[CONFIG_PATH_SIZE], const char *module,
		 const char *from, bool is_base)
{
	char name[CONFIG_PATH_SIZE], own_folder[CONFIG_PATH_SIZE];
	struct path users_folder = place_of_own_modules(loader->config.path);
	struct search search = { .name = name, .skipped_path = is_base ? from : NULL };
	const char *folders[] = {
		is_base ? own_folder : NULL,
		loader->config.path[0] ? users_folder.text : NULL,
		loader->modules_folder,
	};

	if (strchr(module, '/'))
		return path_beside(path, from, module) || fail_too_long(loader->error);
	if (!path_beside(own_folder, from, ".") || strlen(users_folder.text) >= CONFIG_PATH_SIZE)
		return fail_too_long(loader->error);

	/* Or each base would add a "./" to the path in messages. */
	if (strlen(own_folder) > strlen("/."))
		own_folder[strlen(own_folder) - strlen("/.")] = '\0';
	text_format(name, sizeof(name), "%.*s", length_without_suffix(module), module);
	path[0] = '\0';
	for (size_t i = 0; i < ARRAY_LENGTH(folders) && !path[0]; i++)
		if (folders[i] && !search_folder(&search, folders[i], path, loader->error))
			return false;
	for (size_t i = 0; i < ARRAY_LENGTH(folders) && !path[0]; i++)
		if (folders[i] && !search_aliases(&search, folders[i], path, loader->error))
			return false;
	return path[0] || fail_unknown(&search, loader->modules_folder, loader->error);
}

bool module_record(struct loader *loader, const char *path)
{
	struct config *config = &loader->config;
	const char *slash = strrchr(path, '/');
	const char *name = slash ? slash + 1 : path;
	char installed[CONFIG_PATH_SIZE];

	if (!text_format(config->module, sizeof(config->module), "%.*s",
			 length_without_suffix(name), name))
		return FAIL(loader->error, 0, "the file's name is too long; at most %d bytes",
			    CONFIG_NAME_SIZE - 1);
	config->module_is_installed = loader->modules_folder &&
				      text_format(installed, sizeof(installed), "%s/%s" SUFFIX,
						  loader->modules_folder, config->module) &&
				      is_same_file(installed, path);
	return make_absolute(config->module_path, path, loader->error);
}
