/* panelctl view, on a terminal of the test's own that understands what xterm would. */
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <unistd.h>
#include <utmp.h>

#include "base/text.h"
#include "base/words.h"
#include "tests/support/running.h"

enum { COLUMNS_MAX = 256, LINES_MAX = 192, POLL_MS = 20, POLLS_MAX = 1500, BLANK = -1 };
enum { RED = 0xff0000, BLUE = 0x0000ff, WHITE = 0xffffff };

static struct running running;
static struct {
	pid_t pid;
	int master, slave;
	struct termios original;
	int column, line, foreground, background, cells_written;
	int pixels[2 * LINES_MAX][COLUMNS_MAX];
	bool modes[2048];
	char sequence[64], text[4096];
} tty;

static void obey(const char *sequence, char final)
{
	bool is_mode = sequence[2] == '?';
	char *at = (char *)sequence + 2 + is_mode;
	int n[5];

	for (int i = 0; i < 5; i++)
		n[i] = (int)strtol(at + (*at == ';'), &at, 10);
	if (is_mode)
		tty.modes[n[0]] = final == 'h';
	else if (final == 'A' || final == 'B')
		tty.line += final == 'A' ? -n[0] : n[0];
	else if (final == 'G')
		tty.column = n[0] - 1;
	else if (final == 'H')
		tty.line = tty.column = 0;
	else if (final == 'J')
		memset(tty.pixels, BLANK, sizeof(tty.pixels));
	else if (final == 'K')
		tty.text[0] = '\0';
	else if (final == 'm' && n[0])
		*(n[0] == 38 ? &tty.foreground : &tty.background) =
			n[1] == 5 ? n[2] : n[2] << 16 | n[3] << 8 | n[4];
	else if (final == 'm')
		tty.background = BLANK;
	else
		require(false, "an unknown sequence: %s", sequence + 1);
}

static void receive(unsigned char byte)
{
	if (byte == '\033' || tty.sequence[0]) {
		text_append(tty.sequence, sizeof(tty.sequence), "%c", byte);
		if (byte >= '@' && byte != '[') {
			obey(tty.sequence, (char)byte);
			tty.sequence[0] = '\0';
		}
	} else if (byte == '\r') {
		tty.column = 0;
	} else if (byte == '\n') {
		tty.line++;
	} else if (tty.background == BLANK) {
		text_append(tty.text, sizeof(tty.text), "%c", byte);
	} else if (byte == ' ' || byte == 0xe2) { /* a half block's first byte */
		tty.pixels[2 * tty.line][tty.column] =
			byte == ' ' ? tty.background : tty.foreground;
		tty.pixels[2 * tty.line + 1][tty.column++] = tty.background;
		tty.cells_written++;
	}
}

static void pump(void)
{
	unsigned char bytes[4096];
	ssize_t count = poll(&(struct pollfd){ tty.master, POLLIN, 0 }, 1, POLL_MS) > 0
				? read(tty.master, bytes, sizeof(bytes))
				: 0;

	for (ssize_t i = 0; i < count; i++)
		receive(bytes[i]);
}

#define AWAIT(condition)                                                                           \
	for (int polls = 0; !(condition); polls++, pump())                                         \
	require(polls < POLLS_MAX, "never " #condition "; the caption is: %s", tty.text)

static void resize(int columns, int lines)
{
	struct winsize size = { .ws_row = (unsigned short)lines,
				.ws_col = (unsigned short)columns };

	assert_int_equal(ioctl(tty.master, TIOCSWINSZ, &size), 0);
}

static void type(const char *keys)
{
	assert_int_equal(write(tty.master, keys, strlen(keys)), strlen(keys));
}

static void start_view(int columns, int lines, const char *flag)
{
	const char *build = getenv("PANELD_BUILD");

	memset(&tty, 0, sizeof(tty));
	tty.background = BLANK;
	tty.modes[7] = tty.modes[25] = true;
	assert_int_equal(openpty(&tty.master, &tty.slave, NULL, NULL, NULL), 0);
	tcgetattr(tty.slave, &tty.original);
	resize(columns, lines);
	tty.pid = fork();
	if (!tty.pid) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		close(tty.master);
		login_tty(tty.slave);

		struct path program = path_join(build ? build : "build", "panelctl");

		setenv("TERM", "xterm", true);
		execl(program.text, "panelctl", "--config", running.config.text, "view", flag,
		      NULL);
		_exit(127);
	}
	AWAIT(strstr(tty.text, "  on"));
}

static void expect_end(int status)
{
	struct termios now;

	AWAIT(!tty.modes[1049]);
	assert_int_equal(child_stop(tty.pid, 0), status);
	assert_true(tty.modes[7] && tty.modes[25] && !tty.modes[1002] && !tty.modes[1006]);
	assert_int_equal(tcgetattr(tty.master, &now), 0);
	assert_int_equal(now.c_lflag, tty.original.c_lflag);
	close(tty.master);
	close(tty.slave);
}

static void paint(struct rect area, uint32_t colour)
{
	canvas_fill(&running.screen.canvas, area, colour);
	screen_flush(&running.screen);
}

TEST(it_sends_what_changed_and_follows_the_terminal_and_the_daemon)
{
	running_start(&running, "");
	paint((struct rect){ 0, 0, 240, 320 }, BLUE);
	running_await_picture(&running);
	start_view(80, 41, NULL);
	assert_int_equal(tty.pixels[79][59], BLUE);
	assert_int_equal(tty.pixels[79][60], BLANK);
	assert_int_equal(tty.cells_written, 60 * 40);
	paint((struct rect){ 40, 80, 8, 4 }, RED);
	AWAIT(tty.pixels[20][10] == RED && tty.pixels[20][11] == RED);
	assert_int_equal(tty.pixels[21][10], BLUE);
	assert_in_range(tty.cells_written - 60 * 40, 2, 8); /* it may be seen half painted */

	resize(250, 190);
	AWAIT(tty.pixels[319][239] == BLUE);
	assert_int_equal(tty.pixels[83][47], RED);
	resize(1, 1);
	AWAIT(tty.pixels[0][1] == BLANK && tty.pixels[0][0] != BLANK);
	resize(120, 190);
	AWAIT(tty.pixels[159][119] == BLUE);
	running_ask(&running, "sleep");
	AWAIT(strstr(tty.text, "asleep") && tty.pixels[159][119] == 0);

	running_stop(&running, SIGTERM);
	AWAIT(strstr(tty.text, "cannot reach paneld"));
	running_start(&running, "rotation = 90;");
	paint((struct rect){ 0, 0, 240, 320 }, WHITE);
	AWAIT(strstr(tty.text, "320x240") && tty.pixels[44][60] == WHITE);
	type("q");
	expect_end(0);
	running_stop(&running, SIGTERM);
}

TEST(the_terminal_is_always_given_back)
{
	static const int signals[][2] = {
		{ SIGTERM, 0 }, { SIGHUP, 0 }, { SIGQUIT, 0 }, { SIGUSR1, 128 + SIGUSR1 }
	};

	running_start(&running, "");
	paint((struct rect){ 0, 0, 240, 320 }, RED);
	for (size_t i = 0; i < ARRAY_LENGTH(signals); i++) {
		start_view(80, 24, NULL);
		assert_true(tty.modes[1049] && tty.modes[1002] && !tty.modes[25]);
		kill(tty.pid, signals[i][0]);
		expect_end(signals[i][1]);
	}
	start_view(80, 24, "--256-colours");
	AWAIT(tty.pixels[0][0] == 196);
	type("\003");
	expect_end(0);
	expect_outcome(PANELCTL(running, "view"), 1, "needs a terminal");
	expect_outcome(PANELCTL(running, "view more"), 64, "usage");
	running_stop(&running, SIGTERM);
}

static bool has_event(const char *kind, int x, int y)
{
	static const int reach = 2;
	char *events = (char *)running_ask(&running, "sim-events");

	for (const char *line; (line = strsep(&events, "\n"));) {
		struct words words = words_of(line);
		int found;

		if (words_take(&words, kind) &&
		    words_take_int(&words, x - reach, x + reach, &found) &&
		    words_take_int(&words, y - reach, y + reach, &found))
			return true;
	}
	return false;
}

/* The picture's pixels are two to a column, and four to a line. */
TEST(the_mouse_is_the_finger_in_every_rotation_and_calibration)
{
	for (int i = 0; i < 8; i++) {
		bool is_turned = i % 2;
		char extra[128];

		if (i == 4)
			scratch_write_text("calibration", "paneld-calibration 1\nx 0.00002 -0.0003 "
							  "1.05\ny 0.0003 0.00001 -0.1\nend\n");
		text_format(extra, sizeof(extra), "rotation = %d; touch = { irq = 17; };",
			    i % 4 * 90);
		running_start(&running, extra);
		running_await_reply(&running, "status",
				    i < 4 ? "calibrated: false" : "calibrated: true");
		start_view(is_turned ? 160 : 120, 100, NULL);
		/* Beside the picture, the wheel and the right button; then a press in two parts. */
		type("\033[<0;5;90M\033[<32;50;20M\033[<0;50;20m\033[<64;9;9M\033[<2;9;9M\033["
		     "A\033[<0;6");
		pump();
		assert_string_equal(running_ask(&running, "sim-events"), "");
		type("1;11M");
		/* Turned, the source is 180 wide, between bars of 70. */
		AWAIT(has_event("down", is_turned ? 68 : 121, is_turned ? 56 : 42));
		type("\033[<32;101;51M");
		AWAIT(has_event("down", is_turned ? 175 : 201, is_turned ? 269 : 202));
		type(i % 4 ? "\033[<0;101;51m" : "q");
		AWAIT(has_event("up", is_turned ? 175 : 201, is_turned ? 269 : 202));
		kill(tty.pid, SIGTERM);
		expect_end(0);
		running_stop(&running, SIGTERM);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_sends_what_changed_and_follows_the_terminal_and_the_daemon),
		cmocka_unit_test(the_terminal_is_always_given_back),
		cmocka_unit_test(the_mouse_is_the_finger_in_every_rotation_and_calibration),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
