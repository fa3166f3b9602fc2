#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "tests/support/running.h"
#include "tools/common/scene_file.h"

TEST(a_recorded_scene_holds_the_frames_that_the_source_showed)
{
	struct running running;
	struct scene scene;
	struct error error;
	char command[2048];

	running_start(&running, "");
	text_format(command, sizeof(command),
		    "exec \"${PANELD_BUILD:-build}/panelctl\" --config %s record %s --frames 3",
		    running.config.text, scratch_path("bars"));

	pid_t pid = child_start((const char *[]){ "sh", "-c", command, NULL }, scratch_path("said"),
				&error);
	int status;

	for (uint32_t colour = 1; waitpid(pid, &status, WNOHANG) == 0; colour++, usleep(50000))
		*(uint32_t *)running.screen.mapped = 0xff000000 | colour;
	assert_int_equal(status, 0);
	require(scene_read(&scene, scratch_path("bars.240x320.xrgb.xz"), &error), "%s", error.text);
	assert_string_equal(scene.name, "bars");
	assert_int_equal(scene.frames, 3);
	assert_true(scene_frame(&scene, 0).pixels[0] < scene_frame(&scene, 1).pixels[0]);
	assert_in_range(scene_frame(&scene, 2).pixels[0], scene_frame(&scene, 1).pixels[0] + 1,
			0xffffff);
	free(scene.pixels);
	expect_outcome(run_shell("%s", command), 1, "File exists");
	expect_outcome(run_shell("panelctl --config %s record %s --seconds 1", running.config.text,
				 scratch_path("still")),
		       1, "the source did not change");
	assert_int_equal(access(scratch_path("still.240x320.xrgb.xz"), F_OK), -1);
	running_stop(&running, SIGTERM);
}

TEST(a_bad_scene_is_refused)
{
	struct scene scene;
	struct error error;

	assert_false(scene_read(&scene, scratch_write_text("menu.xrgb.xz", ""), &error));
	assert_contains(error.text, "must end in its size");
	assert_false(scene_read(&scene, scratch_write_text("menu.8x8.xrgb.xz", "not xz"), &error));
	assert_contains(error.text, "two or more whole frames of 8x8");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_recorded_scene_holds_the_frames_that_the_source_showed),
		cmocka_unit_test(a_bad_scene_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
