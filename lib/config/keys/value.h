/* Turns one libconfig setting into a member of struct config, or says what is wrong with it. */
#ifndef PANELD_CONFIG_KEYS_VALUE_H
#define PANELD_CONFIG_KEYS_VALUE_H

#include "config/loader.h"

/* Any key but a group. */
bool value_read(struct loader *loader, const struct key *key, const config_setting_t *setting);

/* The parts that compound values are made of. The key gives the name and the limits. */
bool value_read_bool(struct loader *loader, const struct key *key, const config_setting_t *setting,
		     bool *value);
bool value_read_int(struct loader *loader, const struct key *key, const config_setting_t *setting,
		    int *value);
bool value_read_string(struct loader *loader, const struct key *key,
		       const config_setting_t *setting, char *value);

/* "VALUE is not allowed; use ALLOWED" */
void value_format_error(struct loader *loader, const char *path, const config_setting_t *setting,
			const char *allowed);
#define FAIL_VALUE(...) (value_format_error(__VA_ARGS__), false)

static inline bool value_is_false(const config_setting_t *setting)
{
	return config_setting_type(setting) == CONFIG_TYPE_BOOL &&
	       !config_setting_get_bool(setting);
}

static inline const config_setting_t *value_element(const config_setting_t *setting, int index)
{
	return config_setting_get_elem(setting, (unsigned int)index);
}

/* value_line.c */
bool value_read_line(struct loader *loader, const struct key *key, const config_setting_t *setting,
		     struct line_config *line);
bool value_read_data_lines(struct loader *loader, const struct key *key,
			   const config_setting_t *setting);

/* value_init.c */
bool value_read_init(struct loader *loader, const struct key *key, const config_setting_t *setting,
		     struct init_sequence *init);
bool value_read_rates(struct loader *loader, const struct key *key, const config_setting_t *setting,
		      struct refresh_rates *rates);

#endif
