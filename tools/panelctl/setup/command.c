/* Reads setup's flags, and decides between the whole job and the configuration alone. */
#include "tools/panelctl/setup/command.h"

#include <stdlib.h>
#include <string.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/text.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/setup/changes/undo.h"
#include "tools/panelctl/setup/interview/choice_table.h"
#include "tools/panelctl/setup/interview/import_offer.h"
#include "tools/panelctl/setup/interview/interview.h"
#include "tools/panelctl/setup/job.h"

#define SYNOPSIS                                                                                   \
	"[--module NAME] [--bus TYPE] [--device PATH] [--chip CHIP] "                              \
	"[--dc|--reset|--backlight|--touch|--te LINE] [--sync MODE] [--rotation DEGREES] "         \
	"[--touch-type TYPE] [--touch-device DEVICE] "                                             \
	"[--invert|--bgr|--mirror-x|--mirror-y yes|no] [--speed-hz HZ] [--replace] "               \
	"[--source TYPE] [--yes|--dry-run|--ask-all] [--needed-only], or --undo; --module is "     \
	"needed unless the file names one"

struct setup {
	struct invocation *invocation;
	struct host *host;
	struct choices choices;
	struct survey survey;
	struct job_options options;
	const char *module, *source;
	bool has_choices;	     /* by flags */
	char name[CONFIG_NAME_SIZE]; /* of a service's configuration, less ".conf"; else empty */
};

/* Only /etc/paneld/NAME.conf has a unit, and only with a name that needs no escaping there. */
static void find_name(char name[CONFIG_NAME_SIZE], const struct host *host, const char *path)
{
	struct path folder = path_absolute(path), own = host_path(host, "/etc/paneld");
	const char *file = basename(path);
	size_t length = strspn(file, "_-0123456789abcdefghijklmnopqrstuvwxyz"
				     "ABCDEFGHIJKLMNOPQRSTUVWXYZ");

	folder.text[strlen(folder.text) - strlen(basename(folder.text))] = '\0';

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
	for (enum source_type type = SOURCE_FBDEV; type <= SOURCE_AUTO; type++) {
		if (strcasecmp(setup->source, source_type_name(type)) == 0) {
			choices_pick_source(&setup->choices, type);
			return true;
		}
	}
	return FAIL(&setup->invocation->error, 0,
		    "source: give fbdev, auto, drm, wayland or file, not \"%.64s\"", setup->source);
}

/* The file's own module stands only if it is a hat, since the example file names one too. */
static const char *proposed_module(const struct setup *setup)
{
	const char *by_overlay = setup->survey.overlays_module;

	return by_overlay[0] && !choices_is_hat(&setup->choices) ? by_overlay
								 : setup->choices.chosen.module;
}

static int take_choices(struct setup *setup, const char *module)
{
	struct invocation *invocation = setup->invocation;
	struct choices *choices = &setup->choices;

	if (module && !choices_pick_module(choices, module, &invocation->error))
		return EX_USAGE;
	if (!choices->has_module && choices->module_fault.text[0]) {
		invocation->error = choices->module_fault;
		return EX_CONFIG;
	}
	for (const struct choice *choice = choice_table; choice->name; choice++) {
		const char *value = NULL;

		TAKE_OPTIONS(invocation, { choice->name, .text = &value });
		if (value && !choice_set(&choices->chosen, choice->name, value, &invocation->error))
			return EX_USAGE;
	}
	return invocation->count || !choices->has_module ? fail_usage(invocation, SYNOPSIS)
							 : EXIT_SUCCESS;
}

/* The module, its pins and the source: all that can be settled with no device driven. */
static int settle_wiring(struct setup *setup)
{
	struct job_options *options = &setup->options;
	const char *module = setup->module;
	char proposed[CONFIG_NAME_SIZE];
	int status = EXIT_SUCCESS;

	text_copy(proposed, sizeof(proposed), proposed_module(setup));
	if (!module && setup->survey.overlays_module[0])
		module = proposed;
	if (setup->has_choices || !options->asks)
		status = take_choices(setup, module);
	if (status != EXIT_SUCCESS)
		return status;
	if (options->asks &&
	    !interview_wiring(&setup->choices, setup->has_choices ? NULL : proposed,
			      setup->host->board, &options->is_thorough, &setup->invocation->error))
		return EXIT_FAILURE;
	return !setup->source || take_source(setup) ? EXIT_SUCCESS : EX_USAGE;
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
	struct path copy;

	if (setup->options.asks && !interview_picture(&setup->choices, setup->host->board,
						      setup->options.is_thorough, error))
		return EXIT_FAILURE;
	if (!choices_check(&setup->choices, &checked, error))
		return EX_CONFIG;
	if (setup->options.is_dry_run)
		return choices_print(&setup->choices, "It would write", error) ? EXIT_SUCCESS
									       : EXIT_FAILURE;
	if (!choices_save(&setup->choices, &copy, error))
		return EXIT_FAILURE;
	tell_what_is_left(setup, &checked);
	return EXIT_SUCCESS;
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

static int settle_and_do(struct setup *setup, bool names_job)
{
	struct invocation *invocation = setup->invocation;
	bool is_service = setup->name[0] && !setup->choices.chosen.simulate;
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
	if (does_job) {
		survey_take(&setup->survey, setup->host);
		survey_print(&setup->survey);
	} else if ((setup->has_choices || setup->source) && !setup->options.is_thorough) {
		setup->options.asks = false;
	}

	if (setup->survey.overlay_file.text[0] && !setup->module &&
	    !choices_is_hat(&setup->choices)) {
		if (!import_offer(&setup->survey, setup->host, setup->options, &invocation->error))
			return EXIT_FAILURE;
		if (setup->options.is_dry_run)
			return EXIT_SUCCESS;
	}

	int status = settle_wiring(setup);

	if (status != EXIT_SUCCESS)
		return status;
	/* A module's file can ask for the simulator too. */
	if (!does_job || setup->choices.chosen.simulate)
		return write_config_alone(setup);
	return job_run(setup->host, &setup->survey, &setup->choices, setup->name, setup->options,
		       &invocation->error);
}

static int undo(struct setup *setup)
{
	struct invocation *invocation = setup->invocation;
	struct undo_options options = { .is_dry_run = setup->options.is_dry_run };

	TAKE_OPTIONS(invocation, { "keep-config", .flag = &options.keeps_config });
	if (invocation->count)
		return fail_usage(invocation, "--undo [--dry-run] [--keep-config]");
	if (!setup->name[0]) {
		puts("There is nothing to undo: for a file outside /etc/paneld, setup changes "
		     "nothing "
		     "of the system.");
		return EXIT_SUCCESS;
	}
	if (setup->host->is_privileged)
		return undo_setup(setup->host, options, &invocation->error) ? EXIT_SUCCESS
									    : EXIT_FAILURE;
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
	if (!choices_init(&setup->choices, invocation->config_path, afresh, &invocation->error))
		return EX_CONFIG;
	/* Before any question. It is taken again after the module, which reads the file anew. */
	if (setup->source && !take_source(setup))
		return EX_USAGE;
	return settle_and_do(setup, !options->asks || options->is_thorough ||
					    options->needed_only || options->has_source);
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
	free(setup);
	return status;
}

int run_setup(struct invocation *invocation)
{
	struct host host = host_of_this_machine();

	return setup_command(invocation, &host);
}
