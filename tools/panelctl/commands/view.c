/* panelctl view: the panel in the terminal. On a simulated one the mouse is the finger. */
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"
#include "tools/common/client.h"
#include "tools/common/terminal_picture.h"
#include "tools/panelctl/commands.h"
#include "tools/panelctl/commands/full_screen.h"

enum { POLL_PERIOD_MS = 100, CAPTION_LINES = 1 };
/* A click is over sooner than the touch filter would believe it, and a double click's gap too. */
enum { FINGER_REST_MS = 100, FINGER_LIFT_MS = 50 };

struct view {
	struct path socket;
	struct terminal_picture picture;
	int width, height; /* of the panel's turned picture */
	char status[8192];
	char shown[128]; /* what the status said when the picture was fetched */
	char caption[512];
	bool has_finger, is_pressing;
	int64_t moved_ms;
};

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static void clear(struct view *view)
{
	fputs("\033[0m\033[H\033[2J", stdout);
	terminal_picture_forget(&view->picture);
	view->shown[0] = view->caption[0] = '\0';
}

static void set_caption(struct view *view, char *text)
{
	text_make_printable(text);
	if (strcmp(text, view->caption) != 0)
		printf("\r\033[K%.*s", terminal_measure().columns, text);
	text_copy(view->caption, sizeof(view->caption), text);
	fflush(stdout);
}

/* `field` is as "\nname: ". */
static void append_field(char *text, size_t size, const char *status, const char *field)
{
	const char *value = strstr(status, field);

	if (value) {
		value += strlen(field);
		text_append(text, size, "  %.*s", (int)strcspn(value, "\n"), value);
	}
}

static bool ask_status(struct view *view, struct error *error)
{
	if (!client_ask_text(view->socket.text, "status", view->status, sizeof(view->status),
			     error))
		return false;
	view->has_finger =
		strstr(view->status, "\nsimulated: true") && strstr(view->status, "\ntouch: true");
	return strstr(view->status, "\nproblem:") || client_fail_as_cut_short(error);
}

/* A picture costs a small board far more than a status, so it is fetched only after a change. */
static bool update_picture(struct view *view, struct error *error)
{
	bool is_dark = text_starts_with(view->status, "state: asleep");
	char now[sizeof(view->shown)];
	struct image image;

	text_format(now, sizeof(now), "%d %.0f %.0f %.0f", is_dark,
		    client_field(view->status, "frames"), client_field(view->status, "bytes_sent"),
		    client_field(view->status, "rotation"));
	if (strcmp(now, view->shown) == 0)
		return true;
	if (!image_ask(&image, view->socket.text, "screenshot", error))
		return false;
	if (image.width != view->width || image.height != view->height)
		clear(view);
	view->width = image.width;
	view->height = image.height;
	if (is_dark)
		memset(image.rgb, 0, (size_t)(image.width * image.height) * 3);

	int lines = view->picture.size.lines;
	bool is_shown = terminal_picture_show(&view->picture, &image, CAPTION_LINES, error);

	free(image.rgb);
	if (is_shown)
		text_copy(view->shown, sizeof(view->shown), now);
	if (lines != view->picture.size.lines)
		view->caption[0] = '\0';
	return is_shown;
}

/* A daemon that has gone may be restarting, so that is only said. */
static void refresh_view(struct view *view)
{
	char caption[sizeof(view->caption)] = "q quits";
	struct error error;

	if (ask_status(view, &error) && update_picture(view, &error)) {
		text_append(caption, sizeof(caption), "%s  %dx%d",
			    view->has_finger ? ", a click touches" : "", view->width, view->height);
		append_field(caption, sizeof(caption), view->status, "state: ");
		append_field(caption, sizeof(caption), view->status, "\nproblem: ");
	} else {
		if (view->shown[0])
			clear(view);
		text_append(caption, sizeof(caption), "  %s", error.text);
	}
	set_caption(view, caption);
}

static void lift_finger(struct view *view)
{
	int64_t rest_ms = view->moved_ms + FINGER_REST_MS - now_ms();
	struct error ignored;

	if (!view->is_pressing)
		return;
	if (rest_ms > 0)
		usleep((useconds_t)rest_ms * 1000);
	client_ask_text(view->socket.text, "sim-release", NULL, 0, &ignored);
	view->is_pressing = false;
	usleep(FINGER_LIFT_MS * 1000);
}

static int pixel_of(int cell, int cells, int pixels)
{
	return (2 * clamp_int(cell, 0, cells - 1) + 1) * pixels / (2 * cells);
}

/* A press beside the picture is none, but a drag that leaves it stays on its edge. */
static void put_finger(struct view *view, struct screen_event event)
{
	struct terminal_size size = view->picture.size;
	bool is_inside = event.column < size.columns && event.line < size.lines;
	struct error ignored;
	char request[64];

	if (event.type == SCREEN_PRESS)
		lift_finger(view);
	if (!view->has_finger || !size.lines ||
	    !(event.type == SCREEN_PRESS ? is_inside : view->is_pressing))
		return;
	text_format(request, sizeof(request), "sim-touch %d %d",
		    pixel_of(event.column, size.columns, view->width),
		    pixel_of(event.line, size.lines, view->height));
	client_ask_text(view->socket.text, request, NULL, 0, &ignored);
	view->is_pressing = true;
	if (event.type == SCREEN_PRESS)
		usleep(FINGER_REST_MS * 1000);
	else
		view->moved_ms = now_ms();
}

static void follow(struct view *view)
{
	int64_t next_poll_ms = 0;

	for (;;) {
		if (now_ms() >= next_poll_ms) {
			refresh_view(view);
			next_poll_ms = now_ms() + POLL_PERIOD_MS;
		}

		struct screen_event event =
			full_screen_await(max_int((int)(next_poll_ms - now_ms()), 0));

		if (event.type == SCREEN_PRESS || event.type == SCREEN_DRAG)
			put_finger(view, event);
		else if (event.type != SCREEN_NOTHING)
			lift_finger(view);
		if (event.type == SCREEN_SPOILT)
			clear(view);
		if (event.type == SCREEN_QUIT)
			return;
	}
}

int run_view(struct invocation *invocation)
{
	struct view view = { 0 };

	TAKE_OPTIONS(invocation, { "256-colours", .flag = &view.picture.has_256_colours });
	if (invocation->count)
		return fail_usage(invocation, "[--256-colours]");
	if (!find_socket(invocation, &view.socket))
		return EX_CONFIG;
	if (!terminal_is_present() || !isatty(STDIN_FILENO)) {
		error_format(&invocation->error, 0,
			     "view needs a terminal: use ssh -t, or panelctl screenshot FILE.png");
		return EXIT_FAILURE;
	}
	if (!ask_status(&view, &invocation->error) ||
	    !full_screen_enter(strstr(view.status, "\nsimulated: true"), &invocation->error))
		return EXIT_FAILURE;
	follow(&view);
	full_screen_leave();
	terminal_picture_forget(&view.picture);
	return EXIT_SUCCESS;
}
