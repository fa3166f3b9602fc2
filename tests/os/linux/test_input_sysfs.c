/* Finding a kernel's touchscreen in a stand-in for sysfs. */
#include <errno.h>
#include <limits.h>
#include <linux/input-event-codes.h>
#include <sys/stat.h>

#include "base/text.h"
#include "os/linux/input_sysfs.h"
#include "tests/support/test.h"

#define BITS(...) ((const int[]){ __VA_ARGS__, -1 })
#define NO_BITS ((const int[]){ -1 })

static void put(const char *node, const char *file, const char *text)
{
	char path[PATH_MAX];

	text_format(path, sizeof(path), "%s/%s", node, file);
	if (text)
		scratch_write_text(path, text);
	else
		mkdir(scratch_path(path), 0755);
}

static void put_bits(const char *node, const char *file, const int *bits)
{
	unsigned long words[KEY_CNT / LONG_BIT] = { 0 };
	char text[1024] = "";

	for (; *bits >= 0; bits++)
		words[*bits / LONG_BIT] |= 1UL << *bits % LONG_BIT;
	for (int i = KEY_CNT / LONG_BIT - 1; i >= 0; i--)
		if (words[i] || text[0] || i == 0)
			text_append(text, sizeof(text), "%lx%s", words[i], i ? " " : "\n");
	put(node, file, text);
}

static void put_device(const char *node, const char *name, const int *axes, const int *keys,
		       const int *properties)
{
	put(node, "", NULL);
	put(node, "device", NULL);
	put(node, "device/capabilities", NULL);
	put(node, "device/name", name);
	put_bits(node, "device/capabilities/abs", axes);
	put_bits(node, "device/capabilities/key", keys);
	put_bits(node, "device/properties", properties);
}

static void expect_found(const char *wanted, const char *node, int refusal)
{
	struct input_entry entry;

	require(input_sysfs_find(scratch_path(""), wanted, &entry), "no %s", wanted);
	assert_string_equal(entry.node, node);
	assert_int_equal(entry.refusal, refusal);
}

TEST(only_a_touchscreen_that_is_no_keyboard_and_not_our_own_may_be_taken)
{
	struct input_entry entry;

	put_device("event0", "Goodix\n", NO_BITS, BITS(KEY_POWER), NO_BITS);
	put_device("event1", "Goodix\n", BITS(ABS_MT_SLOT, ABS_MT_POSITION_X, ABS_MT_POSITION_Y),
		   BITS(KEY_LEFTMETA, KEY_F1), BITS(INPUT_PROP_DIRECT));
	put_device("event2", "1-0048 ads [x]\n", BITS(ABS_X, ABS_Y), BITS(BTN_TOUCH), NO_BITS);
	put_device("event3", "Combo\n", BITS(ABS_X, ABS_Y), BITS(BTN_TOUCH, KEY_A), NO_BITS);
	put_device("event4", "Pad\n", BITS(ABS_X, ABS_Y), BITS(BTN_TOUCH),
		   BITS(INPUT_PROP_POINTER));
	put_device("event5", "Stick\n", BITS(ABS_X, ABS_Y), BITS(BTN_SOUTH), NO_BITS);
	put_device("event6", "paneld touchscreen Goodix\n", BITS(ABS_X, ABS_Y), BITS(BTN_TOUCH),
		   NO_BITS);
	put("event2", "dev", "1:3\n");
	put("event6", "dev", "1:7\n");
	expect_found("Goodix", "event1", 0);
	expect_found("*Goodix", "event1", 0);
	expect_found("1-0048 ads [x]", "event2", 0);
	expect_found("* ads *", "event2", 0);
	expect_found("/dev/null", "event2", 0);
	expect_found("Combo", "event3", EPROTOTYPE);
	expect_found("Pad", "event4", ENOTTY);
	expect_found("Stick", "event5", ENOTTY);
	expect_found("/dev/full", "event6", ENOTTY);
	assert_false(input_sysfs_find(scratch_path(""), "paneld*", &entry));
	assert_false(input_sysfs_find(scratch_path(""), "Good", &entry));
	assert_false(input_sysfs_find(scratch_path(""), "/dev/zero", &entry));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			only_a_touchscreen_that_is_no_keyboard_and_not_our_own_may_be_taken),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
