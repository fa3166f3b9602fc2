/*
 * Each shipped module means what its twin in tests/config/pinned says. A twin has no base, so a
 * change to a base fails here for every file that it reaches, users' files included.
 */
#include "tests/config/loading.h"

#define PINNED "tests/config/pinned"

static void load_values(struct config *config, const char *name, const char *folder)
{
	struct error error;

	require(config_load_module(config, name, folder, &error), "%s", error.text);
	memset(config->path, 0, sizeof(config->path));
	memset(config->module_path, 0, sizeof(config->module_path));
	memset(config->panel.description, 0, sizeof(config->panel.description));
	memset(config->panel.group, 0, sizeof(config->panel.group));
	memset(config->panel.provenance, 0, sizeof(config->panel.provenance));
}

TEST(every_shipped_module_has_its_pinned_values)
{
	struct module_names modules;
	struct config shipped, pinned;
	struct error error;

	assert_true(config_list_modules(&modules, MODULES, &error));
	for (int i = 0; i < modules.count; i++) {
		load_values(&shipped, modules.names[i], MODULES);
		load_values(&pinned, modules.names[i], PINNED);
		/* The loader zeroes the padding too. */
		// NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-exp42-c,cert-flp37-c)
		if (memcmp(&shipped, &pinned, sizeof(shipped)) != 0) {
			config_print(&shipped, stderr);
			fail_msg("%s is now as above, and not as in " PINNED, modules.names[i]);
		}
	}
}

TEST(no_module_has_been_withdrawn)
{
	struct module_names modules;
	struct config config;
	struct error error;

	assert_true(config_list_modules(&modules, PINNED, &error));
	assert_true(modules.count > 0);
	for (int i = 0; i < modules.count; i++)
		load_values(&config, modules.names[i], MODULES);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_shipped_module_has_its_pinned_values),
		cmocka_unit_test(no_module_has_been_withdrawn),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
