/* A setting that is unknown, or wrong by itself. */
#include "tests/config/loading.h"

#define TIMES_4(text) text text text text
#define TIMES_256(text) TIMES_4(TIMES_4(TIMES_4(TIMES_4(text))))

int main(void)
{
	const struct CMUnitTest tests[] = {
		REFUSAL("mistyped key", WIRED "bus = { sped_hz = 1; };",
			"u.conf:2: bus.sped_hz: unknown setting; did you mean bus.speed_hz?"),
		REFUSAL("key with no unit", WIRED "power = { idle = 1; };",
			"u.conf:2: power.idle: unknown setting; did you mean power.idle_s?"),
		REFUSAL("key in capitals", WIRED "Rotation = 90;",
			"u.conf:2: Rotation: unknown setting; did you mean rotation?"),
		REFUSAL("key outside its group", WIRED "speed_hz = 1;",
			"u.conf:2: speed_hz: unknown setting; did you mean bus.speed_hz or "
			"touch.speed_hz?"),
		REFUSAL("top-level key in a group", WIRED "panel = { rotation = 90; };",
			"u.conf:2: panel.rotation: unknown setting; did you mean rotation, at the "
			"top level?"),
		REFUSAL("key like no other", WIRED "power = { zzzzzz = 1; };",
			"u.conf:2: power.zzzzzz: unknown setting; power has idle_s, dim_s, "
			"dim_percent, black_s, picture_is_activity, wake_on_keys, follow_blanking, "
			"refresh_s, read_back"),
		REFUSAL("mistyped module key", "\nmodul = \"x\";",
			"u.conf:2: modul: unknown setting; did you mean module?"),
		REFUSAL("no module", "",
			"u.conf:1: module: not set; name the display, like module = "
			"\"pv02419y0140u\";"),
		REFUSAL("module that is not text", "module = 9341;",
			"u.conf:1: module: 9341 is not allowed; use text in double quotes"),
		REFUSAL("base outside a module", WIRED "base = \"x\";",
			"u.conf:2: base: only a module file has a base; use module"),
		REFUSAL("rotation", WIRED "rotation = 45;",
			"u.conf:2: rotation: 45 is not allowed; use 0, 90, 180 or 270"),
		REFUSAL("out of range", WIRED "max_fps = 241;",
			"u.conf:2: max_fps: 241 is not allowed; use a whole number from 1 to 240"),
		REFUSAL("fraction", WIRED "max_fps = 1.5;",
			"u.conf:2: max_fps: 1.5 is not allowed; use a whole number from 1 to 240"),
		REFUSAL("infinity", WIRED "rotation = 1e999;",
			"u.conf:2: rotation: inf is not allowed; use 0, 90, 180 or 270"),
		REFUSAL("quoted number", WIRED "max_fps = \"30\";",
			"u.conf:2: max_fps: \"30\" is not allowed; use a whole number from 1 to "
			"240, without quotes"),
		REFUSAL("clock in MHz", WIRED "bus = { speed_hz = 32; };",
			"u.conf:2: bus.speed_hz: 32 is not allowed; use a whole number from 10000 "
			"to 200000000"),
		REFUSAL("touch clock", WIRED "touch = { speed_hz = 3e6; };",
			"u.conf:2: touch.speed_hz: 3000000 is not allowed; use a whole number from "
			"10000 to 2500000"),
		REFUSAL("message size", WIRED "bus = { max_message_bytes = 17; };",
			"u.conf:2: bus.max_message_bytes: 17 is not allowed; use 0 or a whole "
			"number from 18 to 65532"),
		REFUSAL("negative cost", WIRED "bus = { message_cost_us = -2.5; };",
			"u.conf:2: bus.message_cost_us: -2.5 is not allowed; use a number from 0 "
			"to 100000"),
		REFUSAL("source too wide", WIRED "source = { width = 8193; };",
			"u.conf:2: source.width: 8193 is not allowed; use a whole number from 1 to "
			"8192"),
		REFUSAL("memory too large", WIRED "panel = { memory_height = 513; };",
			"u.conf:2: panel.memory_height: 513 is not allowed; use a whole number "
			"from 1 to 512"),
		REFUSAL("number for a boolean", WIRED "simulate = 1;",
			"u.conf:2: simulate: 1 is not allowed; use true or false"),
		REFUSAL("unknown choice", WIRED "source = { fit = \"fill\"; };",
			"u.conf:2: source.fit: \"fill\" is not allowed; use \"contain\", "
			"\"cover\", \"stretch\" or \"none\""),
		REFUSAL("control characters stay out of the message",
			WIRED "source = { fit = \"\\n\"; };",
			"u.conf:2: source.fit: \"?\" is not allowed; use \"contain\", \"cover\", "
			"\"stretch\" or \"none\""),
		REFUSAL("empty device", WIRED "bus = { device = \"\"; };",
			"u.conf:2: bus.device: \"\" is not allowed; use text that is not empty"),
		REFUSAL("long string",
			ILI9341
			"gpio = { chip = "
			"\"cccccccccccccccccccccccccccccccccccccccccccccccccccccccccccccccc\"; };",
			"u.conf:2: gpio.chip: the text has 64 bytes; at most 63 fit"),
		REFUSAL("value for a group", WIRED "bus = \"spi4\";",
			"u.conf:2: bus: \"spi4\" is not allowed; use a group in { }"),
		REFUSAL("value for an optional group", WIRED "touch = true;",
			"u.conf:2: touch: true is not allowed; use a group in { }, or false"),
		REFUSAL("range of three", WIRED "touch = { x_range = [ 1, 2, 3 ]; };",
			"u.conf:2: touch.x_range: a list of 3 is not allowed; use two numbers, "
			"like [ 200, 3900 ]"),
		REFUSAL("narrow range", WIRED "touch = { y_range = [ 455, 200 ]; };",
			"u.conf:2: touch.y_range: 455 and 200 are too close; the ends must differ "
			"by 256 or more"),
		REFUSAL("pixel bits", WIRED "interfaces = { spi4 = { pixel_bits = 17; }; };",
			"u.conf:2: interfaces.spi4.pixel_bits: 17 is not allowed; use 16 or 18"),
		REFUSAL("no widths", WIRED "interfaces = { i8080 = { widths = []; }; };",
			"u.conf:2: interfaces.i8080.widths: a list of 0 is not allowed; use a list "
			"of widths, like [ 8, 16 ]"),
		REFUSAL("odd width", WIRED "interfaces = { i8080 = { widths = [ 8,\n12 ]; }; };",
			"u.conf:3: interfaces.i8080.widths: 12 is not allowed; use 8, 9, 16 or 18"),
		REFUSAL("negative line", ILI9341 "gpio = { dc = -1; };",
			"u.conf:2: gpio.dc: -1 is not allowed; use a whole number from 0 to 65535"),
		REFUSAL("quoted offset", ILI9341 "gpio = { dc = \"25\"; };",
			"u.conf:2: gpio.dc: \"25\" is not allowed; use an offset like 25 or a name "
			"like \"GPIO25\""),
		REFUSAL("line group with no line", ILI9341 "gpio = { dc = { chip = \"a\"; }; };",
			"u.conf:2: gpio.dc: the group names no line; add line = an offset or a "
			"name"),
		REFUSAL("mistyped line key", ILI9341 "gpio = { dc = { activelow = true; }; };",
			"u.conf:2: gpio.dc.activelow: unknown setting; did you mean "
			"gpio.dc.active_low?"),
		REFUSAL("unknown line key", ILI9341 "gpio = { dc = { offset = 1; }; };",
			"u.conf:2: gpio.dc.offset: unknown setting; a line has chip, line, "
			"active_low"),
		REFUSAL("too many data lines",
			ILI9341
			"gpio = { data = [ 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18 ]; };",
			"u.conf:2: gpio.data: a list of 19 is not allowed; use a list of 8, 9, 16 "
			"or 18 lines, lowest bit first"),
		REFUSAL("gap in the data lines", ILI9341 "gpio = { data = [ 1, false ]; };",
			"u.conf:2: gpio.data: false is not allowed; use a line for every bit"),
		REFUSAL("init that is no list", WIRED "panel = { init = 5; };",
			"u.conf:2: panel.init: 5 is not allowed; use a list of commands and waits "
			"in ( )"),
		REFUSAL("text in init", WIRED "panel = { init = (\n\"B0 00\"\n ); };",
			"u.conf:3: panel.init: \"B0 00\" is not allowed; use a command like [ "
			"0xC0, 0x23 ] or { wait_ms = 120; }"),
		REFUSAL("byte too large", WIRED "panel = { init = (\n[ 0xB0, 0x100 ] ); };",
			"u.conf:3: panel.init: 256 is not allowed; use a whole number from 0 to "
			"255"),
		REFUSAL("too many parameters",
			WIRED "panel = { init = (\n[ 0xB0" TIMES_256(",1") " ] ); };",
			"u.conf:3: panel.init: a command has 256 parameters; at most 255"),
		REFUSAL("too many commands",
			WIRED "panel = { init = (\n" TIMES_256("[0],") "\n[0] ); };",
			"u.conf:4: panel.init: too many commands; at most 256"),
		REFUSAL("MADCTL in init", WIRED "panel = { init = (\n[ 0x36, 0x48 ] ); };",
			"u.conf:3: panel.init: paneld sends command 0x36 itself; leave it out: set "
			"rotation, panel.bgr, panel.mirror_x and panel.mirror_y"),
		REFUSAL("inversion in init", WIRED "panel = { init = (\n[ 0x21 ] ); };",
			"u.conf:3: panel.init: paneld sends command 0x21 itself; leave it out: set "
			"panel.invert = true"),
		REFUSAL("wait first", WIRED "panel = { init = (\n{ wait_ms = 1; } ); };",
			"u.conf:3: panel.init: a wait cannot come first; put it after its command"),
		REFUSAL("mistyped wait", WIRED "panel = { init = (\n[ 0x11 ], { delay = 1; } ); };",
			"u.conf:3: panel.init: a group here holds one wait; write { wait_ms = 120; "
			"}"),
		REFUSAL("long waits",
			WIRED "panel = { init = (\n[ 0x11 ], { wait_ms = 5000; },\n[ 0xB0 ], { "
			      "wait_ms = 1; } ); };",
			"u.conf:4: panel.init: the waits add up to 5001 ms; at most 5000"),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
