/* The order of a load: defaults, the module's bases, the module, the user's file, the checks. */
#include "config/config.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "config/keys/value.h"

enum { BASE_DEPTH_MAX = 8 };

static bool apply_input(struct loader *loader, struct input input, int depth);

/* Depth 0 is the user's file, 1 its module, and the rest are bases. */
static const char *link_name(int depth)
{
	return depth ? "base" : "module";
}

static bool read_module(struct loader *loader, struct input *input, const char *module,
			const char *from, bool is_base)
{
	char path[CONFIG_PATH_SIZE];

	return module_find(loader, path, module, from, is_base) &&
	       (is_base || module_record(loader, path)) &&
	       input_read(input, &loader->inputs, path, loader->error);
}

static bool follow_link(struct loader *loader, const config_setting_t *link, int depth)
{
	char module[CONFIG_PATH_SIZE];
	const struct key key = { .path = link_name(depth), .size = sizeof(module), .min = 1 };
	struct origin origin = document_origin(loader->document, link);
	struct input input;

	if (!value_read_string(loader, &key, link, module))
		return false;
	if (depth > BASE_DEPTH_MAX)
		return FAIL_AT(loader->error, origin, key.path,
			       "the chain of bases is too long, or is a circle; at most %d",
			       BASE_DEPTH_MAX);
	if (depth == 0)
		loader->module_origin = origin;
	if (!read_module(loader, &input, module, origin.file, depth > 0))
		return origin_pass_on(loader->error, origin, key.path);
	return apply_input(loader, input, depth + 1);
}

/* Applies what the file builds on, then the file. Frees input.text. */
static bool apply_input(struct loader *loader, struct input input, int depth)
{
	struct document *document = document_create(input, &loader->inputs, loader->error);

	if (!document)
		return false;

	const config_setting_t *link =
		config_setting_get_member(config_root_setting(&document->tree), link_name(depth));

	loader->document = document;

	bool ok = !link || loader->skips_module || follow_link(loader, link, depth);

	loader->document = document;
	if (depth == 0) {
		loader->inherited = loader->config;
		loader->inherited_order = loader->order;
	}
	ok = ok && layer_apply(loader, link_name(depth));
	loader->document = NULL;
	document_destroy(document);
	return ok;
}

static struct loader *loader_create(const char *modules_folder, struct error *error)
{
	struct loader *loader = allocate(1, sizeof(*loader), error);

	if (!loader)
		return NULL;
	loader->error = error;
	loader->modules_folder = modules_folder;
	config_defaults(&loader->config);
	return loader;
}

static bool load(struct config *config, struct loader *loader, struct input input, struct log *log)
{
	struct origin start = { .file = input.path, .line = 1 };

	text_copy(loader->config.path, sizeof(loader->config.path), input.path);
	if (!apply_input(loader, input, 0))
		return false;
	/* Only now, so that a mistyped `module` is reported as such. */
	if (!loader->module_origin.file)
		return FAIL_AT(loader->error, start, "module",
			       "not set; name the display, like module = \"pv02419y0140u\";");
	if (!check_module(loader) || !check_setup(loader))
		return false;
	if (!check_touch(loader)) {
		if (!loader->may_drop_touch)
			return false;
		log_line(log, LEVEL_WARNING, "%s; touch is off until that is fixed",
			 loader->error->text);
		loader->config.touch.enabled = false; /* its chip select is still kept high */
	}
	check_warnings(loader, log);
	memcpy(config, &loader->config, sizeof(*config));
	return true;
}

static bool load_file(struct config *config, const char *path, const char *modules_folder,
		      bool may_drop_touch, struct log *log, struct error *error)
{
	struct loader *loader = loader_create(modules_folder, error);
	struct input input;

	if (!loader)
		return false;
	loader->may_drop_touch = may_drop_touch;

	bool ok = input_read(&input, &loader->inputs, path, error) &&
		  load(config, loader, input, log);

	free(loader);
	return ok;
}

bool config_load(struct config *config, const char *path, const char *modules_folder,
		 struct log *log, struct error *error)
{
	return load_file(config, path, modules_folder, false, log, error);
}

bool config_load_to_start(struct config *config, const char *path, const char *modules_folder,
			  struct log *log, struct error *error)
{
	return load_file(config, path, modules_folder, true, log, error);
}

bool config_load_memory(struct config *config, const void *bytes, size_t size, const char *path,
			const char *modules_folder, struct log *log, struct error *error)
{
	struct loader *loader = loader_create(modules_folder, error);
	struct input input;
	bool ok = loader && input_decode(&input, &loader->inputs, path, bytes, size, error) &&
		  load(config, loader, input, log);

	free(loader);
	return ok;
}

bool config_load_unchecked(struct config *config, const char *text, const char *path,
			   const char *modules_folder, struct error *error)
{
	struct loader *loader = loader_create(modules_folder, error);
	struct input input;
	bool ok = loader && input_decode(&input, &loader->inputs, path, text, strlen(text), error);

	if (ok) {
		loader->skips_module = !modules_folder;
		text_copy(loader->config.path, sizeof(loader->config.path), path);
		ok = apply_input(loader, input, 0);
	}
	if (ok) {
		check_default_bus(loader);
		memcpy(config, &loader->config, sizeof(*config));
	}
	free(loader);
	return ok;
}

bool config_load_module(struct config *config, const char *module, const char *modules_folder,
			struct error *error)
{
	struct loader *loader = loader_create(modules_folder, error);
	struct input input;
	bool ok = loader && read_module(loader, &input, module, "", false);

	if (ok) {
		loader->module_origin = (struct origin){ .file = input.path, .line = 1 };
		ok = apply_input(loader, input, 1) && check_module(loader);
	}
	if (ok)
		memcpy(config, &loader->config, sizeof(*config));
	free(loader);
	return ok;
}
