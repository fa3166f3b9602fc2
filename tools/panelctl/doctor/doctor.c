#include <grp.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/text.h"
#include "board/registers.h"
#include "config/touch_traits.h"
#include "os/linux/linux.h"
#include "sim/sim.h"
#include "source/sigbus.h"
#include "tools/common/child.h"
#include "tools/common/client.h"
#include "tools/panelctl/commands.h"
#include "tools/panelctl/doctor/diagnosis.h"
#include "tools/panelctl/doctor/sync_check.h"
#include "tools/panelctl/setup/survey/leftovers.h"
#include "tools/panelctl/system/grant.h"

#define SERVICE_USER "paneld"

static void print_finding(struct log *log, enum log_level level, const char *line)
{
	(void)log;
	if (level == LEVEL_INFO)
		printf("ok     %s\n", line);
	else
		printf("%s %s\n", level == LEVEL_WARNING ? "note  " : "FAULT ", line);
}

/* Returns the number of faults, as do the two below. */
static int report_daemon(const char *status, struct log *log)
{
	static const char field[] = "\nproblem: ";
	const char *problem = strstr(status, field);

	log_line(log, LEVEL_INFO, "the daemon runs; %.*s", (int)strcspn(status, "\n"), status);
	if (client_field(status, "source_width") > 0)
		log_line(log, LEVEL_INFO, "the daemon mirrors a source of %.0fx%.0f",
			 client_field(status, "source_width"),
			 client_field(status, "source_height"));
	if (strstr(status, "\nread_back: good\n"))
		log_line(log, LEVEL_INFO,
			 "the daemon reads the panel back, and finds it as it was set up");
	if (strstr(status, "\npenirq_polled: true\n"))
		log_line(log, LEVEL_WARNING,
			 "touch.irq: the line has no interrupt, so it is polled");
	if (!problem || problem[strlen(field)] == '\n')
		return 0;
	problem += strlen(field);
	log_line(log, LEVEL_ERROR, "the daemon says: %.*s", (int)strcspn(problem, "\n"), problem);
	return 1;
}

/* Root can open everything, which says nothing of the service; so a child asks as that user. */
static bool is_denied(const struct passwd *user, const char *path, int mode)
{
	if (access(path, F_OK) < 0)
		return false; /* that is reported elsewhere */

	pid_t pid = fork();

	if (pid == 0)
		_exit(initgroups(user->pw_name, user->pw_gid) < 0 || setgid(user->pw_gid) < 0 ||
		      setuid(user->pw_uid) < 0 || access(path, mode) < 0);
	return pid > 0 && child_stop(pid, 0) != 0;
}

static int check_for_service(const struct passwd *user, const char *path, int mode, struct log *log)
{
	if (!is_denied(user, path, mode))
		return 0;
	log_line(log, LEVEL_ERROR,
		 "the service's user " SERVICE_USER
		 " cannot open %s; run sudo udevadm trigger, which applies its rules",
		 path);
	return 1;
}

/* A socket is written to, and its folder is only passed through. */
static int check_wayland_for_service(const struct passwd *user, const char *path, struct log *log)
{
	struct stat status;

	if (path[0] != '/' || stat(path, &status) < 0 ||
	    !is_denied(user, path, S_ISDIR(status.st_mode) ? X_OK : W_OK))
		return 0;
	log_line(log, LEVEL_ERROR,
		 "the service's user " SERVICE_USER
		 " cannot reach %s; start the desktop, or if it runs, run sudo panelctl setup",
		 path);
	return 1;
}

static int check_touch_for_service(const struct passwd *user, const struct config *config,
				   struct log *log)
{
	struct host host = host_of_this_machine();
	struct path node = grant_node_of(&host, config);

	if (touch_is_by(config, TOUCH_BY_SPI))
		return check_for_service(user, config->touch.device, R_OK | W_OK, log);
	if (!is_denied(user, node.text, R_OK))
		return 0;
	log_line(log, LEVEL_ERROR,
		 "the service's user " SERVICE_USER
		 " cannot open %s; run sudo panelctl setup, or start the service, which has "
		 "panelctl grant open it",
		 node.text);
	return 1;
}

static int check_permissions(const struct config *config, struct os *os, struct log *log)
{
	const struct passwd *user = geteuid() == 0 ? getpwnam(SERVICE_USER) : NULL;
	struct wiring wiring;
	struct error ignored;

	if (!user)
		return 0;

	int faults = config->source.type == SOURCE_WAYLAND
			     ? check_wayland_for_service(user, config->source.device, log)
			     : check_for_service(user, config->source.device, R_OK, log);

	faults += check_for_service(user, output_spi_node(config), R_OK | W_OK, log);
	if (output_traits(config)->is_scanned_out)
		faults += check_for_service(
			user, config->bus.device[0] ? config->bus.device : "/dev/dri/card0",
			R_OK | W_OK, log);
	if (config->touch.enabled)
		faults += check_touch_for_service(user, config, log) +
			  check_for_service(user, "/dev/uinput", R_OK | W_OK, log);
	if (wiring_resolve(&wiring, os, config, &ignored)) {
		const struct register_layout *layout =
			register_layout_of(&wiring.lines[LINE_WR].chip);
		const char *checked = "";

		if (layout && output_uses_registers(config))
			faults += check_for_service(user, layout->path, R_OK | W_OK, log);
		for (int role = 0; role < LINE_ROLE_COUNT; role++) {
			if (wiring.lines[role].wired &&
			    strcmp(wiring.lines[role].chip.path, checked) != 0) {
				checked = wiring.lines[role].chip.path;
				faults += check_for_service(user, checked, R_OK | W_OK, log);
			}
		}
	}
	if (!faults)
		log_line(log, LEVEL_INFO,
			 "the service's user " SERVICE_USER " can open the devices that are there");
	return faults;
}

static int check_leftovers(struct log *log)
{
	struct host host = host_of_this_machine();
	struct leftovers leftovers;
	int faults = 0;

	leftovers_find(&leftovers, &host);
	for (const struct leftover *one = leftovers.list; one < leftovers.list + leftovers.count;
	     one++) {
		if (one->is_off)
			continue;
		log_line(log, LEVEL_ERROR, "%s is left from an earlier driver: %s; %s",
			 one->subject.text, one->harm,
			 one->kind == LEFTOVER_BY_HAND
				 ? "take it out"
				 : "sudo panelctl setup offers to switch it off");
		faults++;
	}
	return faults;
}

static int examine_simulator(const struct config *config, struct os *real, bool daemon_runs,
			     struct log *log)
{
	struct sim_setup setup;
	struct error error;

	log_line(log, LEVEL_WARNING,
		 "simulate = true: the board and the panel below are the simulator's");
	sim_setup_init(&setup, config);

	struct sim *sim = sim_create(&setup, real, &error);

	if (!sim) {
		log_line(log, LEVEL_ERROR, "%s", error.text);
		return 1;
	}

	int faults = doctor_examine_simulated(config, sim_os(sim), daemon_runs, log);

	sim_destroy(sim);
	return faults;
}

int run_doctor(struct invocation *invocation)
{
	struct path socket, modules = place_of_modules();
	struct log log = { print_finding };
	struct error *error = &invocation->error;
	struct config config;
	struct os os;
	char status[8192];

	if (invocation->count)
		return fail_usage(invocation, "");
	if (!config_load(&config, invocation->config_path, modules.text, &log, error))
		return EX_CONFIG;
	log_line(&log, LEVEL_INFO, "%s asks for %s over %s", config.path, config.module,
		 bus_type_name(config.bus.type));

	bool daemon_runs = find_socket(invocation, &socket) &&
			   client_ask_text(socket.text, "status", status, sizeof(status), error) &&
			   (strstr(status, "\nproblem:") || client_fail_as_cut_short(error));
	int faults =
		daemon_runs ? report_daemon(status, &log) + sync_check_daemon(&config, status, &log)
			    : 0;

	if (daemon_runs)
		doctor_judge_wire(&config, (int)client_field(status, "wire_hz"), &log);
	else
		log_line(&log, LEVEL_WARNING, "%s", error->text);
	sigbus_install_handler();
	if (!linux_os_init(&os, error))
		return EXIT_FAILURE;
	if (config.simulate)
		faults += examine_simulator(&config, &os, daemon_runs, &log);
	else
		faults += doctor_examine(&config, &os, daemon_runs, &log) +
			  check_permissions(&config, &os, &log) + check_leftovers(&log);
	linux_os_finish(&os);
	error_format(error, 0, "%d fault%s found", faults, faults == 1 ? "" : "s");
	return faults ? EXIT_FAILURE : EXIT_SUCCESS;
}
