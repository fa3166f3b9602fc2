/* Another driver's file. Whatever is accepted must be plain text that loads, with nothing slipped
 * in. */
#include "base/util.h"
#include "tests/fuzz/target.h"
#include "tools/panelctl/import/import.h"

const char target_seeds[] = "tests/fuzz/seeds/import";

static void expect_good_module(const char *text)
{
	struct log log = { log_nothing };
	struct config config;
	struct error error;
	const char *user = strstr(text, "gpio = { dc = 24; reset") || strstr(text, "no D/C")
				   ? "module = \"./made.conf\"; gpio = { dc = { chip = \"own\"; "
				     "line = 1; }; };"
				   : "module = \"./made.conf\";";

	for (const char *at = text; *at; at++)
		require(*at == '\n' || (*at >= ' ' && *at <= '~' && *at != '\\'), "byte %d in\n%s",
			*at, text);
	scratch_write_text("made.conf", text);
	require(config_load_memory(&config, user, strlen(user), scratch_path("user.conf"),
				   "conf/modules", &log, &error),
		"%s\n%s", error.text, text);
	assert_false(config.simulate || config.control_socket[0] || config.calibration_file[0] ||
		     config.touch.overlay[0]);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	int last = size ? bytes[size - 1] : 0;
	const struct import_options options[] = {
		{ 0 },
		{ .width = 320, .height = 240 },
		{ .width = 1 + last,
		  .height = 512 - last,
		  .x_offset = last % 7 * 9,
		  .y_offset = last % 3 * 80,
		  .has_rotate = true,
		  .rotate = last % 4 * 90 },
	};
	void *aligned = malloc(size + !size);

	require(aligned, "out of memory");
	memcpy(aligned, bytes, size);
	for (size_t i = 0; i < ARRAY_LENGTH(options); i++) {
		struct error error = { 0 };
		char *text = import_bytes(aligned, size, "input", options[i], &error);

		if (text)
			expect_good_module(text);
		else
			require(strstr(error.text, "; ") && !strchr(error.text, '\n'),
				"no remedy in: %s", error.text);
		free(text);
	}
	free(aligned);
	return 0;
}
