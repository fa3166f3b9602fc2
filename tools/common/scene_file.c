#include "tools/common/scene_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "config/config.h"

enum { BUFFER_BYTES = 65536, FASTEST_PRESET = 0, SCENE_MIB_MAX = 1024 };

static bool parse_name(struct scene *scene, const char *path)
{
	const char *name = path_file_name(path);
	size_t length = strlen(name), suffix_length = strlen(SCENE_SUFFIX);
	const char *dot =
		length > suffix_length ? memrchr(name, '.', length - suffix_length) : NULL;
	char *rest = NULL;
	long width = dot ? strtol(dot + 1, &rest, 10) : 0;
	long height = rest && *rest == 'x' ? strtol(rest + 1, &rest, 10) : 0;

	if (width < 1 || width > SOURCE_SIDE_MAX || height < 1 || height > SOURCE_SIDE_MAX ||
	    strcmp(rest, SCENE_SUFFIX) != 0)
		return false;
	*scene = (struct scene){ .width = (int)width, .height = (int)height };
	text_format(scene->name, sizeof(scene->name), "%.*s", (int)(dot - name), name);
	text_make_printable(scene->name);
	return true;
}

/* Doubles the room for frames. */
static bool grow(struct scene *scene, lzma_stream *stream, size_t frame_bytes)
{
	size_t used = (size_t)stream->total_out, size = used ? 2 * used : frame_bytes;
	uint32_t *grown = size >> 20 <= SCENE_MIB_MAX ? realloc(scene->pixels, size) : NULL;

	if (!grown)
		return false;
	scene->pixels = grown;
	stream->next_out = (uint8_t *)grown + used;
	stream->avail_out = size - used;
	return true;
}

static lzma_ret unpack(struct scene *scene, FILE *file, lzma_stream *stream, size_t frame_bytes)
{
	uint8_t buffer[BUFFER_BYTES];
	lzma_ret result = lzma_stream_decoder(stream, UINT64_MAX, LZMA_CONCATENATED);

	while (result == LZMA_OK) {
		if (!stream->avail_in && !feof(file) && !ferror(file)) {
			stream->next_in = buffer;
			stream->avail_in = fread(buffer, 1, sizeof(buffer), file);
		}
		if (!stream->avail_out && !grow(scene, stream, frame_bytes))
			result = LZMA_MEM_ERROR;
		else
			result = lzma_code(stream, stream->avail_in ? LZMA_RUN : LZMA_FINISH);
	}
	stream->next_in = NULL;
	return result;
}

bool scene_read(struct scene *scene, const char *path, struct error *error)
{
	if (!parse_name(scene, path))
		return FAIL(
			error, 0,
			"%s: a scene's name must end in its size, as in menu.320x240" SCENE_SUFFIX,
			path);

	FILE *file = fopen(path, "rbe");

	if (!file)
		return FAIL(error, errno, "cannot read %s: %s", path, strerror(errno));

	size_t frame_bytes = (size_t)(scene->width * scene->height) * sizeof(uint32_t);
	lzma_stream stream = LZMA_STREAM_INIT;
	lzma_ret result = unpack(scene, file, &stream, frame_bytes);
	bool whole = result == LZMA_STREAM_END && stream.total_out % frame_bytes == 0;

	scene->frames = (int)(stream.total_out / frame_bytes);
	lzma_end(&stream);
	fclose(file);
	if (whole && scene->frames >= 2)
		return true;
	free(scene->pixels);
	if (result == LZMA_MEM_ERROR)
		return FAIL(error, ENOMEM, "%s unpacks to too much; keep a scene under %d MiB",
			    path, SCENE_MIB_MAX / 2);
	return FAIL(error, 0,
		    "%s is not an xz file of two or more whole frames of %dx%d; record it again",
		    path, scene->width, scene->height);
}

static bool fail_to_write(const struct scene_writer *writer, struct error *error)
{
	return FAIL(error, errno, "cannot write %s: %s; choose another name or place", writer->path,
		    strerror(errno));
}

bool scene_writer_open(struct scene_writer *writer, const char *path, struct error *error)
{
	*writer = (struct scene_writer){ path, NULL, LZMA_STREAM_INIT };
	errno = ENOMEM;
	if (lzma_easy_encoder(&writer->stream, FASTEST_PRESET, LZMA_CHECK_CRC32) == LZMA_OK)
		writer->file = fopen(path, "wbxe");
	if (writer->file)
		return true;
	fail_to_write(writer, error);
	lzma_end(&writer->stream);
	return false;
}

static bool pack(struct scene_writer *writer, lzma_action action)
{
	uint8_t buffer[BUFFER_BYTES];
	lzma_stream *stream = &writer->stream;
	lzma_ret result;
	bool written;

	do {
		stream->next_out = buffer;
		stream->avail_out = sizeof(buffer);
		result = lzma_code(stream, action);

		size_t size = sizeof(buffer) - stream->avail_out;

		written = fwrite(buffer, 1, size, writer->file) == size;
	} while (written && result == LZMA_OK && (stream->avail_in || action == LZMA_FINISH));
	stream->next_out = NULL;
	return written && (result == LZMA_OK || result == LZMA_STREAM_END);
}

bool scene_writer_add(struct scene_writer *writer, const uint32_t *pixels, int count,
		      struct error *error)
{
	writer->stream.next_in = (const uint8_t *)pixels;
	writer->stream.avail_in = (size_t)count * sizeof(*pixels);
	return pack(writer, LZMA_RUN) || fail_to_write(writer, error);
}

bool scene_writer_close(struct scene_writer *writer, struct error *error)
{
	writer->stream.avail_in = 0;

	bool finished = pack(writer, LZMA_FINISH);

	lzma_end(&writer->stream);
	return (fclose(writer->file) == 0 && finished) || fail_to_write(writer, error);
}
