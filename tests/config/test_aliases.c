#include <sys/stat.h>

#include "base/text.h"
#include "config/places.h"
#include "tests/support/test.h"

static struct config config;
static struct error error;

static bool load(const char *text)
{
	struct log log = { log_nothing };

	return config_load(&config, scratch_write_text("my.conf", text), "conf/modules", &log,
			   &error);
}

TEST(the_names_that_sellers_use_find_their_modules)
{
	static const char *const cases[][2] = {
		{ "mhs35", "waveshare-3.5c" },
		{ "tft35a", "goodtft-mpi3501" },
		{ "waveshare35a", "waveshare-3.5a" },
		{ "MPI3501", "goodtft-mpi3501" },
		{ "mpi3501", "goodtft-mpi3501" },
		{ "pitft28-resistive", "pitft-2.8-resistive" },
		{ "pitft24rv2", "pitft-2.4-v2-resistive" },
		{ "tft7789", "goodtft-nano24" },
		{ "watterott-display", "rpi-display" },
		{ "waveshare28-v2", "waveshare-2.8a-v2" },
		{ "MHS3232", "goodtft-mhs32" },
		{ "MHS4001", "goodtft-mhs40" },
	};
	char text[128];

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		text_format(text, sizeof(text), "module = \"%s\";", cases[i][0]);
		require(load(text), "%s", error.text);
		assert_string_equal(config.module, cases[i][1]);
	}
	/* Other boards, for all the likeness of their names. */
	assert_true(load("module = \"mhs35ips\";"));
	assert_string_equal(config.module, "goodtft-mhs35ips");
	assert_true(load("module = \"mhs35b\";"));
	assert_string_equal(config.module, "goodtft-mhs35b");
	assert_false(load("module = \"mhs35c\";"));
}

TEST(no_alias_is_taken_by_another_module)
{
	static struct module_names modules;
	struct module_aliases aliases;

	assert_true(config_list_modules(&modules, "conf/modules", &error));
	for (int i = 0; i < modules.count; i++) {
		assert_true(config_load_module(&config, modules.names[i], "conf/modules", &error));
		assert_true(config_read_aliases(&aliases, config.module_path, &error));
		for (int j = 0; j < aliases.count; j++) {
			assert_true(config_load_module(&config, aliases.names[j], "conf/modules",
						       &error));
			assert_string_equal(config.module, modules.names[i]);
		}
	}
}

TEST(an_own_module_has_its_own_aliases_and_not_its_bases)
{
	mkdir(scratch_path("modules"), 0700);
	scratch_write_text("modules/a-broken.conf", "{");
	scratch_write_text("modules/mine.conf", "base = \"mhs35\"; aliases = [ \"toy\" ];");
	require(load("module = \"toy\";"), "%s", error.text);
	assert_string_equal(config.module, "mine");
	assert_true(load("module = \"mhs35\";"));
	assert_string_equal(config.module, "waveshare-3.5c");

	scratch_write_text("modules/mine.conf", "base = \"mhs35\";\naliases = \"toy\";");
	assert_false(load("module = \"mine\";"));
	assert_contains(error.text, "mine.conf:2");
	assert_false(load("module = \"mhs35\"; aliases = [ \"toy\" ];"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_names_that_sellers_use_find_their_modules),
		cmocka_unit_test(no_alias_is_taken_by_another_module),
		cmocka_unit_test(an_own_module_has_its_own_aliases_and_not_its_bases),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
