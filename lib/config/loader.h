/* The state of one load, and the steps that config.c takes it through. Private to this folder. */
#ifndef PANELD_CONFIG_LOADER_H
#define PANELD_CONFIG_LOADER_H

#include "config/keys/schema.h"
#include "config/syntax/document.h"

struct loader {
	struct config config;
	struct error *error;
	const char *modules_folder; /* may be NULL */
	bool skips_module;
	bool may_drop_touch; /* rather than fail in check_touch() */
	struct inputs inputs;
	const struct document *document; /* the one being applied */

	/* Where the values in force were written, for the checks that run after the last layer. */
	int order;
	struct origin origins[KEYS_MAX]; /* by row of config_keys */
	struct origin data_origins[DATA_LINES_MAX];
	struct origin init_origins[INIT_STEPS_MAX], setup_origins[INIT_STEPS_MAX];
	struct origin rate_origins[INIT_STEPS_MAX], change_origins[INIT_STEPS_MAX];
	struct origin module_origin; /* where an error is reported for a setting that no file has */

	/* What would hold without the user's file, and the last `order` that went into it. */
	struct config inherited;
	int inherited_order;
};

/* The place of a setting of the current document, ordered after all that were asked for before. */
static inline struct origin loader_locate(struct loader *loader, const config_setting_t *setting)
{
	struct origin origin = document_origin(loader->document, setting);

	origin.order = ++loader->order;
	return origin;
}

/* Where each step of one of the configuration's sequences was written. */
static inline struct origin *loader_step_origins(struct loader *loader,
						 const struct init_sequence *sequence)
{
	if (sequence == &loader->config.panel.refresh_rates.commands)
		return loader->rate_origins;
	if (sequence == &loader->config.panel.init_changes)
		return loader->change_origins;
	return sequence == &loader->config.dpi.setup ? loader->setup_origins : loader->init_origins;
}

/* An error at a setting of the current document. */
#define FAIL_SETTING(loader, setting, ...)                                                         \
	FAIL_AT((loader)->error, loader_locate(loader, setting), __VA_ARGS__)

/* Puts the current document over the configuration, all but its link: `module` or `base`. */
bool layer_apply(struct loader *loader, const char *link);

/*
 * Finds the file for a name or path that was written in the file `from`. An error gives the cause
 * alone, with no place.
 */
bool module_find(const struct loader *loader, char path[CONFIG_PATH_SIZE], const char *module,
		 const char *from, bool is_base);
/* Refuses a malformed `aliases` in the current document. */
bool aliases_check(const struct loader *loader);
/* Records the file as the configuration's module. */
bool module_record(struct loader *loader, const char *path);

/* These fill in the defaults that depend on other settings, and refuse what cannot work. */
bool check_module(struct loader *loader);
bool check_setup(struct loader *loader);
/* The part of check_module() that is for panel.commands and the tables. */
bool check_commands(struct loader *loader);
/* Where no file sets bus.type, takes the first that the module has. */
void check_default_bus(struct loader *loader);
/* The part of check_setup() that is for the dpi bus. */
bool check_dpi(struct loader *loader);
/* The part of check_setup() that is for touch.type. */
bool check_touch_kind(struct loader *loader);
/* Refuses a touch chip that has the panel's chip select, or a line that is taken. */
bool check_touch(struct loader *loader);
void check_warnings(const struct loader *loader, struct log *log);
void warn_of_no_effect(const struct loader *loader, struct log *log);

#endif
