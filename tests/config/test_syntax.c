/* Text that is ambiguous or broken is refused with its line and cause. */
#include "tests/config/loading.h"

TEST(a_nul_byte)
{
	static const char text[] = WIRED "\nrotation = 9\0;";

	assert_bytes_refused(text, sizeof(text) - 1,
			     "u.conf:3: a NUL byte is not text; save the file as UTF-8");
}

TEST(half_a_utf16_character)
{
	assert_bytes_refused(
		"\xff\xfe\n\0a", 5,
		"u.conf:2: the UTF-16 text ends inside a character; save the file as UTF-8");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_nul_byte),
		cmocka_unit_test(half_a_utf16_character),
		REFUSAL("leading zero", WIRED "max_fps = 010;",
			"u.conf:2: max_fps: 010 could be octal or decimal; drop the leading zero, "
			"or write 0x for hexadecimal"),
		REFUSAL("decimal that would wrap", WIRED "bus = {\nspeed_hz = 5000000000; };",
			"u.conf:3: bus.speed_hz: 5000000000 is too large; integers go up to "
			"2147483647"),
		REFUSAL("hexadecimal that would wrap", WIRED "max_fps = 0x10000003C;",
			"u.conf:2: max_fps: 0x10000003C is too large; integers go up to "
			"2147483647"),
		REFUSAL("beyond 64 bits", WIRED "max_fps = 99999999999999999999L;",
			"u.conf:2: max_fps: 99999999999999999999L is too large; integers go up to "
			"2147483647"),
		REFUSAL("number with a unit", WIRED "bus = { speed_hz = 32MHz; };",
			"u.conf:2: bus.speed_hz: 32MHz is not a number; write it like 25, 0x19, "
			"2.5 or 32e6, with no unit, or put text in double quotes"),
		REFUSAL("decimal comma", WIRED "bus = { message_cost_us = 1,5; };",
			"u.conf:2: bus: unexpected 5; a number has no commas or spaces, and a list "
			"needs [ ]"),
		REFUSAL("unclosed comment", WIRED "/* one\ntwo\n",
			"u.conf:2: this comment is never closed; end it with */"),
		REFUSAL("unclosed string",
			WIRED "bus = { device = \"/dev/\303\204;\ntype = \"spi4\"; };",
			"u.conf:2: bus.device: this string is never closed; end it with \" on its "
			"line"),
		REFUSAL("unclosed group", WIRED "bus = {\ntype = \"spi4\";\n",
			"u.conf:2: bus: the bracket opened here is never closed; add }"),
		REFUSAL("unclosed list", WIRED "touch = { x_range = [ 1,\n2",
			"u.conf:2: touch.x_range: the bracket opened here is never closed; add ]"),
		REFUSAL("extra bracket", WIRED "};", "u.conf:2: unexpected }; write name = value;"),
		REFUSAL("missing comma", WIRED "panel = { init = ( [ 0xB0 ]\n[ 0xB1 ] ); };",
			"u.conf:3: panel.init: unexpected [ in a list; write a comma or )"),
		REFUSAL("curly quotes", "module = \342\200\234a\342\200\235;",
			"u.conf:1: module: a curly quote; use the straight \""),
		REFUSAL("curly closing quote", "module = \"a\342\200\235;",
			"u.conf:1: module: a curly quote; use the straight \""),
		REFUSAL("Windows-1252 quotes", "module = \223x\224;",
			"u.conf:1: module: a curly quote; use the straight \""),
		REFUSAL("single quotes", "module = 'a';",
			"u.conf:1: module: single quotes do not make a string; use double quotes"),
		REFUSAL("yes", WIRED "scroll = yes;",
			"u.conf:2: scroll: yes is not a value; write true"),
		REFUSAL("off", WIRED "scroll = Off;",
			"u.conf:2: scroll: Off is not a value; write false"),
		REFUSAL("unquoted text", WIRED "source = { device = /dev/fb1; };",
			"u.conf:2: source.device: /dev/fb1 is not a value; text needs quotes: "
			"\"/dev/fb1\""),
		REFUSAL("missing value", WIRED "rotation = ;",
			"u.conf:2: rotation: a value is missing before ;"),
		REFUSAL("cut off", WIRED "rotation =",
			"u.conf:2: rotation: a value is missing before the end of the file"),
		REFUSAL("missing equals sign", WIRED "bus\n{ };",
			"u.conf:2: bus: no = follows the name; write name = value;"),
		REFUSAL("dotted name", WIRED "bus.type = \"spi4\";",
			"u.conf:2: bus.type has a dot; write bus = { type = ...; };"),
		REFUSAL("set twice", WIRED "rotation = 0;\n\nrotation = 90;",
			"u.conf:4: rotation: set twice in one group; keep one of the two"),
		REFUSAL("unknown escape", WIRED "control_socket = \"a\\q\";",
			"u.conf:2: control_socket: unknown escape in a string; use \\\\, \\\", "
			"\\n, \\r, \\t, \\f or \\x01 to \\xff"),
		REFUSAL("escaped NUL", WIRED "control_socket = \"a\\x00b\";",
			"u.conf:2: control_socket: unknown escape in a string; use \\\\, \\\", "
			"\\n, \\r, \\t, \\f or \\x01 to \\xff"),
		REFUSAL("Latin-1 string", WIRED "control_socket = \"\351\";",
			"u.conf:2: control_socket: the string has a control character or is not "
			"UTF-8; save the file as UTF-8, or write the byte as \\xNN"),
		REFUSAL("stray byte", WIRED "rotation = 90\302\260;",
			"u.conf:2: rotation: stray byte 0xC2; outside strings and comments, use "
			"plain ASCII"),
		REFUSAL("lines are counted through CR, CRLF and comments",
			WIRED "\r\n\r/*\n*/ # x\r\nscroll = no;",
			"u.conf:6: scroll: no is not a value; write false"),
		REFUSAL("deep nesting", WIRED "a = (((((((((((((((((",
			"u.conf:2: a: nested too deeply; at most 16 levels"),
		REFUSAL("include with no file", WIRED "@include pins",
			"u.conf:2: @include: needs a file; write its path in double quotes, with "
			"no backslash"),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
