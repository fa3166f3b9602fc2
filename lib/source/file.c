/* Raw pixels in a file, for programs that draw into shared memory. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "source/kinds.h"
#include "source/mapping.h"

struct file_source {
	struct source source;
	const struct source_config *config;
	struct mapping mapping;
};

static bool map_file(struct file_source *file, struct error *error)
{
	const struct source_config *config = file->config;
	/* The last row needs no padding. */
	uint64_t size = (uint64_t)config->stride_bytes * (uint64_t)(config->height - 1) +
			(uint64_t)(config->width * config->format.bytes);
	const struct stat *status = &file->mapping.status;

	if (!mapping_follow(&file->mapping, config->device))
		return FAIL(error, errno, "%s: %s; %s", config->device, strerror(errno),
			    errno == ENOENT
				    ? "start the program that draws it, or correct source.device"
				    : "let paneld's user read it");
	if (!S_ISREG(status->st_mode))
		return FAIL(error, 0,
			    "%s: not a regular file; correct source.device or source.type",
			    config->device);
	if ((uint64_t)status->st_size < size)
		return FAIL(error, 0,
			    "%s: shorter than the %llu bytes of %dx%d %s; extend it, or correct "
			    "source.width, height, format or stride_bytes",
			    config->device, (unsigned long long)size, config->width, config->height,
			    pixel_format_name(&config->format));
	if (size > SIZE_MAX / 2 || !mapping_map(&file->mapping, (size_t)size))
		return FAIL(error, ENOMEM, "%s: cannot be mapped; keep it in /dev/shm or /run",
			    config->device);
	return true;
}

static enum source_result acquire(struct source *source, struct source_view *view,
				  struct error *error)
{
	struct file_source *file = (struct file_source *)source;

	if (!map_file(file, error)) {
		mapping_close(&file->mapping);
		return SOURCE_FAILED;
	}
	*view = (struct source_view){ .pixels = file->mapping.bytes,
				      .width = file->config->width,
				      .height = file->config->height,
				      .stride_bytes = (size_t)file->config->stride_bytes,
				      .format = file->config->format };
	return SOURCE_VIEW;
}

static void destroy(struct source *source)
{
	mapping_close(&((struct file_source *)source)->mapping);
	free(source);
}

struct source *file_source_create(const struct source_config *config, struct error *error)
{
	static const struct source_ops ops = { .acquire = acquire, .destroy = destroy };
	struct file_source *file = allocate(1, sizeof(*file), error);

	if (!file)
		return NULL;
	file->source.ops = &ops;
	text_copy(file->source.name, sizeof(file->source.name), config->device);
	file->config = config;
	file->mapping = MAPPING_CLOSED;
	return &file->source;
}
