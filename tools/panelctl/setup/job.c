#include "tools/panelctl/setup/job.h"

#include <stdlib.h>
#include <string.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/text.h"
#include "tools/panelctl/setup/changes/apply.h"
#include "tools/panelctl/setup/interview/interview.h"
#include "tools/panelctl/setup/interview/question.h"
#include "tools/panelctl/setup/verdict.h"

#define STATE_FOLDER "/var/lib/paneld"
/* Where the drop-in has the service look. */
#define USUAL_RUNTIME_FOLDER "/run/user/1000"

struct job {
	struct host *host;
	const struct survey *survey;
	struct choices *choices;
	struct job_options options;
	struct error *error;
	struct config config; /* the choices, as the daemon will read them */
	struct plan plan, fallback;
	struct ledger ledger;
	bool lacks_output; /* none could be forced on, and nothing was done about it */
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

static void print_plan(struct job *job)
{
	struct config *config = &job->config;

	text_make_printable(config->panel.description);
	printf("Module:   %s (%s)\nSource:   %s\n\nThe changes, which panelctl setup --undo takes "
	       "back:\n",
	       config->module, config->panel.description, source_type_name(config->source.type));
	plan_print(&job->plan);
	if (job->plan.forces_output)
		puts("If no output comes on, setup lists a video= line for the kernel in its "
		     "place.");
	if (job->plan.needs_reboot)
		puts("The panel can be driven only after a reboot.");
	putchar('\n');
}

static bool get_consent(struct job *job)
{
	if (!job->options.asks)
		return true;

	int answer =
		plan_has_optional(&job->plan)
			? CHOOSE(job->error, "Make these changes?", "yes", "no", "only the needed")
			: CHOOSE(job->error, "Make these changes?", "yes", "no");

	if (answer == 2)
		plan_drop_optional(&job->plan);
	return answer == 1 ? FAIL(job->error, 0,
				  "nothing was changed; panelctl setup --module NAME writes the "
				  "configuration alone")
			   : answer >= 0;
}

/* The service has the panel's devices, so it stands back meanwhile. */
static bool judge_picture(struct job *job)
{
	struct host *host = job->host;
	const char *unit = job->plan.unit;

	if (!job->options.asks || job->plan.needs_reboot)
		return true;

	bool was_active = host_unit_is_active(host, unit);

	if (was_active && !host_run(host, ARGUMENTS("systemctl", "stop", unit), job->error))
		return false;

	bool judged = interview_picture(job->choices, host->board, job->options.is_thorough,
					job->error) &&
		      choices_check(job->choices, &job->config, job->error);

	/* At once, so that the ledger and any failure find it as it was. */
	if (was_active)
		host_succeeds(host, ARGUMENTS("systemctl", "start", unit));
	return judged;
}

static bool offer_fallback(struct job *job)
{
	struct plan *fallback = &job->fallback;
	char log[1024] = "";

	job->host->run(job->host,
		       ARGUMENTS("journalctl", "-qb", "-n", "1", "-o", "cat", "-t", "panelctl"),
		       log, sizeof(log));
	log[strcspn(log, "\n")] = '\0';
	text_make_printable(log);
	printf("No output could be switched on while the system runs. %s\n", log);
	if (!apply_disable(&job->ledger, OUTPUT_UNIT, job->error))
		return false;
	host_succeeds(job->host, ARGUMENTS("systemctl", "reset-failed", OUTPUT_UNIT));
	plan_make_fallback(fallback, job->survey, &job->config);
	job->lacks_output = true;

	bool is_known = job->survey->boot.files.system != BOOT_UNKNOWN;

	if (is_known && !plan_check_boot(fallback, &job->survey->boot, job->error))
		return false;
	/* An earlier run has made them, with no reboot since. */
	if (!plan_has(fallback, CHANGE_BOOT)) {
		job->plan.screen_needs_reboot = true;
		return true;
	}
	puts(is_known ? "This does it at boot instead:"
		      : "Setup does not know this system's boot files. Do this yourself, and "
			"reboot:");
	plan_print(fallback);
	if (!is_known ||
	    (job->options.asks && CHOOSE(job->error, "Make these changes too?", "yes", "no") != 0))
		return true;
	job->lacks_output = false;
	job->plan.screen_needs_reboot = true;
	return apply_files(fallback, &job->ledger, NULL, job->error);
}

/* A restart takes the output from under a desktop, so it is only for another size. */
static bool force_output(struct job *job)
{
	bool fits = job->survey->is_output_forced &&
		    strcmp(job->survey->monitor_mode, plan_mode_name(&job->config).text) == 0;

	return fits || host_succeeds(job->host, ARGUMENTS("systemctl", "restart", OUTPUT_UNIT));
}

static bool enable_units(struct job *job)
{
	const struct plan *plan = &job->plan;
	bool starts = !plan->needs_reboot && host_runs_systemd(job->host), has_output = true;

	/* systemd makes it. */
	if (!host_has(job->host, STATE_FOLDER) &&
	    !ledger_note(&job->ledger, ENTRY_FOLDER, host_path(job->host, STATE_FOLDER).text,
			 job->error))
		return false;
	for (int i = 0; i < plan->count; i++) {
		const char *unit = plan->changes[i].subject.text;
		bool is_output = strcmp(unit, OUTPUT_UNIT) == 0;

		if (plan->changes[i].kind != CHANGE_ENABLE)
			continue;
		if (!apply_enable(&job->ledger, unit, starts && !is_output, job->error))
			return false;
		if (is_output && starts && !plan->screen_needs_reboot)
			has_output = force_output(job);
	}
	return has_output || offer_fallback(job);
}

static void calibrate(struct job *job)
{
	struct host *host = job->host;
	struct path file = host_path(host, place_of_calibration(&job->config).text);
	bool is_new = access(file.text, F_OK) < 0;
	struct error error;

	if (job->options.asks &&
	    host->run(host,
		      ARGUMENTS(host->panelctl.text, "--config", job->config.path, "calibrate"),
		      NULL, 0) == 0) {
		if (is_new && !ledger_note_new_file(&job->ledger, file.text, &error))
			printf("--undo will leave the calibration: %s.\n", error.text);
		return;
	}
	puts("Touch is not calibrated yet: run sudo panelctl calibrate.");
}

static bool offer_reboot(struct job *job, const char *state)
{
	printf("%s until the next boot.\n", state);
	if (job->options.asks && host_runs_systemd(job->host) &&
	    CHOOSE(job->error, "Reboot now?", "no", "yes") == 1)
		return host_run(job->host, ARGUMENTS("systemctl", "reboot"), job->error);
	puts("Next: sudo reboot");
	return true;
}

static bool conclude(struct job *job)
{
	const struct plan *plan = &job->plan;

	if (plan->needs_reboot || !host_runs_systemd(job->host)) {
		printf("The picture has not been checked. After the boot, run sudo panelctl setup "
		       "again to check it%s.\n",
		       job->config.touch.enabled ? " and to calibrate touch" : "");
		return offer_reboot(job, "paneld cannot drive the panel");
	}

	struct verdict verdict = verdict_await(job->host, job->config.path,
					       !plan->screen_needs_reboot && !job->lacks_output);

	if (verdict.drives_panel && plan->touch_needs_reboot) {
		puts("After the boot, run sudo panelctl calibrate.");
		return offer_reboot(job, "paneld drives the panel, but has no touch");
	}
	if (verdict.drives_panel && job->config.touch.enabled && !verdict.is_calibrated)
		calibrate(job);
	if (verdict.drives_panel && plan->screen_needs_reboot)
		return offer_reboot(job, "paneld drives the panel, but has no screen of its size");
	if (plan_has_optional(plan))
		puts("The steady SPI clock starts with the next boot.");
	if (job->config.source.type == SOURCE_FBDEV)
		puts("If you add a desktop or a game later, run setup again while it runs, or with "
		     "--source auto.");
	return verdict_tell(&verdict, plan->unit, job->error);
}

static bool carry_out(struct job *job)
{
	if (!ledger_open(&job->ledger, job->host, job->error) || !get_consent(job))
		return false;
	apply_spi_now(&job->plan, job->host, &job->config);
	apply_commands(&job->plan, job->host);
	if (!judge_picture(job))
		return false;
	if (!apply_files(&job->plan, &job->ledger, job->choices, job->error) || !enable_units(job))
		return FAIL(job->error, job->error->code,
			    "%s. Setup stopped there: run it again, or take back what it did with "
			    "--undo",
			    job->error->text);
	return conclude(job);
}

static int plan_and_carry_out(struct job *job, const char *name)
{
	pick_source(job);
	if (!choices_check(job->choices, &job->config, job->error))
		return EX_CONFIG;
	if (!plan_make(&job->plan, job->host, job->survey, &job->config, name, job->error))
		return EXIT_FAILURE;
	if (job->options.needed_only)
		plan_drop_optional(&job->plan);
	print_plan(job);
	if (!job->options.is_dry_run)
		return carry_out(job) ? EXIT_SUCCESS : EXIT_FAILURE;
	if (!choices_print(job->choices, "It would write", job->error))
		return EXIT_FAILURE;
	puts("That was a dry run: nothing was changed.");
	return EXIT_SUCCESS;
}

int job_run(struct host *host, const struct survey *survey, struct choices *choices,
	    const char *name, struct job_options options, struct error *error)
{
	struct job *job = allocate(1, sizeof(*job), error);

	if (!job)
		return EXIT_FAILURE;
	job->host = host;
	job->survey = survey;
	job->choices = choices;
	job->options = options;
	job->error = error;

	int status = plan_and_carry_out(job, name);

	ledger_close(&job->ledger);
	free(job);
	return status;
}
