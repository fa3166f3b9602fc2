/* What an earlier driver's installer left in the system, and setup's report of a board. */
#include <sys/stat.h>
#include <unistd.h>

#include "tests/panelctl/setup/stand_in.h"
#include "tools/panelctl/doctor/report.h"
#include "tools/panelctl/setup/survey/leftovers.h"

#define HAT "--module mhs35 --yes"
#define X_FILE "/etc/X11/xorg.conf.d/40-touch.conf"
#define PROFILE "/home/ann/.bash_profile"
#define CLASS(lines) "Section \"InputClass\"\n" lines "EndSection\n"
#define MATRIX " Option \"TransformationMatrix\" \"0 1 0 -1 0 1 0 0 1\"\n"

static int count_harmful(void)
{
	struct leftovers leftovers;
	int count = 0;

	leftovers_find(&leftovers, &box.host);
	for (int i = 0; i < leftovers.count; i++)
		count += !leftovers.list[i].is_off;
	return count;
}

static void leave_things_behind(void)
{
	put(X_FILE, CLASS(" MatchProduct \"ADS7846\"\n" MATRIX)
			    CLASS(" MatchIsTouchscreen \"on\"\n" MATRIX));
	put(PROFILE, "if true; then\n  export FRAMEBUFFER=/dev/fb1\nfi\nstartx");
	put("/etc/rc.local", "sleep 7\nfbcp &\nexit 0\n");
	put("/etc/udev/rules.d/99-touch.rules",
	    "ENV{ID_INPUT_TOUCHSCREEN}==\"1\", ENV{LIBINPUT_CALIBRATION_MATRIX}=\"0 1 0 -1 0 "
	    "1\"\n");
	put(UNITS "fbcp.service", "[Service]\nExecStart=/usr/local/bin/fbcp\n");
	put(UNITS "multi-user.target.wants/fbcp.service", "");
}

TEST(each_is_switched_off_and_comes_back_with_undo)
{
	leave_things_behind();
	assert_int_equal(count_harmful(), 5);

	char *before = snapshot();

	setup(HAT, "", 0, "Leftover: " PROFILE);
	assert_int_equal(count_harmful(), 0);
	assert_int_equal(count_occurrences(text_of(X_FILE), "# paneld switched off"), 1);
	assert_contains(text_of(PROFILE),
			"then\n: # paneld switched off:   export FRAMEBUFFER=/dev/fb1\nfi\nstartx");
	setup("--yes --needed-only", "", 0, "paneld sends");
	assert_int_equal(count_harmful(), 0);
	setup("--undo", "", 0, "Enable again fbcp.service");
	expect_unchanged(before);
}

TEST(what_is_declined_or_needs_a_hand_is_repeated_at_the_end_of_every_run)
{
	leave_things_behind();
	put("/etc/profile.d/fb.sh", "true && FRAMEBUFFER=/dev/fb1 \\\n startx\n");
	for (int run = 0; run < 2; run++) {
		setup(HAT " --needed-only", "", 0, "Left for you to do:");
		assert_int_equal(
			count_occurrences(strstr(box.output, "Left for you"), "\n- Edit /"), 5);
		assert_contains(box.output, "Run sudo systemctl disable --now fbcp.service");
	}
	setup(HAT, "", 0, "Left for you to do:\n- Edit /etc/profile.d/fb.sh");
	assert_int_equal(count_harmful(), 1);
}

TEST(what_does_paneld_no_harm_is_left_alone)
{
	put(X_FILE, CLASS(" MatchIsTouchpad \"on\"\n" MATRIX) CLASS(
			    " Option \"TransformationMatrix\" \"1 0 0 0 1 0 0 0 1\"\n#" MATRIX));
	put(PROFILE, "# export FRAMEBUFFER=/dev/fb1\necho fbcp /dev/fb10\n");
	put("/etc/udev/rules.d/99-touch.rules",
	    "ATTRS{name}==\"TSC2007\", ENV{LIBINPUT_CALIBRATION_MATRIX}=\"0 1 0 -1 0 1\"\n");
	put(UNITS "fbcp.service", "[Service]\nExecStart=/usr/local/bin/fbcp\n");
	assert_int_equal(count_harmful(), 0);
}

TEST(a_link_in_a_home_folder_gives_its_owner_no_more_rights)
{
	if (geteuid() != 0)
		skip();
	put("/etc/secret", "FRAMEBUFFER=/dev/fb1\n");
	put_link(PROFILE, "../../etc/secret");
	assert_int_equal(chmod(scratch_path(""), 0755), 0);
	assert_int_equal(chown(host_path(&box.host, "/home/ann").text, 1000, 1000), 0);
	setup(HAT, "", 1, "Permission denied");
	assert_string_equal(text_of("/etc/secret"), "FRAMEBUFFER=/dev/fb1\n");
}

TEST(a_report_has_the_facts_and_no_names)
{
	struct error error;
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	put("/proc/sys/kernel/hostname", "anns-printer\n");
	put("/proc/sys/kernel/osrelease", "6.6.51+rpt\n");
	put("/etc/passwd", "root:x:0:0::/root:/bin/sh\nann:x:1000:1000::/home/ann:/bin/sh\n");
	put(CMDLINE_TXT, "root=PARTUUID=1234 ip=10.0.0.7 video=HDMI-A-1:d\n");
	put(CONFIG_DEFAULT_PATH,
	    "module = \"/home/bob/my.conf\"; # Ann Smith's\n/* Smith\n */ // Smith\n");
	box.status = "state: on\nproblem: ann may not open it on anns-printer; see the channel\n";
	require(report_write(&box.host, CONFIG_DEFAULT_PATH, out, &error), "%s", error.text);
	fclose(out);
	assert_contains(text, "board: Raspberry Pi 3 Model B");
	assert_contains(text, "kernel: 6.6.51+rpt\n");
	assert_contains(text, "== Boot lines\ndtoverlay=vc4-kms-v3d\nvideo=HDMI-A-1:d\n== "
			      "Settings\nmodule = \"/home/USER/my.conf\"; ");
	assert_null(strstr(text, "Smith"));
	assert_contains(text, "USER may not open it on HOST; see the channel\n== Doctor\n");
	assert_contains(box.commands, "journalctl -qb -n 40 -o cat -u paneld.service");
	free(text);

	put("/etc/passwd", "mks:x:1000:1000::/home/mks:/bin/sh\n");
	put(CONFIG_DEFAULT_PATH, "module = \"mks-ts35\"; // mks\n");
	out = open_memstream(&text, &size);
	require(report_write(&box.host, CONFIG_DEFAULT_PATH, out, &error), "%s", error.text);
	fclose(out);
	assert_contains(text, "\"mks-ts35\"");
	free(text);
}

TEST(a_line_of_a_script_is_switched_off_only_if_it_does_nothing_else)
{
	static const char *const lone[] = { "sleep 7; fbcp &", "(sleep 5 && /usr/local/bin/fbcp) &",
					    "sudo -u pi fbcp >/dev/null 2>&1 &", "con2fbmap 1 1" };
	static const char *const mixed[] = { "[ -z \"$DISPLAY\" ] && FRAMEBUFFER=/dev/fb1 startx",
					     "ledclock --fb /dev/fb1 &", "fbcp & emulationstation",
					     "if true; then :; fbcp; fi" };

	for (size_t i = 0; i < ARRAY_LENGTH(lone); i++) {
		put("/etc/rc.local", lone[i]);
		put("/etc/profile", mixed[i]);
		setup(HAT, "", 0, "- Edit /etc/profile: ");
		assert_contains(text_of("/etc/rc.local"), "paneld switched off");
		assert_string_equal(text_of("/etc/profile"), mixed[i]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_STAND_IN(each_is_switched_off_and_comes_back_with_undo),
		ON_STAND_IN(what_is_declined_or_needs_a_hand_is_repeated_at_the_end_of_every_run),
		ON_STAND_IN(what_does_paneld_no_harm_is_left_alone),
		ON_STAND_IN(a_link_in_a_home_folder_gives_its_owner_no_more_rights),
		ON_STAND_IN(a_report_has_the_facts_and_no_names),
		ON_STAND_IN(a_line_of_a_script_is_switched_off_only_if_it_does_nothing_else),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
