#include "daemon/daemon.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "config/places.h"
#include "daemon/commands.h"
#include "daemon/server.h"
#include "os/admin.h"
#include "os/linux/linux.h"
#include "source/sigbus.h"

#define LISTEN_RETRY_NS NS_PER_S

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

	daemon->server = server_open(path.text, on_request, step_soon, daemon, &error);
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
	step_soon(daemon);
}

static void step(struct daemon *daemon, bool woken)
{
	uint64_t listen_ns = keep_listening(daemon);

	daemon->step_ns = min_u64(listen_ns, engine_step(daemon->session->engine, woken));

	struct engine_status status = engine_status(daemon->session->engine);

	if (!daemon->is_reloading)
		daemon->step_ns =
			min_u64(daemon->step_ns, notifier_tell_status(&daemon->notifier, &status,
								      os_now_ns(&daemon->os)));
	else if (status.has_stopped)
		finish_reload(daemon);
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

/* Returns a descriptor from which to read them, or -1. */
static int take_signals(void)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal(SIGPIPE, SIG_IGN);
	sigbus_install_handler();
	return signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
}

/* Returns whether it is one to stop. */
static bool take_signal(struct daemon *daemon, int signal_fd)
{
	struct signalfd_siginfo info;
	struct error logged;

	if (read(signal_fd, &info, sizeof(info)) != sizeof(info))
		return false;
	if (info.ssi_signo == SIGHUP)
		daemon_begin_reload(daemon, &logged);
	return info.ssi_signo != SIGHUP;
}

/* The loop itself feeds the watchdog, so a call that never returns starves it. */
static bool await_events(struct daemon *daemon, struct pollfd *polls, int count)
{
	uint64_t now_ns = os_now_ns(&daemon->os);
	uint64_t until_ns =
		min_u64(daemon->step_ns, notifier_feed_watchdog(&daemon->notifier, now_ns));
	uint64_t wait_ns = until_ns - min_u64(until_ns, now_ns);
	struct timespec timeout = { (time_t)(wait_ns / NS_PER_S), (long)(wait_ns % NS_PER_S) };

	return ppoll(polls, (nfds_t)count, until_ns == NEVER_NS ? NULL : &timeout, NULL) >= 0 ||
	       errno == EINTR;
}

/* One system call for each turn, in which the engine's deadline is the timeout. */
static bool run_loop(struct daemon *daemon, int signal_fd, struct error *error)
{
	enum { SIGNALS, WAKE, SERVER };

	while (daemon->session) {
		struct pollfd polls[SERVER + SERVER_POLLS_MAX];
		int server_polls = server_list_polls(daemon->server, polls + SERVER);

		polls[SIGNALS] = (struct pollfd){ .fd = signal_fd, .events = POLLIN };
		polls[WAKE] = (struct pollfd){ .fd = daemon->os.wake_fd, .events = POLLIN };
		if (!await_events(daemon, polls, SERVER + server_polls))
			return FAIL(error, errno, "the event loop failed: %s", strerror(errno));
		if (polls[SIGNALS].revents && take_signal(daemon, signal_fd))
			return true;
		server_serve(daemon->server, polls + SERVER, server_polls);
		if (polls[WAKE].revents || os_now_ns(&daemon->os) >= daemon->step_ns)
			step(daemon, polls[WAKE].revents);
	}
	return FAIL(error, ENOMEM, "the event loop failed: %s", strerror(ENOMEM));
}

bool daemon_run(const struct config *config, struct log *log, bool wait_for_devices,
		struct error *error)
{
	struct daemon daemon = { .log = log };

	/* Whatever the source: a reload may choose one that needs it, so it stays permitted. */
	admin_lower();
	notifier_init(&daemon.notifier);

	int signal_fd = take_signals();

	if (signal_fd < 0)
		return FAIL(error, errno, "the event loop failed: %s", strerror(errno));
	if (!linux_os_init(&daemon.os, error)) {
		close(signal_fd);
		return false;
	}
	daemon.session = session_open(config, &daemon.os, log, wait_for_devices, error);

	bool served = daemon.session && run_loop(&daemon, signal_fd, error);

	notifier_tell_stopping();
	server_dismiss_followers(daemon.server, "error paneld has stopped");
	server_answer_deferred(daemon.server, &(struct error){ .text = "paneld has stopped" });
	server_close(daemon.server);
	session_close(daemon.session);
	close(signal_fd);
	linux_os_finish(&daemon.os);
	return served;
}
