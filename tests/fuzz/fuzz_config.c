/*
 * The configuration. An input is a user's file; what follows a line of "%%" becomes
 * modules/own.conf beside it, to be used as a module or included.
 */
#include <stdio.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/text.h"
#include "config/syntax/input.h"
#include "tests/fuzz/target.h"

#define SEPARATOR "\n%%\n"

const char target_seeds[] = "tests/fuzz/seeds/config";

static char folder[CONFIG_PATH_SIZE];

static bool is_in_folder(const char *path)
{
	return text_starts_with(path, folder) && !strstr(path, "..");
}

__typeof__(path_beside) real_path_beside __asm__("__real_path_beside");
__typeof__(path_beside) confined_path_beside __asm__("__wrap_path_beside");
__typeof__(input_read) real_input_read __asm__("__real_input_read");
__typeof__(input_read) confined_input_read __asm__("__wrap_input_read");

/* Every path in a file passes here. One that leads out of the folder is made to lead nowhere. */
bool confined_path_beside(char path[CONFIG_PATH_SIZE], const char *file, const char *name)
{
	return real_path_beside(path, file, name) &&
	       (is_in_folder(path) || text_format(path, CONFIG_PATH_SIZE, "%sabsent", folder));
}

bool confined_input_read(struct input *input, struct inputs *inputs, const char *path,
			 struct error *error)
{
	require(is_in_folder(path), "%s is outside the scratch folder", path);
	return real_input_read(input, inputs, path, error);
}

static void install_module(const char *name)
{
	static char text[65536];
	char path[CONFIG_PATH_SIZE];
	struct error error;
	size_t size;

	text_format(path, sizeof(path), "conf/modules/%s.conf", name);
	require(file_read(path, text, sizeof(text), &size, &error), "%s", error.text);
	text_format(path, sizeof(path), "installed/%s.conf", name);
	scratch_write(path, text, size);
}

static void make_folder(void)
{
	static struct module_names modules;
	struct error error;

	text_copy(folder, sizeof(folder), scratch_path(""));
	assert_int_equal(mkdir(scratch_path("modules"), 0700), 0);
	assert_int_equal(mkdir(scratch_path("installed"), 0700), 0);
	require(config_list_modules(&modules, "conf/modules", &error), "%s", error.text);
	for (int i = 0; i < modules.count; i++)
		install_module(modules.names[i]);
}

static bool load(struct config *config, const void *bytes, size_t size, struct error *error)
{
	struct log log = { log_nothing };

	return config_load_memory(config, bytes, size, scratch_path("paneld.conf"),
				  scratch_path("installed"), &log, error);
}

static void expect_same_when_printed(const struct config *config)
{
	static struct config again;
	struct error error;
	char *text = NULL;
	size_t size = 0;
	FILE *out = open_memstream(&text, &size);

	require(out, "out of memory");
	config_print(config, out);
	assert_int_equal(fclose(out), 0);
	require(load(&again, text, size, &error), "what was printed is refused: %s", error.text);
	assert_memory_equal(config, &again, sizeof(again));
	free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	static struct config config;
	const uint8_t *separator = memmem(bytes, size, SEPARATOR, strlen(SEPARATOR));
	struct error error = { 0 };

	if (!folder[0])
		make_folder();
	remove(scratch_path("modules/own.conf"));
	if (separator) {
		const uint8_t *own = separator + strlen(SEPARATOR);

		scratch_write("modules/own.conf", own, (size_t)(bytes + size - own));
		size = (size_t)(separator - bytes);
	}
	if (load(&config, bytes, size, &error))
		expect_same_when_printed(&config);
	else
		require(text_starts_with(error.text, folder) && !strchr(error.text, '\n'),
			"not one line that names a file: %s", error.text);
	return 0;
}
