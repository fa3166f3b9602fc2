/* Reads setup's flags, and decides between the whole job and the configuration alone. */
#include "tools/panelctl/setup/command.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/parts.h"
#include "base/text.h"
#include "config/output_traits.h"
#include "config/touch_traits.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/setup/interview/choice_table.h"
#include "tools/panelctl/setup/interview/comforts.h"
#include "tools/panelctl/setup/interview/interview.h"
#include "tools/panelctl/setup/interview/module_menu.h"
#include "tools/panelctl/setup/job.h"
#include "tools/panelctl/setup/state/state.h"
#include "tools/panelctl/setup/takeover.h"

struct setup {
	struct invocation *invocation;
	struct host *host;
	struct choices choices;
	struct record record;
	struct survey survey;
	struct takeover takeover;
	struct job_options options;
	const char *module, *source;
	bool has_choices;	     /* by flags */
	char name[CONFIG_NAME_SIZE]; /* of a service's configuration, less ".conf"; else empty */
};

/* Only /etc/paneld/NAME.conf has a unit, and only with a name that needs no escaping there. */
static void find_name(char name[CONFIG_NAME_SIZE], const struct host *host, const char *path)
{
	struct path folder = path_absolute(path), own = host_path(host, "/etc/paneld");
	const char *file = path_file_name(path);
	size_t length = strspn(file, "_-0123456789abcdefghijklmnopqrstuvwxyz"
				     "ABCDEFGHIJKLMNOPQRSTUVWXYZ");

	folder.text[strlen(folder.text) - strlen(path_file_name(folder.text))] = '\0';

	char *real = realpath(folder.text, NULL), *own_real = realpath(own.text, NULL);
	bool is_own = real && own_real ? strcmp(real, own_real) == 0
				       : strcmp(folder.text, path_join(own.text, "").text) == 0;

	if (!is_own || strcmp(file + length, ".conf") != 0 ||
	    !text_format(name, CONFIG_NAME_SIZE, "%.*s", (int)length, file))
		name[0] = '\0';
	free(real);
	free(own_real);
}

static bool take_source(struct setup *setup)
{
	for (enum source_type type = SOURCE_FBDEV; source_type_name(type); type++) {
		if (strcasecmp(setup->source, source_type_name(type)) == 0) {
			choices_pick_source(&setup->choices, type);
			return true;
		}
	}
	return FAIL(&setup->invocation->error, 0,
		    "source: give fbdev, auto, drm, wayland or file, not \"%.64s\"", setup->source);
}

/* Whether the file still has the example's module and pins, whatever else was edited. */
static bool has_example_wiring(const struct setup *setup)
{
	const struct config *chosen = &setup->choices.chosen;
	struct path modules = place_of_modules();
	struct log log = { log_nothing };
	struct config example;
	struct error ignored;

	return config_load(&example, setup->host->example_config.text, modules.text, &log,
			   &ignored) &&
	       strcmp(example.module, chosen->module) == 0 &&
	       example.gpio.dc.offset == chosen->gpio.dc.offset &&
	       strcmp(example.bus.device, chosen->bus.device) == 0;
}

/* The overlay's module takes the place of nothing that the user has chosen. */
static const char *proposed_module(const struct setup *setup)
{
	const struct choices *choices = &setup->choices;

	if (setup->takeover.module[0] &&
	    (!choices->has_module || choices->is_example ||
	     (setup->takeover.overlay->is_in_force && has_example_wiring(setup))))
		return setup->takeover.module;
	return choices->is_example ? "" : choices->chosen.module;
}

static bool is_setups_to_choose(const char *flag)
{
	return strcmp(flag, "rotation") == 0 || strcmp(flag, "motion") == 0 ||
	       strcmp(flag, "screen-size") == 0 || strcmp(flag, "touch-mode") == 0;
}

static bool apply_flags(struct setup *setup, const char *const *values)
{
	struct choices *choices = &setup->choices;
	struct error *error = &setup->invocation->error;

	for (const struct choice *choice = choice_table; choice->name; choice++, values++)
		if (*values && (!choice_set(&choices->chosen, choice->name, *values, error) ||
				(is_setups_to_choose(choice->name) &&
				 !choices_write_out(choices, choice->setting, error))))
			return false;
	return true;
}

/* The flags say which panel is meant before the takeover, and have the last word after it. */
static int take_choices(struct setup *setup)
{
	struct invocation *invocation = setup->invocation;
	struct choices *choices = &setup->choices;
	const char *values[CHOICES_MAX] = { NULL };

	if (!choices->has_module && choices->module_fault.text[0]) {
		invocation->error = choices->module_fault;
		return EX_CONFIG;
	}
	for (const struct choice *choice = choice_table; choice->name; choice++)
		TAKE_OPTIONS(invocation, { choice->name, .text = &values[choice - choice_table] });
	if (!apply_flags(setup, values))
		return EX_USAGE;
	if (invocation->count || !choices->has_module)
		return fail_usage(invocation, SETUP_SYNOPSIS);
	takeover_apply(&setup->takeover, &setup->survey, setup->host, choices);
	return apply_flags(setup, values) ? EXIT_SUCCESS : EX_USAGE;
}

static int pick_module(struct setup *setup, bool does_job)
{
	struct choices *choices = &setup->choices;
	struct error *error = &setup->invocation->error;
	const struct overlay *overlay = setup->takeover.overlay;
	char proposed[CONFIG_NAME_SIZE];

	text_copy(proposed, sizeof(proposed),
		  setup->module ? setup->module : proposed_module(setup));
	if (setup->options.asks && !setup->module &&
	    (!setup->has_choices || (overlay && !proposed[0])))
		return module_menu(choices, proposed, error) ? EXIT_SUCCESS : EXIT_FAILURE;
	if (proposed[0])
		return choices_pick_module(choices, proposed, error) ? EXIT_SUCCESS : EX_USAGE;
	if (!does_job || (!overlay && (setup->has_choices || !choices->is_example)))
		return EXIT_SUCCESS;
	error_format(error, 0,
		     "setup cannot tell which module %s, so nothing was changed; name it with "
		     "--module, from "
		     "those that panelctl modules lists",
		     overlay ? "that overlay is for" : "you have");
	return overlay ? EXIT_FAILURE : EX_USAGE;
}

/* The module, its pins and the source: all that can be settled with no device driven. */
static int settle_wiring(struct setup *setup, bool does_job)
{
	struct job_options *options = &setup->options;
	int status = pick_module(setup, does_job);

	if (status != EXIT_SUCCESS)
		return status;
	status = take_choices(setup);
	if (status != EXIT_SUCCESS)
		return status;
	if (options->asks && !interview_wiring(&setup->choices, setup->host->board,
					       &options->is_thorough, &setup->invocation->error))
		return EXIT_FAILURE;
	comforts_choose_motion(&setup->choices);
	return !setup->source || take_source(setup) ? EXIT_SUCCESS : EX_USAGE;
}

static bool lacks_systemd(const struct host *host)
{
	return !HAVE_SYSTEMD ||
	       (!host_runs_systemd(host) && !host_has_unit(host, "paneld.service"));
}

static void tell_steps_by_hand(const struct host *host, const struct config *config)
{
	const char *nodes[] = { output_spi_node(config), touch_spi_node(config) };

	puts("There is no systemd here, so the rest is for you to do:");
	for (size_t i = 0; i < ARRAY_LENGTH(nodes); i++)
		if (nodes[i][0] && !host_has(host, nodes[i]))
			printf("- Make %s: enable SPI and a spidev node in the device tree, and "
			       "load spidev.\n",
			       printable(nodes[i]).text);
	if (config->touch.enabled && !host_has(host, "/dev/uinput"))
		puts("- Make /dev/uinput, for touch: load the module uinput.");
	if (config->source.type == SOURCE_FBDEV && !host_has(host, config->source.device))
		puts("- With no monitor, add video=HDMI-A-1:480x320M@60D, with the panel's size, "
		     "to the kernel's command line.");
	printf("- Have your init run paneld --wait --config %s at each boot.\n  For BusyBox's, "
	       "make install SYSTEMD=no installs /etc/init.d/S50paneld, which does.\n",
	       printable(config->path).text);
	puts(config->touch.enabled ? "- Then run panelctl doctor, and panelctl calibrate."
				   : "- Then run panelctl doctor.");
}

static void tell_what_is_left(const struct setup *setup, const struct config *config)
{
	struct path path = printable(config->path);
	bool is_main = strcmp(setup->name, "paneld") == 0;

	puts("Only the file was written; panelctl reload applies it if paneld runs.");
	if (!config->simulate && config->source.type == SOURCE_FBDEV &&
	    !host_has(setup->host, config->source.device))
		printf("There is no %s, so there is no screen to show yet.\n",
		       printable(config->source.device).text);
	if (setup->name[0] && !config->simulate && lacks_systemd(setup->host)) {
		tell_steps_by_hand(setup->host, config);
		return;
	}
	if (setup->name[0] && !config->simulate)
		printf("Next: sudo panelctl%s%s setup --yes prepares the board and starts paneld",
		       is_main ? "" : " --config ", is_main ? "" : path.text);
	else
		printf("Next: paneld --config %s", path.text);
	puts(config->touch.enabled ? "; then panelctl calibrate." : ".");
}

static int write_config_alone(struct setup *setup)
{
	struct error *error = &setup->invocation->error;
	struct config checked;

	if (setup->options.asks && !interview_picture(&setup->choices, setup->host->board,
						      setup->options.is_thorough, error))
		return EXIT_FAILURE;
	if (!choices_check(&setup->choices, &checked, error))
		return EX_CONFIG;
	if (setup->options.is_dry_run)
		return choices_print(&setup->choices, "It would write", error) ? EXIT_SUCCESS
									       : EXIT_FAILURE;
	if (!choices_save(&setup->choices, error))
		return EXIT_FAILURE;
	tell_what_is_left(setup, &checked);
	return EXIT_SUCCESS;
}

static bool read_choices(struct setup *setup, bool afresh)
{
	const char *path = setup->invocation->config_path;

	if (!choices_init(&setup->choices, path, afresh, &setup->invocation->error))
		return false;
	setup->choices.is_example = setup->choices.has_module &&
				    content_is_same(path, setup->host->example_config.text);
	setup->choices.is_new |= setup->choices.is_example;
	return true;
}

/* Why the whole job cannot be done here, or NULL. */
static const char *find_obstacle(const struct setup *setup)
{
	if (!host_has_unit(setup->host, "paneld.service"))
		return "paneld.service is not installed: install the package, or run make install";
	if (!setup->host->is_privileged && !setup->options.is_dry_run)
		return "only root can change the system: run sudo panelctl setup";
	return NULL;
}

/* The file is read again, as another run may have changed it before the lock was ours. */
static int survey(struct setup *setup, bool afresh)
{
	struct error *error = &setup->invocation->error;
	struct choices *choices = &setup->choices;

	if (!record_open(&setup->record, setup->host, !setup->options.is_dry_run, error)) {
		if (!setup->options.is_dry_run || error->code != EACCES)
			return EXIT_FAILURE;
		puts("Without sudo, setup cannot see its earlier runs, or what other users' "
		     "programs draw.");
	}
	choices_finish(choices);
	if (!read_choices(setup, afresh))
		return EX_CONFIG;
	survey_take(&setup->survey, setup->host);
	survey_print(&setup->survey);
	/* With its service in use, the example is somebody's choice after all. */
	choices->is_example &=
		!host_unit_is_enabled(setup->host, host_unit_of_panel(setup->name).text);
	choices->is_new &= choices->is_example || !choices->has_module;
	return takeover_find(&setup->takeover, &setup->survey, setup->host, choices, error)
		       ? EXIT_SUCCESS
		       : EXIT_FAILURE;
}

static int settle_and_do(struct setup *setup, bool names_job, bool afresh)
{
	struct invocation *invocation = setup->invocation;
	bool is_service =
		setup->name[0] && !setup->choices.chosen.simulate && !lacks_systemd(setup->host);
	bool does_job = is_service && (names_job || !setup->has_choices);
	const char *obstacle = does_job ? find_obstacle(setup) : NULL;

	/* Whoever may write the file can still be asked for it. */
	if (obstacle &&
	    (names_job || access(host_path(setup->host, "/etc/paneld").text, W_OK) < 0)) {
		error_format(&invocation->error, 0, "%s", obstacle);
		return EXIT_FAILURE;
	}
	if (obstacle)
		printf("Setup will write the configuration alone, as %s.\n", obstacle);
	does_job = does_job && !obstacle;
	if (!does_job && (setup->has_choices || setup->source) && !setup->options.is_thorough)
		setup->options.asks = false;

	int status = does_job ? survey(setup, afresh) : EXIT_SUCCESS;

	if (status == EXIT_SUCCESS)
		status = settle_wiring(setup, does_job);
	if (status != EXIT_SUCCESS)
		return status;
	/* A module's file can ask for the simulator too. */
	if (!does_job || setup->choices.chosen.simulate)
		return write_config_alone(setup);
	return job_run(&setup->record, &setup->survey, &setup->choices, setup->name, setup->options,
		       &invocation->error);
}

static bool want_nothing(struct setup *setup, bool keeps_config)
{
	struct error *error = &setup->invocation->error;
	struct record *record = &setup->record;
	struct host *host = setup->host;

	if (!record_open(record, host, !setup->options.is_dry_run, error))
		return false;
	if (!record->count) {
		puts("There is nothing to undo: setup has changed nothing of the system.");
		return true;
	}

	struct state *nothing = allocate(1, sizeof(*nothing), error);

	if (!nothing)
		return false;
	nothing->drops_settings = !keeps_config;
	nothing->starts_nothing = keeps_config;
	puts(setup->options.is_dry_run ? "This would be done:" : "Undoing setup:");

	/* What can be undone is, even where the list ends at a fault. */
	bool is_undone = state_describe(nothing, record, error);

	if (!setup->options.is_dry_run) {
		is_undone = state_reach(nothing, record, error);
		/* It gives a touchscreen back to the desktop. */
		host_succeeds(host, ARGUMENTS(host->panelctl.text, "grant"));
	}
	free(nothing);
	if (!is_undone)
		return FAIL(error, 0, "not all was undone; fix the cause, and run this again: %s",
			    error->text);
	puts("Changes to the boot files count from the next boot.");
	return true;
}

static int undo(struct setup *setup)
{
	struct invocation *invocation = setup->invocation;
	bool keeps_config = false;

	TAKE_OPTIONS(invocation, { "keep-config", .flag = &keeps_config });
	if (invocation->count)
		return fail_usage(invocation, "--undo [--dry-run] [--keep-config]");
	if (!setup->name[0]) {
		puts("There is nothing to undo: for a file outside /etc/paneld, setup changes "
		     "nothing "
		     "of the system.");
		return EXIT_SUCCESS;
	}
	if (setup->host->is_privileged)
		return want_nothing(setup, keeps_config) ? EXIT_SUCCESS : EXIT_FAILURE;
	error_format(&invocation->error, 0, "only root can undo: run sudo panelctl setup --undo");
	return EXIT_FAILURE;
}

static int run(struct setup *setup)
{
	struct invocation *invocation = setup->invocation;
	struct job_options *options = &setup->options;
	bool has_consent = false, undoes = false, afresh = false;

	find_name(setup->name, setup->host, invocation->config_path);
	TAKE_OPTIONS(invocation, { "yes", .flag = &has_consent },
		     { "dry-run", .flag = &options->is_dry_run }, { "undo", .flag = &undoes });
	if (undoes)
		return undo(setup);
	TAKE_OPTIONS(invocation, { "replace", .flag = &afresh },
		     { "needed-only", .flag = &options->needed_only },
		     { "source", .text = &setup->source });
	options->asks = !has_consent && !options->is_dry_run;
	if (options->asks)
		TAKE_OPTIONS(invocation, { "ask-all", .flag = &options->is_thorough });
	options->has_source = setup->source != NULL;
	setup->has_choices = invocation->count > 0;
	TAKE_OPTIONS(invocation, { "module", .text = &setup->module });
	if (!read_choices(setup, afresh))
		return EX_CONFIG;
	/* Before any question. It is taken again after the module, which reads the file anew. */
	if (setup->source && !take_source(setup))
		return EX_USAGE;
	return settle_and_do(setup,
			     !options->asks || options->is_thorough || options->needed_only ||
				     options->has_source,
			     afresh);
}

int setup_command(struct invocation *invocation, struct host *host)
{
	struct setup *setup = allocate(1, sizeof(*setup), &invocation->error);

	if (!setup)
		return EXIT_FAILURE;
	setup->invocation = invocation;
	setup->host = host;

	int status = run(setup);

	choices_finish(&setup->choices);
	record_close(&setup->record);
	free(setup);
	return status;
}

int run_setup(struct invocation *invocation)
{
	struct host host = host_of_this_machine();

	return setup_command(invocation, &host);
}
