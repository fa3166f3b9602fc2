#include <sys/stat.h>

#include "tests/panelctl/setup/stand_in.h"
#include "tools/panelctl/system/admission.h"

#define FOLDER "/run/user/1000"

static void log_in(const char *socket)
{
	put(FOLDER "/wayland-0.lock", "");
	assert_int_equal(mknod(host_path(&box.host, socket).text, S_IFSOCK | 0755, 0), 0);
}

static const char *renew(struct admission *admission)
{
	struct error error;

	box.commands[0] = '\0';
	require(admission_renew(admission, &error), "%s", error.text);
	return box.commands;
}

TEST(each_login_is_admitted_once_and_only_its_sockets)
{
	struct admission admission = { .host = &box.host, .folder = FOLDER };
	struct error error;

	assert_string_equal(renew(&admission), "");
	log_in(FOLDER "/wayland-0");
	assert_contains(renew(&admission), FOLDER "/wayland-0\nsetfacl -m u:paneld:x ");
	assert_null(strstr(box.commands, ".lock"));
	assert_string_equal(renew(&admission), "");

	take_away(FOLDER);
	assert_string_equal(renew(&admission), "");
	log_in(FOLDER "/wayland-1");
	assert_contains(renew(&admission), FOLDER "/wayland-1\n");

	assert_true(admission_withdraw(&admission, &error));
	assert_int_equal(count_occurrences(box.commands, "setfacl -x u:paneld "), 2);
}

TEST(a_login_with_no_compositor_stays_closed)
{
	struct admission admission = { .host = &box.host, .folder = FOLDER };

	log_in(FOLDER "/bus");
	put_link(FOLDER "/wayland-3", "bus");
	assert_string_equal(renew(&admission), "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_STAND_IN(each_login_is_admitted_once_and_only_its_sockets),
		ON_STAND_IN(a_login_with_no_compositor_stays_closed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
