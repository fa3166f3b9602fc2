/* Walks a document's groups. Groups merge with the layers below; any other value replaces. */
#include <string.h>

#include "base/text.h"
#include "config/keys/suggest.h"
#include "config/keys/value.h"

static bool apply_setting(struct loader *loader, const char *group,
			  const config_setting_t *setting);

static void forget_origins(struct loader *loader, const struct key *group)
{
	loader->origins[group - config_keys] = (struct origin){ 0 };
	for (const struct key *key = group + 1; key->path; key++)
		if (key_is_in(key, group->path))
			forget_origins(loader, key);
}

static bool apply_group(struct loader *loader, const struct key *key,
			const config_setting_t *setting)
{
	if (key->type == KEY_OPTIONAL_GROUP && value_is_false(setting)) {
		key_reset(key, &loader->config);
		forget_origins(loader, key);
		return true;
	}
	if (!config_setting_is_group(setting))
		return FAIL_VALUE(loader, key->path, setting,
				  key->type == KEY_GROUP ? "a group in { }"
							 : "a group in { }, or false");
	if (key->is_flagged)
		*(bool *)((char *)&loader->config + key->offset) = true;
	for (int i = 0; i < config_setting_length(setting); i++)
		if (!apply_setting(loader, key->path, value_element(setting, i)))
			return false;
	return true;
}

static bool apply_setting(struct loader *loader, const char *group, const config_setting_t *setting)
{
	const char *name = config_setting_name(setting);
	char path[CONFIG_TEXT_SIZE];
	char advice[CONFIG_PATH_SIZE];

	text_format(path, sizeof(path), "%s%s%s", group, group[0] ? "." : "", name);

	const struct key *key = key_find(path);

	if (!key) {
		suggest_key(advice, sizeof(advice), group, name);
		return FAIL_SETTING(loader, setting, path, "unknown setting; %s", advice);
	}
	loader->origins[key - config_keys] = loader_locate(loader, setting);
	if (key->type == KEY_GROUP || key->type == KEY_OPTIONAL_GROUP)
		return apply_group(loader, key, setting);
	return value_read(loader, key, setting);
}

bool layer_apply(struct loader *loader, const char *link)
{
	const config_setting_t *root = config_root_setting(&loader->document->tree);

	for (int i = 0; i < config_setting_length(root); i++) {
		const config_setting_t *setting = value_element(root, i);
		const char *name = config_setting_name(setting);

		if (strcmp(name, link) == 0)
			continue;
		if (strcmp(name, "base") == 0)
			return FAIL_SETTING(loader, setting, name,
					    "only a module file has a base; use module");
		if (strcmp(name, "module") == 0)
			return FAIL_SETTING(loader, setting, name,
					    "a module file cannot choose a module; use base");
		if (strcmp(name, "aliases") == 0 && strcmp(link, "base") == 0
			    ? !aliases_check(loader)
			    : !apply_setting(loader, "", setting))
			return false;
	}
	return true;
}
