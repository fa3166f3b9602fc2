/* What the configuration's tests share. Text is loaded as the file u.conf. */
#ifndef PANELD_TESTS_CONFIG_LOADING_H
#define PANELD_TESTS_CONFIG_LOADING_H

#include "base/text.h"
#include "config/config.h"
#include "tests/support/test.h"

#define MODULES "conf/modules"
/* One line each, so that the line under test is line 2. */
#define ILI9341 "module = \"pv02419y0140u\";\n"
#define ILI9488 "module = \"pv035hv-cira5007-r\";\n"
#define WIRED "module = \"pv02419y0140u\"; gpio = { dc = 24; };\n"

/* A named test that the text is refused with exactly this message. */
#define REFUSAL(name, text, message)                                                               \
	{                                                                                          \
		name, run_refusal, NULL, NULL, &(struct refusal)                                   \
		{                                                                                  \
			text, message                                                              \
		}                                                                                  \
	}

struct refusal {
	const char *text, *message;
};

static inline void load_bytes(struct config *config, const void *bytes, size_t size)
{
	struct test_log log;
	struct error error;

	test_log_init(&log);
	require(config_load_memory(config, bytes, size, "u.conf", MODULES, &log.log, &error), "%s",
		error.text);
}

static inline void load_text(struct config *config, const char *text)
{
	load_bytes(config, text, strlen(text));
}

static inline void load_file(struct config *config, const char *path)
{
	struct test_log log;
	struct error error;

	test_log_init(&log);
	require(config_load(config, path, MODULES, &log.log, &error), "%s", error.text);
}

static inline void assert_bytes_refused(const void *bytes, size_t size, const char *message)
{
	struct config config;
	struct test_log log;
	struct error error;

	test_log_init(&log);
	assert_false(config_load_memory(&config, bytes, size, "u.conf", MODULES, &log.log, &error));
	assert_string_equal(error.text, message);
	assert_string_equal(log.text, "");
}

static inline void assert_refused(const char *text, const char *message)
{
	assert_bytes_refused(text, strlen(text), message);
}

/* The scratch folder is taken out of the error before it is compared. */
static inline void assert_file_refused(const char *path, const char *message)
{
	const char *folder = scratch_path("");
	struct config config;
	struct test_log log;
	struct error error;

	test_log_init(&log);
	assert_false(config_load(&config, path, MODULES, &log.log, &error));
	for (char *at = strstr(error.text, folder); at; at = strstr(at, folder))
		memmove(at, at + strlen(folder), strlen(at + strlen(folder)) + 1);
	assert_string_equal(error.text, message);
}

static inline void run_refusal(void **state)
{
	const struct refusal *refusal = *state;

	assert_refused(refusal->text, refusal->message);
}

/* Apart from the path of the user's file. */
static inline void assert_same_config(const struct config *actual, const struct config *expected)
{
	size_t skipped = offsetof(struct config, module);

	assert_memory_equal((const char *)actual + skipped, (const char *)expected + skipped,
			    sizeof(*actual) - skipped);
}

#endif
