/*
 * panel.init and interfaces.dpi.setup: ( [ opcode, parameter, ... ], { wait_ms = 120; }, ... )
 * panel.refresh_rates: ( { hz = 50; command = [ opcode, parameter, ... ]; }, ... )
 */
#include <string.h>

#include "base/text.h"
#include "config/keys/value.h"

static bool read_command(struct loader *loader, const char *path, const config_setting_t *setting,
			 struct init_sequence *init)
{
	const struct key byte_key = { .path = path, .max = UINT8_MAX };
	int length = config_setting_length(setting);

	if (init->count == INIT_STEPS_MAX)
		return FAIL_SETTING(loader, setting, path, "too many commands; at most %d",
				    INIT_STEPS_MAX);
	if (length - 1 > INIT_PARAMETERS_MAX)
		return FAIL_SETTING(loader, setting, path,
				    "a command has %d parameters; at most %d", length - 1,
				    INIT_PARAMETERS_MAX);
	if (init->parameter_count + length - 1 > INIT_BYTES_MAX)
		return FAIL_SETTING(loader, setting, path, "too many parameters in all; at most %d",
				    INIT_BYTES_MAX);

	struct init_step *step = &init->steps[init->count];

	loader_step_origins(loader, init)[init->count++] = loader_locate(loader, setting);
	step->parameter_count = (uint8_t)(length - 1);
	step->first_parameter = (uint16_t)init->parameter_count;
	for (int i = 0; i < length; i++) {
		int byte;

		if (!value_read_int(loader, &byte_key, value_element(setting, i), &byte))
			return false;
		*(i ? &init->parameters[init->parameter_count++] : &step->opcode) = (uint8_t)byte;
	}
	return true;
}

static bool read_wait(struct loader *loader, const char *path, const config_setting_t *setting,
		      struct init_sequence *init)
{
	char wait_path[CONFIG_NAME_SIZE];
	const struct key wait_key = { .path = wait_path, .max = INIT_WAITS_MAX_MS };
	const config_setting_t *wait = config_setting_get_member(setting, "wait_ms");
	int wait_ms, total_ms = 0;

	text_format(wait_path, sizeof(wait_path), "%s.wait_ms", path);
	if (!wait || config_setting_length(setting) != 1)
		return FAIL_SETTING(loader, setting, path,
				    "a group here holds one wait; write { wait_ms = 120; }");
	if (!init->count)
		return FAIL_SETTING(loader, setting, path,
				    "a wait cannot come first; put it after its command");
	if (!value_read_int(loader, &wait_key, wait, &wait_ms))
		return false;

	init->steps[init->count - 1].wait_ms += wait_ms;
	for (int i = 0; i < init->count; i++)
		total_ms += init->steps[i].wait_ms;
	if (total_ms > INIT_WAITS_MAX_MS)
		return FAIL_SETTING(loader, setting, path, "the waits add up to %d ms; at most %d",
				    total_ms, INIT_WAITS_MAX_MS);
	return true;
}

bool value_read_init(struct loader *loader, const struct key *key, const config_setting_t *setting,
		     struct init_sequence *init)
{
	if (!config_setting_is_list(setting))
		return FAIL_VALUE(loader, key->path, setting,
				  "a list of commands and waits in ( )");

	memset(init, 0, sizeof(*init));
	for (int i = 0; i < config_setting_length(setting); i++) {
		const config_setting_t *element = value_element(setting, i);
		bool ok;

		if (config_setting_is_group(element))
			ok = read_wait(loader, key->path, element, init);
		else if (config_setting_is_list(element) && config_setting_length(element))
			ok = read_command(loader, key->path, element, init);
		else
			ok = FAIL_VALUE(loader, key->path, element,
					"a command like [ 0xC0, 0x23 ] or { wait_ms = 120; }");
		if (!ok)
			return false;
	}
	return true;
}

static bool read_rate(struct loader *loader, const struct key *key, const config_setting_t *setting,
		      struct refresh_rates *rates)
{
	const config_setting_t *hz = config_setting_get_member(setting, "hz");
	const config_setting_t *command = config_setting_get_member(setting, "command");

	if (!hz || !command || config_setting_length(setting) != 2 ||
	    !config_setting_is_list(command) || !config_setting_length(command))
		return FAIL_SETTING(
			loader, setting, key->path,
			"write each rate like { hz = 50; command = [ 0xB1, 0x01, 0x13 ]; }");
	return read_command(loader, key->path, command, &rates->commands) &&
	       value_read_int(loader, key, hz, &rates->hz[rates->commands.count - 1]);
}

bool value_read_rates(struct loader *loader, const struct key *key, const config_setting_t *setting,
		      struct refresh_rates *rates)
{
	if (!config_setting_is_list(setting))
		return FAIL_VALUE(loader, key->path, setting, "a list of rates in ( )");

	memset(rates, 0, sizeof(*rates));
	for (int i = 0; i < config_setting_length(setting); i++)
		if (!read_rate(loader, key, value_element(setting, i), rates))
			return false;
	return true;
}
