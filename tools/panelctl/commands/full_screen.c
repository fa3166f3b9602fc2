#include "tools/panelctl/commands/full_screen.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <termios.h>
#include <unistd.h>

#include "base/text.h"

/* xterm's modes: the other screen, the cursor, wrapping, and drags reported in decimal. */
#define TAKE "\033[?1049h\033[?25l\033[?7l"
#define TAKE_MOUSE "\033[?1002h\033[?1006h"
#define GIVE_BACK "\033[0m\033[?1006l\033[?1002l\033[?7h\033[?25h\033[?1049l"

enum { CONTROL_L = 12, ESCAPE = 27, MODIFIER_BITS = 4 | 8 | 16, MOTION_BIT = 32 };

static struct termios original;
static bool uses_mouse;
static int signal_fd = -1;
static volatile sig_atomic_t must_quit;
/* An escape sequence may arrive in parts. */
static char sequence[32];

static void take(void)
{
	struct termios keys = original;

	keys.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
	keys.c_cc[VMIN] = 1;
	keys.c_cc[VTIME] = 0;
	tcsetattr(STDIN_FILENO, TCSANOW, &keys);
	fputs(uses_mouse ? TAKE TAKE_MOUSE : TAKE, stdout);
	fflush(stdout);
}

/* Safe in a signal handler. Unread mouse reports are dropped, or the shell would get them. */
static void give_back(void)
{
	while (write(STDOUT_FILENO, GIVE_BACK, strlen(GIVE_BACK)) < 0 && errno == EINTR)
		continue;
	while (tcsetattr(STDIN_FILENO, TCSAFLUSH, &original) < 0 && errno == EINTR)
		continue;
}

static void on_request_to_end(int number)
{
	(void)number;
	must_quit = true;
}

static void on_fatal_signal(int number)
{
	give_back();
	raise(number);
}

static void catch_signals(void)
{
	static const int requests[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT };
	static const int fatal[] = { SIGABRT, SIGSEGV, SIGBUS,	SIGFPE,	 SIGILL,
				     SIGPIPE, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU };
	const struct sigaction ending = { .sa_handler = on_request_to_end };
	const struct sigaction dying = { .sa_handler = on_fatal_signal,
					 .sa_flags = (int)SA_RESETHAND };

	for (size_t i = 0; i < ARRAY_LENGTH(requests); i++)
		sigaction(requests[i], &ending, NULL);
	for (size_t i = 0; i < ARRAY_LENGTH(fatal); i++)
		sigaction(fatal[i], &dying, NULL);
}

bool full_screen_enter(bool wants_mouse, struct error *error)
{
	sigset_t awaited;

	sigemptyset(&awaited);
	sigaddset(&awaited, SIGWINCH);
	sigaddset(&awaited, SIGTSTP);
	sigaddset(&awaited, SIGCONT);
	if (tcgetattr(STDIN_FILENO, &original) == 0)
		signal_fd = signalfd(-1, &awaited, SFD_CLOEXEC);
	if (signal_fd < 0)
		return FAIL(error, errno, "cannot take over the terminal: %s", strerror(errno));
	sigprocmask(SIG_BLOCK, &awaited, NULL);
	catch_signals();
	uses_mouse = wants_mouse;
	setvbuf(stdout, NULL, _IOFBF, 0);
	take();
	return true;
}

void full_screen_leave(void)
{
	fflush(stdout);
	clearerr(stdout); /* a signal may have cut a picture short */
	give_back();
	close(signal_fd);
}

static void suspend(void)
{
	sigset_t stop;

	sigemptyset(&stop);
	sigaddset(&stop, SIGTSTP);
	give_back();
	raise(SIGTSTP);
	sigprocmask(SIG_UNBLOCK, &stop, NULL);
	sigprocmask(SIG_BLOCK, &stop, NULL);
}

static struct screen_event read_signal(void)
{
	struct signalfd_siginfo signal = { 0 };

	if (read(signal_fd, &signal, sizeof(signal)) > 0 && signal.ssi_signo == SIGTSTP)
		suspend();
	if (signal.ssi_signo != SIGWINCH)
		take();
	return (struct screen_event){ .type = SCREEN_SPOILT };
}

/* "BUTTON;COLUMN;LINE", then 'M', or 'm' for a release. */
static struct screen_event parse_mouse(char *text)
{
	long numbers[3];

	for (int i = 0; i < 3; i++) {
		numbers[i] = strtol(text + (*text == ';'), &text, 10);
		if (numbers[i] < 0 || numbers[i] > UINT16_MAX)
			return (struct screen_event){ .type = SCREEN_NOTHING };
	}
	if (numbers[0] & ~(MODIFIER_BITS | MOTION_BIT))
		return (struct screen_event){ .type = SCREEN_NOTHING };

	enum screen_event_type held = numbers[0] & MOTION_BIT ? SCREEN_DRAG : SCREEN_PRESS;

	return (struct screen_event){ *text == 'M' ? held : SCREEN_RELEASE, (int)numbers[1] - 1,
				      (int)numbers[2] - 1 };
}

static struct screen_event parse_byte(char byte)
{
	struct screen_event event = { .type = SCREEN_NOTHING };
	size_t length = strlen(sequence);

	if (byte == ESCAPE) {
		text_copy(sequence, sizeof(sequence), "\033");
	} else if (length > 1 || (length == 1 && byte == '[')) {
		bool fits = text_append(sequence, sizeof(sequence), "%c", byte);

		if (fits && (length == 1 || byte < '@'))
			return event;
		if (fits && sequence[2] == '<')
			event = parse_mouse(sequence + 3);
		sequence[0] = '\0';
	} else {
		sequence[0] = '\0';
		if (byte == 'q' || byte == CONTROL_L)
			event.type = byte == 'q' ? SCREEN_QUIT : SCREEN_SPOILT;
	}
	return event;
}

struct screen_event full_screen_await(int timeout_ms)
{
	struct pollfd watched[] = { { signal_fd, POLLIN, 0 }, { STDIN_FILENO, POLLIN, 0 } };
	struct screen_event event = { .type = SCREEN_NOTHING };
	char byte;

	while (!event.type && !must_quit && poll(watched, 2, timeout_ms) > 0) {
		if (watched[0].revents)
			event = read_signal();
		else if (read(STDIN_FILENO, &byte, 1) == 1)
			event = parse_byte(byte);
		else
			must_quit = true; /* the terminal has gone */
		timeout_ms = 0;
	}
	return must_quit ? (struct screen_event){ .type = SCREEN_QUIT } : event;
}
