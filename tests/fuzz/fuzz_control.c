/*
 * The control protocol, from the socket to the simulated panel. Each line of an input is what a
 * new client sends, and clients stay connected. After an empty line they all hang up.
 */
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/text.h"
#include "daemon/commands.h"
#include "tests/fuzz/target.h"
#include "tests/support/finger.h"

/* More than the server keeps. */
enum { CLIENTS_MAX = 40 };

const char target_seeds[] = "tests/fuzz/seeds/control";

struct clients {
	int count;
	int fds[CLIENTS_MAX];
};

/* Its board and engine are those of the daemon's session. */
static struct machine *machine;

static void follow_session(struct daemon *daemon)
{
	machine->sim = daemon->session->sim;
	machine->os = sim_os(machine->sim);
	machine->engine = daemon->session->engine;
	engine_set_listener(machine->engine, server_listener(daemon->server));
	machine->next_ns = 0;
}

/* The daemon's own would put the simulator on the real clock, and take half a second. */
bool daemon_begin_reload(struct daemon *daemon, struct error *error)
{
	server_dismiss_followers(daemon->server, "error reloading");
	require(session_replace(&daemon->session, &machine->config, NULL, error), "%s",
		error->text);
	follow_session(daemon);
	return true;
}

static void step_soon(void *daemon)
{
	(void)daemon;
	machine->next_ns = 0;
}

static bool on_request(void *daemon, const struct request *request, struct reply *reply,
		       struct error *error)
{
	step_soon(daemon);
	return commands_run(daemon, request, reply, error);
}

static void serve(struct daemon *daemon)
{
	for (int rounds = 0;; rounds++) {
		struct pollfd polls[SERVER_POLLS_MAX];
		int count = server_list_polls(daemon->server, polls);

		if (poll(polls, (nfds_t)count, 0) <= 0)
			break;
		require(rounds < 1000, "the server spins");
		server_serve(daemon->server, polls, count);
	}
	server_answer_deferred(daemon->server, NULL);
}

static void start(struct daemon *daemon)
{
	struct error error;

	if (!machine) {
		uint64_t seed = 1;

		machine = machine_configure(ILI9341 USUAL_PINS USUAL_TOUCH
					    "simulate = true; panel = { width = 24; height = 32; "
					    "init = (); };");
		draw_noise(&machine->screen.canvas, (struct rect){ 0, 0, 24, 32 }, &seed);
		screen_flush(&machine->screen);
	}
	remove(machine->config.calibration_file);
	test_log_init(&machine->log);
	daemon->session = session_open(&machine->config, NULL, &machine->log.log, false, &error);
	require(daemon->session, "%s", error.text);
	daemon->server =
		server_open(scratch_path("control"), on_request, step_soon, daemon, &error);
	require(daemon->server, "%s", error.text);
	follow_session(daemon);
	machine_settle(machine);
}

static void expect_answer(int fd)
{
	char reply[2048] = "";

	require(recv(fd, reply, sizeof(reply) - 1, MSG_DONTWAIT) > 0, "no answer");
	require(text_starts_with(reply, "ok\n") || (text_starts_with(reply, "error ") &&
						    strcspn(reply, "\n") + 1 == strlen(reply)),
		"neither ok nor one line of error: %s", reply);
}

static void ask(struct daemon *daemon, struct clients *clients, const void *bytes, size_t size)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

	require(fd >= 0, "cannot make a socket");
	clients->fds[clients->count++] = fd;
	text_copy(address.sun_path, sizeof(address.sun_path), scratch_path("control"));
	assert_int_equal(connect(fd, (struct sockaddr *)&address, sizeof(address)), 0);
	assert_int_equal(send(fd, bytes, size, MSG_NOSIGNAL), size);
	serve(daemon);
	if (size >= REQUEST_BYTES_MAX || memchr(bytes, '\n', size))
		expect_answer(fd);
	machine_run_ms(machine, 100);
	serve(daemon);
	require(machine_report(machine).faults == 0, "%s", machine_report(machine).first_fault);
}

static void hang_up(struct daemon *daemon, struct clients *clients)
{
	while (clients->count)
		close(clients->fds[--clients->count]);
	serve(daemon);
	machine_run_ms(machine, 10);
}

/* Whatever was asked, these bring the picture back. */
static void expect_picture(struct daemon *daemon, struct clients *clients)
{
	static const char *const requests[] = { "pattern 0\n", "brightness 100\n", "wake\n" };

	hang_up(daemon, clients);
	for (size_t i = 0; i < ARRAY_LENGTH(requests); i++)
		ask(daemon, clients, requests[i], strlen(requests[i]));
	hang_up(daemon, clients);
	machine_show(machine);
	assert_true(machine_report(machine).backlight_on);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	struct daemon daemon = { 0 };
	struct clients clients = { 0 };

	start(&daemon);
	for (int lines = 0; size && lines < CLIENTS_MAX; lines++) {
		const uint8_t *end = memchr(bytes, '\n', size);
		size_t length = end ? (size_t)(end + 1 - bytes) : size;

		ask(&daemon, &clients, bytes, length);
		if (end == bytes)
			hang_up(&daemon, &clients);
		bytes += length;
		size -= length;
	}
	expect_picture(&daemon, &clients);
	server_close(daemon.server);
	session_close(daemon.session);
	return 0;
}
