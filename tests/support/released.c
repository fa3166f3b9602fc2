#include "tests/support/released.h"

#include <fnmatch.h>
#include <libconfig.h>
#include <limits.h>

#include "base/text.h"
#include "tests/support/running.h"

#define RELEASED_ETC "/etc/paneld"

/*
 * The values that a shipped module file may correct, as patterns of fnmatch(). Any other reaches a
 * user's wiring, picture or touch: add it only where the released value was wrong.
 */
static const struct {
	const char *module, *key;
} corrections[] = {
	{ "*", "panel.description" },
	{ "*", "panel.provenance" },
	{ "*", "panel.init" },
	{ "*", "interfaces.dpi.setup" },
	{ "pitft-*", "bus.speed_hz" },
	{ "pitft-*", "interfaces.spi*.rated_hz" },
	{ "waveshare-*", "bus.speed_hz" },
	{ "waveshare-*", "interfaces.spi*.rated_hz" },
};

struct settings_comparison {
	const char *module;
	enum leeway leeway;
	char differing_key[CONFIG_TEXT_SIZE];
};

const char *released_folder;

struct path released_path(const char *format, ...)
{
	char folder[PATH_MAX], name[CONFIG_TEXT_SIZE];
	struct path path;
	va_list values;

	va_start(values, format);
	vsnprintf(name, sizeof(name), format, values);
	va_end(values);
	require(realpath(released_folder, folder), "cannot find %s", released_folder);
	text_format(path.text, sizeof(path.text), "%s/%s", folder, name);
	return path;
}

char *released_settings(const char *name)
{
	static const char own_module[] = "module = \"" RELEASED_ETC;
	const char *text = read_text_file(released_path("checked/%s", name).text);
	char *moved = NULL;

	if (!text_starts_with(text, own_module))
		moved = strdup(text);
	else if (asprintf(&moved, "module = \"%s%s", released_path("etc").text,
			  text + strlen(own_module)) < 0)
		moved = NULL;
	require(moved, "out of memory");
	return moved;
}

static bool may_differ(const struct settings_comparison *comparison, const char *key)
{
	for (size_t i = 0; i < ARRAY_LENGTH(corrections); i++)
		if (fnmatch(corrections[i].module, comparison->module, 0) == 0 &&
		    fnmatch(corrections[i].key, key, 0) == 0)
			return comparison->leeway == MODULE_CORRECTIONS;
	return false;
}

static bool is_same_scalar(const config_setting_t *old, const config_setting_t *now)
{
	switch (config_setting_type(old)) {
	case CONFIG_TYPE_STRING:
		return strcmp(config_setting_get_string(old), config_setting_get_string(now)) == 0;
	case CONFIG_TYPE_BOOL:
		return config_setting_get_bool(old) == config_setting_get_bool(now);
	case CONFIG_TYPE_FLOAT:
		return config_setting_get_float(old) == config_setting_get_float(now);
	default:
		return config_setting_get_int64(old) == config_setting_get_int64(now);
	}
}

static bool is_kept(struct settings_comparison *comparison, const char *key,
		    const config_setting_t *old, const config_setting_t *now)
{
	text_copy(comparison->differing_key, sizeof(comparison->differing_key), key);
	if (!now || config_setting_type(old) != config_setting_type(now))
		return false;
	if (may_differ(comparison, key))
		return true;
	if (config_setting_is_scalar(old))
		return is_same_scalar(old, now);
	if (!config_setting_is_group(old) &&
	    config_setting_length(old) != config_setting_length(now))
		return false;
	for (unsigned i = 0; i < (unsigned)config_setting_length(old); i++) {
		const config_setting_t *member = config_setting_get_elem(old, i);
		const char *name = config_setting_name(member);
		char inner[CONFIG_TEXT_SIZE];

		if (name)
			text_format(inner, sizeof(inner), "%s%s%s", key, key[0] ? "." : "", name);
		else
			text_format(inner, sizeof(inner), "%s[%u]", key, i);
		if (!is_kept(comparison, inner, member,
			     name ? config_setting_get_member(now, name)
				  : config_setting_get_elem(now, i)))
			return false;
	}
	return true;
}

/* libconfig alone reads both texts, so that a fault of lib/config cannot cancel out. */
void expect_released_settings(const char *name, const char *printed, enum leeway leeway)
{
	struct settings_comparison comparison = { .leeway = leeway, .differing_key = "the syntax" };
	char *released = released_settings(name);
	config_t old, now;

	config_init(&old);
	config_init(&now);

	bool kept = config_read_string(&old, released) && config_read_string(&now, printed) &&
		    config_lookup_string(&old, "module", &comparison.module) &&
		    is_kept(&comparison, "", config_root_setting(&old), config_root_setting(&now));

	config_destroy(&old);
	config_destroy(&now);
	free(released);
	require(kept, "%s is not as in %s/checked/%s", comparison.differing_key, released_folder,
		name);
}

bool released_next_row(FILE *table, char *row, int size)
{
	while (fgets(row, size, table)) {
		row[strcspn(row, "\n")] = '\0';
		if (row[0] != '#')
			return true;
	}
	return false;
}
