#include "tools/panelctl/setup/job.h"

#include <stdlib.h>
#include <string.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/text.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/setup/interview/comforts.h"
#include "tools/panelctl/setup/interview/interview.h"
#include "tools/panelctl/setup/interview/question.h"
#include "tools/panelctl/setup/plan/plan.h"
#include "tools/panelctl/setup/restart.h"
#include "tools/panelctl/setup/verdict.h"

#define STATE_FOLDER "/var/lib/paneld"
/* Where the drop-in has the service look. */
#define USUAL_RUNTIME_FOLDER "/run/user/1000"

struct job {
	struct host *host;
	const struct survey *survey;
	struct record *record;
	struct choices *choices;
	struct job_options options;
	struct error *error;
	struct plan plan;
	struct config *config; /* the choices, as the daemon will read them */
	struct path unit;
	bool spi_needs_reboot, touch_needs_reboot; /* since it did not come on */
};

static void pick_source(struct job *job)
{
	const struct desktop *desktop = &job->survey->desktop;
	struct source_config *source = &job->choices->chosen.source;

	if (!job->options.has_source)
		choices_pick_source(job->choices, desktop_source(desktop, source->type));
	if (source->type == SOURCE_WAYLAND &&
	    (source->device[0] ? desktop->kind == DESKTOP_WLROOTS && source->device[0] == '/' &&
					 !text_starts_with(source->device, desktop->runtime_folder)
			       : strcmp(desktop->runtime_folder, USUAL_RUNTIME_FOLDER) != 0))
		text_copy(source->device, sizeof(source->device), desktop->runtime_folder);
}

static bool want_module(struct job *job)
{
	const struct choices *choices = job->choices;
	struct path path = path_join("/etc/paneld/modules", path_file_name(choices->staged.text));
	struct path rooted = host_path(job->host, path.text);
	size_t size = strlen(choices->staged_text);

	if (host_has(job->host, path.text) && !record_is_setups(job->record, rooted.text) &&
	    !content_is_in(rooted.text, choices->staged_text, size))
		return FAIL(job->error, 0,
			    "%s is there already, and is another; use it with --module %s, or move "
			    "it away",
			    path.text, job->config->module);
	return state_want_file(&job->plan.state, WANT_SETTINGS, path.text, choices->staged_text,
			       size, "the module, where only root can change it", job->error);
}

/* It is worked out anew after each answer that bears on it. */
static bool plan(struct job *job)
{
	struct path path;
	char *bytes = NULL;

	text_format(path.text, sizeof(path.text), "/etc/paneld/%s.conf", job->plan.panels[0].name);

	bool made =
		choices_check(job->choices, job->config, job->error) &&
		plan_make(&job->plan, job->error) &&
		(!choices_uses_staged(job->choices) || want_module(job)) &&
		(bytes = choices_bytes(job->choices, job->error)) &&
		state_want_file(&job->plan.state, WANT_SETTINGS, path.text, bytes, strlen(bytes),
				"the module, the picture and the source", job->error);

	free(bytes);
	job->plan.outcome.needs_reboot |= job->spi_needs_reboot;
	job->plan.outcome.touch_needs_reboot |= job->touch_needs_reboot;
	return made;
}

static bool keeps_mode(const struct job *job)
{
	return job->survey->is_output_forced &&
	       strcmp(job->survey->monitor_mode, plan_mode_name(&job->plan).text) == 0;
}

static void warn_of_new_output(const struct job *job)
{
	const struct desktop *desktop = &job->survey->desktop;

	puts("If no output comes on, setup lists a video= line for the kernel in its place.");
	if (desktop->kind == DESKTOP_WLROOTS || desktop->remote[0])
		printf("Warning: the desktop will shrink to %s, also for anyone who sees it "
		       "through %s.\n",
		       plan_mode_name(&job->plan).text,
		       desktop->remote[0] ? desktop->remote : "VNC or the like");
	if (desktop->pid && desktop->kind != DESKTOP_WLROOTS)
		printf("If %s does not take the new output, setup %s its service.\n",
		       desktop->program, job->options.asks ? "offers to restart" : "restarts");
}

static bool print_plan(struct job *job)
{
	const struct plan_outcome *outcome = &job->plan.outcome;
	struct config *config = job->config;

	printf("\nModule:   %s (%s)\nSource:   %s\n\nThe changes, which panelctl setup --undo "
	       "takes back:\n",
	       config->module, printable(config->panel.description).text,
	       source_type_name(config->source.type));
	if (outcome->spi_command.text[0])
		printf("- Run %s\n    SPI now, with no reboot\n", outcome->spi_command.text);
	if (outcome->pwm_command.text[0])
		printf("- Run %s\n    the backlight's PWM now, with no reboot\n",
		       outcome->pwm_command.text);
	if (outcome->i2c_command.text[0])
		printf("- Run %s\n    that bus now, with no reboot\n", outcome->i2c_command.text);
	if (!state_describe(&job->plan.state, job->record, job->error))
		return false;
	if (outcome->needs_reboot)
		puts("The panel can be driven only after a reboot.");
	else
		printf("- Start %s anew\n", job->unit.text);
	if (outcome->forces_output && !keeps_mode(job))
		warn_of_new_output(job);
	putchar('\n');
	return true;
}

static bool get_consent(struct job *job)
{
	if (!job->options.asks)
		return true;

	int answer =
		state_has_optional(&job->plan.state)
			? CHOOSE(job->error, "Make these changes?", "yes", "no", "only the needed")
			: CHOOSE(job->error, "Make these changes?", "yes", "no");

	job->plan.needed_only |= answer == 2;
	return answer == 1 ? FAIL(job->error, 0,
				  "nothing was changed; panelctl setup --module NAME writes the "
				  "configuration alone")
			   : answer >= 0;
}

static bool run_words(struct host *host, struct path command)
{
	enum { WORDS_MAX = 32 };
	const char *words[WORDS_MAX + 1] = { NULL };
	char *rest = command.text;
	struct error error;

	for (int count = 0; rest && count < WORDS_MAX; count++)
		words[count] = strsep(&rest, " ");
	if (!command.text[0] || host_run(host, words, &error))
		return true;
	printf("%s. So that needs a reboot.\n", error.text);
	return false;
}

static bool lacks_devices(const struct job *job)
{
	return plan_missing_node(job->host, job->config) || plan_lacks_pwm(job->host, job->config);
}

static void start_buses(struct job *job)
{
	enum { NODE_PAUSES_MAX = 20 };
	const struct plan_outcome *outcome = &job->plan.outcome;
	struct host *host = job->host;

	if (outcome->spi_command.text[0] || outcome->pwm_command.text[0]) {
		bool has_run = run_words(host, outcome->spi_command) &&
			       run_words(host, outcome->pwm_command);

		for (int i = 0; has_run && i < NODE_PAUSES_MAX && lacks_devices(job); i++)
			host->pause(host);
		job->spi_needs_reboot = lacks_devices(job);
		/* udev gives the nodes to the service. */
		host_succeeds(host, ARGUMENTS("udevadm", "settle", "--timeout=10"));
	}
	job->touch_needs_reboot = !run_words(host, outcome->i2c_command);
}

/* The service has the panel's devices, so it stands back meanwhile. */
static bool judge_picture(struct job *job)
{
	struct host *host = job->host;
	const char *unit = job->unit.text;

	if (!job->options.asks || job->plan.outcome.needs_reboot || job->spi_needs_reboot)
		return true;

	bool was_active = host_unit_is_active(host, unit);

	if (was_active && !host_run(host, ARGUMENTS("systemctl", "stop", unit), job->error))
		return false;

	bool judged =
		interview_picture(job->choices, host->board, job->options.is_thorough, job->error);

	/* At once, so that the record and any failure find it as it was. */
	if (was_active)
		host_succeeds(host, ARGUMENTS("systemctl", "start", unit));
	return judged;
}

static bool offer_video_word(struct job *job)
{
	bool is_known = job->survey->boot.files.system != BOOT_UNKNOWN;
	char log[1024] = "";

	job->host->run(job->host,
		       ARGUMENTS("journalctl", "-qb", "-n", "1", "-o", "cat", "-t", "panelctl"),
		       log, sizeof(log));
	log[strcspn(log, "\n")] = '\0';
	text_make_printable(log);
	printf("No output could be switched on while the system runs. %s\n", log);
	host_succeeds(job->host, ARGUMENTS("systemctl", "reset-failed", OUTPUT_UNIT));
	job->plan.output_way = OUTPUT_BY_BOOT_FILES;
	if (is_known)
		puts("This does it at boot instead:");
	if (!is_known || !plan(job) || !state_describe(&job->plan.state, job->record, job->error) ||
	    (job->options.asks &&
	     CHOOSE(job->error, "Make these changes too?", "yes", "no") != 0)) {
		printf("To do it yourself, add video=%s:%sM@60D to the kernel's command line, and "
		       "reboot.\n",
		       job->survey->free_output, plan_mode_name(&job->plan).text);
		job->plan.output_way = OUTPUT_NOT_AT_ALL;
	}
	return plan(job) && state_reach(&job->plan.state, job->record, job->error);
}

/* A restart of the output's unit takes it from under a desktop, so that is only for another size.
 */
static bool start_units(struct job *job)
{
	const struct plan_outcome *outcome = &job->plan.outcome;
	const struct state *state = &job->plan.state;

	if (outcome->needs_reboot || !host_runs_systemd(job->host))
		return true;
	if (outcome->forces_output && !outcome->screen_needs_reboot && !keeps_mode(job) &&
	    !host_succeeds(job->host, ARGUMENTS("systemctl", "restart", OUTPUT_UNIT)) &&
	    !offer_video_word(job))
		return false;
	for (const struct want *want = state->wants; want < state->wants + state->count; want++)
		if (want->kind == WANT_UNIT_ENABLED &&
		    strcmp(want->subject.text, OUTPUT_UNIT) != 0 &&
		    !host_run(job->host, ARGUMENTS("systemctl", "restart", want->subject.text),
			      job->error))
			return false;
	return true;
}

/* Returns whether it has done anything. */
static bool wake_owner(struct job *job)
{
	struct desktop desktop = desktop_find(job->host);
	struct path unit = restart_find_unit(job->host, &desktop), question;
	struct error error = { 0 };

	if (!desktop.pid)
		return false;
	printf("%s started before there was an output, and shows nothing.\n", desktop.program);
	text_format(question.text, sizeof(question.text), "Restart %s now?", unit.text);
	if (unit.text[0] &&
	    (!job->options.asks || CHOOSE(&error, question.text, "yes", "no") == 0)) {
		printf("Restarting %s.\n", unit.text);
		if (host_run(job->host, ARGUMENTS("systemctl", "restart", unit.text), &error))
			return true;
	} else if (desktop.kind == DESKTOP_X && restart_x_outputs(job->host, &desktop, &error)) {
		puts("Setup has told it of the output, with xrandr --auto.");
		return true;
	}
	if (error.text[0])
		printf("%s.\n", error.text);
	if (unit.text[0])
		printf("To get it onto the panel, run sudo systemctl restart %s.\n", unit.text);
	return false;
}

static void add_to_do(struct job *job, const char *what)
{
	text_append(job->plan.outcome.to_do, sizeof(job->plan.outcome.to_do), "- %s\n", what);
}

static void calibrate(struct job *job)
{
	struct host *host = job->host;
	struct path file = host_path(host, place_of_calibration(job->config).text);
	bool is_new = access(file.text, F_OK) < 0;
	struct error error;

	if (!job->options.asks ||
	    host->run(host,
		      ARGUMENTS(host->panelctl.text, "--config", job->config->path, "calibrate"),
		      NULL, 0) != 0)
		add_to_do(job, "To calibrate touch, run sudo panelctl calibrate.");
	else if (is_new && !record_note_new_file(job->record, file.text, &error))
		printf("--undo will leave the calibration: %s.\n", error.text);
}

static void print_to_do(const struct job *job)
{
	if (job->plan.outcome.to_do[0])
		printf("Left for you to do:\n%s", job->plan.outcome.to_do);
}

static bool offer_reboot(struct job *job, const char *state)
{
	print_to_do(job);
	printf("%s until the next boot.\n", state);
	if (job->options.asks && host_runs_systemd(job->host) &&
	    CHOOSE(job->error, "Reboot now?", "no", "yes") == 1)
		return host_run(job->host, ARGUMENTS("systemctl", "reboot"), job->error);
	puts("Next: sudo reboot");
	return true;
}

static bool conclude(struct job *job)
{
	const struct plan_outcome *outcome = &job->plan.outcome;
	const char *path = job->config->path;

	if (outcome->needs_reboot || !host_runs_systemd(job->host)) {
		add_to_do(job, job->config->touch.enabled
				       ? "After the boot, run sudo panelctl setup again, to check "
					 "the picture and to calibrate touch."
				       : "After the boot, run sudo panelctl setup again, to check "
					 "the picture.");
		return offer_reboot(job, "paneld cannot drive the panel");
	}

	bool lacks_screen =
		outcome->screen_needs_reboot || job->plan.output_way == OUTPUT_NOT_AT_ALL;
	struct verdict verdict =
		verdict_await(job->host, path, lacks_screen ? AWAITS_PANEL : AWAITS_SOURCE);

	if (verdict.owner_shows_nothing && !lacks_screen && wake_owner(job))
		verdict = verdict_await(job->host, path, AWAITS_PROGRAM);
	if (verdict.drives_panel && outcome->touch_needs_reboot) {
		add_to_do(job, "After the boot, run sudo panelctl calibrate.");
		return offer_reboot(job, "paneld drives the panel, but has no touch");
	}
	if (verdict.drives_panel && job->config->touch.enabled && !verdict.is_calibrated)
		calibrate(job);
	if (verdict.drives_panel && outcome->screen_needs_reboot)
		return offer_reboot(job, "paneld drives the panel, but has no screen of its size");
	if (job->config->source.type == SOURCE_FBDEV)
		puts("If you add a desktop or a game later, run setup again while it runs, or with "
		     "--source auto.");

	bool is_shown = verdict_tell(&verdict, job->config, job->unit.text, job->error);

	print_to_do(job);
	return is_shown;
}

static bool carry_out(struct job *job)
{
	struct host *host = job->host;

	if (!get_consent(job))
		return false;
	start_buses(job);
	if (!judge_picture(job) || !plan(job))
		return false;
	/* systemd makes that folder. */
	if ((!host_has(host, STATE_FOLDER) &&
	     !record_note(job->record, ENTRY_FOLDER, host_path(host, STATE_FOLDER).text,
			  job->error)) ||
	    !state_reach(&job->plan.state, job->record, job->error) ||
	    !choices_print(job->choices, "This is now", job->error) || !start_units(job))
		return FAIL(job->error, job->error->code,
			    "%s. Setup stopped there: run it again, or take back what it did with "
			    "--undo",
			    job->error->text);
	return conclude(job);
}

static int plan_and_carry_out(struct job *job)
{
	pick_source(job);
	if (!job->options.needed_only &&
	    !comforts_choose(job->choices, job->survey, job->host, job->options.asks, job->error))
		return EXIT_FAILURE;
	if (!choices_copy_module_in(job->choices, job->error) ||
	    !choices_check(job->choices, job->config, job->error))
		return EX_CONFIG;
	if (!plan(job) || !print_plan(job))
		return EXIT_FAILURE;
	if (!job->options.is_dry_run)
		return carry_out(job) ? EXIT_SUCCESS : EXIT_FAILURE;
	if (!choices_print(job->choices, "It would write", job->error))
		return EXIT_FAILURE;
	print_to_do(job);
	puts("That was a dry run: nothing was changed.");
	return EXIT_SUCCESS;
}

int job_run(struct record *record, const struct survey *survey, struct choices *choices,
	    const char *name, struct job_options options, struct error *error)
{
	struct job *job = allocate(1, sizeof(*job), error);

	if (!job)
		return EXIT_FAILURE;
	job->host = job->plan.host = record->host;
	job->survey = job->plan.survey = survey;
	job->plan.record = job->record = record;
	job->plan.needed_only = options.needed_only;
	job->choices = choices;
	job->options = options;
	job->error = error;
	job->config = &job->plan.panels[0].config;
	job->unit = host_unit_of_panel(name);
	text_copy(job->plan.panels[0].name, CONFIG_NAME_SIZE, name);

	int status = plan_and_carry_out(job);

	state_finish(&job->plan.state);
	free(job);
	return status;
}
