/* A module's other names. They are no setting, so that a file does not inherit those of its base.
 */
#include <stdlib.h>

#include "base/text.h"
#include "config/keys/value.h"

static bool read_list(struct module_aliases *aliases, const struct document *document,
		      struct error *error)
{
	const config_setting_t *list =
		config_setting_get_member(config_root_setting(&document->tree), "aliases");
	int count = list ? config_setting_length(list) : 0;
	bool ok = !list || (config_setting_is_list(list) && count <= ALIASES_MAX);

	for (int i = 0; ok && i < count; i++) {
		const char *name = config_setting_get_string_elem(list, i);

		ok = name && name[0] && text_copy(aliases->names[i], CONFIG_NAME_SIZE, name);
	}
	aliases->count = ok ? count : 0;
	return ok || FAIL_AT(error, document_origin(document, list), "aliases",
			     "give at most %d names of 1 to %d bytes, like [ \"mhs35\" ]",
			     ALIASES_MAX, CONFIG_NAME_SIZE - 1);
}

bool aliases_check(const struct loader *loader)
{
	struct module_aliases aliases;

	return read_list(&aliases, loader->document, loader->error);
}

bool config_read_aliases(struct module_aliases *aliases, const char *path, struct error *error)
{
	struct inputs *inputs = allocate(1, sizeof(*inputs), error);
	struct input input;
	struct document *document = inputs && input_read(&input, inputs, path, error)
					    ? document_create(input, inputs, error)
					    : NULL;
	bool ok = document && read_list(aliases, document, error);

	document_destroy(document);
	free(inputs);
	return ok;
}
