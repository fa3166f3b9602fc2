#include "daemon/daemon.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "base/text.h"
#include "config/places.h"
#include "control/status.h"
#include "daemon/commands.h"
#include "daemon/server.h"
#include "os/admin.h"
#include "os/linux/linux.h"
#include "source/sigbus.h"

#define LISTEN_RETRY_NS NS_PER_S

/* Ready means lit, or as far as it can get: a missing panel must not hold up the boot. */
static void notify_systemd(struct daemon *daemon)
{
	struct engine_status status = engine_status(daemon->session->engine);
	const char *state = status_state_name(status.state), *problem = status.problem;
	struct error *announced = &daemon->announced_problem;

	if (!daemon->announced_ready && status.has_started)
		daemon->announced_ready = sd_notify(false, "READY=1") >= 0;
	if (state == daemon->announced_state && strcmp(problem, announced->text) == 0)
		return;
	if (sd_notifyf(false, "STATUS=%s%s%s", state, problem[0] ? ": " : "", problem) < 0)
		return;
	daemon->announced_state = state;
	text_copy(announced->text, sizeof(announced->text), problem);
}

static void step_soon(void *daemon)
{
	((struct daemon *)daemon)->step_ns = 0;
}

static bool is_order(enum command command)
{
	return command == COMMAND_SLEEP || command == COMMAND_WAKE || command == COMMAND_PATTERN ||
	       command == COMMAND_BRIGHTNESS;
}

static bool on_request(void *context, const struct request *request, struct reply *reply,
		       struct error *error)
{
	struct daemon *daemon = context;
	bool must_be_kept = daemon->is_reloading && is_order(request->command);

	step_soon(daemon); /* the request may give the engine something to do */
	if (must_be_kept && daemon->order_count == RELOAD_ORDERS_MAX)
		return FAIL(error, EAGAIN, "paneld is reloading; try again");
	if (!commands_run(daemon, request, reply, error))
		return false;
	if (must_be_kept)
		daemon->orders[daemon->order_count++] = *request;
	return true;
}

static void repeat_orders(struct daemon *daemon)
{
	struct error error;

	for (int i = 0; daemon->session && i < daemon->order_count; i++)
		if (!commands_run(daemon, &daemon->orders[i], &(struct reply){ 0 }, &error))
			log_line(daemon->log, LEVEL_WARNING, "%s", error.text);
	daemon->order_count = 0;
}

/* The picture does not wait for the control socket. Returns the time of the next try. */
static uint64_t keep_listening(struct daemon *daemon)
{
	if (daemon->server)
		return NEVER_NS;

	uint64_t now_ns = os_now_ns(&daemon->os);

	if (now_ns < daemon->listen_ns)
		return daemon->listen_ns;

	struct path path = place_of_control_socket(&daemon->session->config, true);
	struct error error;

	daemon->server =
		server_open(daemon->loop, path.text, on_request, step_soon, daemon, &error);
	engine_set_listener(daemon->session->engine, server_listener(daemon->server));
	daemon->listen_ns = now_ns + LISTEN_RETRY_NS;
	if (!daemon->server)
		error_log_report(&daemon->listen_error_log, daemon->log, &error);
	else if (error_log_clear(&daemon->listen_error_log))
		log_line(daemon->log, LEVEL_INFO, "listening on %s now", path.text);
	return daemon->server ? NEVER_NS : daemon->listen_ns;
}

/* Returns false. */
static bool refuse_reload(struct daemon *daemon, struct error *error)
{
	error_format(error, error->code, "%s; the configuration from before stays in force",
		     error->text);
	log_line(daemon->log, LEVEL_ERROR, "%s", error->text);
	return false;
}

static void finish_reload(struct daemon *daemon)
{
	struct error error;

	daemon->is_reloading = false;
	server_dismiss_followers(daemon->server, "error paneld is reloading; start again");

	bool replaced =
		session_replace(&daemon->session, &daemon->next_config, &daemon->os, &error) ||
		refuse_reload(daemon, &error);

	if (replaced)
		log_line(daemon->log, LEVEL_INFO, "reloaded %s", daemon->next_config.path);
	repeat_orders(daemon);
	server_answer_deferred(daemon->server, replaced ? NULL : &error);
	if (daemon->session)
		engine_set_listener(daemon->session->engine, server_listener(daemon->server));
	else
		sd_event_exit(daemon->loop, -ENOMEM);
	step_soon(daemon);
}

static void step(struct daemon *daemon, bool woken)
{
	uint64_t listen_ns = keep_listening(daemon);

	daemon->step_ns = min_u64(listen_ns, engine_step(daemon->session->engine, woken));
	if (!daemon->is_reloading)
		notify_systemd(daemon);
	else if (engine_status(daemon->session->engine).has_stopped)
		finish_reload(daemon);
}

static int on_wake(sd_event_source *source, int fd, uint32_t events, void *daemon)
{
	(void)source, (void)fd, (void)events;
	step(daemon, true);
	return 0;
}

bool daemon_begin_reload(struct daemon *daemon, struct error *error)
{
	const struct config *running = &daemon->session->config;
	struct path modules = place_of_modules();
	struct config config;

	if (!config_load(&config, running->path, modules.text, daemon->log, error))
		return refuse_reload(daemon, error);
	if (strcmp(config.control_socket, running->control_socket) != 0) {
		error_format(error, 0, "%s: control_socket changes only with a restart",
			     config.path);
		return refuse_reload(daemon, error);
	}
	daemon->next_config = config;
	daemon->is_reloading = true;
	engine_begin_stop(daemon->session->engine);
	step_soon(daemon);
	return true;
}

static int on_hangup(sd_event_source *source, const struct signalfd_siginfo *info, void *daemon)
{
	struct error logged;

	(void)source, (void)info;
	daemon_begin_reload(daemon, &logged);
	return 0;
}

/* Returns a negative errno value on failure, as sd-event does. */
static int add_sources(struct daemon *daemon)
{
	int result = sd_event_new(&daemon->loop);

	/* With no handler, a signal ends the loop. */
	if (result >= 0)
		result = sd_event_add_signal(daemon->loop, NULL, SIGTERM, NULL, NULL);
	if (result >= 0)
		result = sd_event_add_signal(daemon->loop, NULL, SIGINT, NULL, NULL);
	if (result >= 0)
		result = sd_event_add_signal(daemon->loop, NULL, SIGHUP, on_hangup, daemon);
	/* The loop itself feeds the watchdog, so a call that never returns starves it. */
	if (result >= 0)
		result = sd_event_set_watchdog(daemon->loop, true);
	if (result >= 0)
		result = sd_event_add_io(daemon->loop, NULL, daemon->os.wake_fd, EPOLLIN, on_wake,
					 daemon);
	return result;
}

static void take_signals(void)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal(SIGPIPE, SIG_IGN);
	sigbus_install_handler();
}

/* Returns whether sd-event has something to do, or a negative errno value. */
static int await_events(struct daemon *daemon, uint64_t until_ns)
{
	struct pollfd events = { .fd = sd_event_get_fd(daemon->loop), .events = POLLIN };
	uint64_t wait_ns = until_ns - min_u64(until_ns, os_now_ns(&daemon->os));
	struct timespec timeout = { (time_t)(wait_ns / NS_PER_S), (long)(wait_ns % NS_PER_S) };
	int count = ppoll(&events, 1, until_ns == NEVER_NS ? NULL : &timeout, NULL);

	if (count < 0)
		return errno == EINTR ? 0 : -errno;
	return count;
}

/*
 * The engine's deadline is the timeout of our own wait. As a timer of sd-event's it would cost
 * three system calls for each poll of the source and each slice of a frame, where this costs one.
 */
static int run_loop(struct daemon *daemon)
{
	int has_events = 1;

	while (has_events >= 0) {
		int dispatched = has_events ? sd_event_run(daemon->loop, 0) : 0, code;

		if (dispatched < 0)
			return dispatched;
		if (has_events && sd_event_get_exit_code(daemon->loop, &code) >= 0)
			return code;
		if (os_now_ns(&daemon->os) >= daemon->step_ns)
			step(daemon, false);
		if (!daemon->session)
			return -ENOMEM;
		/* More may be pending inside sd-event than its descriptor shows. */
		has_events = dispatched ? 1 : await_events(daemon, daemon->step_ns);
	}
	return has_events;
}

static bool serve(struct daemon *daemon, struct error *error)
{
	int result = add_sources(daemon);

	if (result >= 0)
		result = run_loop(daemon);
	return result >= 0 || FAIL(error, -result, "the event loop failed: %s", strerror(-result));
}

bool daemon_run(const struct config *config, struct log *log, bool wait_for_devices,
		struct error *error)
{
	struct daemon daemon = { .log = log };

	/* Whatever the source: a reload may choose one that needs it, so it stays permitted. */
	admin_lower();
	take_signals();
	if (!linux_os_init(&daemon.os, error))
		return false;
	daemon.session = session_open(config, &daemon.os, log, wait_for_devices, error);

	bool served = daemon.session && serve(&daemon, error);

	sd_notify(false, "STOPPING=1");
	server_dismiss_followers(daemon.server, "error paneld has stopped");
	server_answer_deferred(daemon.server, &(struct error){ .text = "paneld has stopped" });
	server_close(daemon.server);
	session_close(daemon.session);
	sd_event_unref(daemon.loop);
	linux_os_finish(&daemon.os);
	return served;
}
