#include "config/syntax/input.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "config/syntax/origin.h"

enum encoding { ENCODING_BYTES, ENCODING_UTF16_LE, ENCODING_UTF16_BE };

static enum encoding detect_encoding(const uint8_t *bytes, size_t size)
{
	size_t zeros[2] = { 0, 0 };

	if (size >= 2 && bytes[0] == 0xff && bytes[1] == 0xfe)
		return ENCODING_UTF16_LE;
	if (size >= 2 && bytes[0] == 0xfe && bytes[1] == 0xff)
		return ENCODING_UTF16_BE;

	/* With no mark, UTF-16 shows by its ASCII characters: a zero, always on the same side. */
	for (size_t i = 0; i < size; i++)
		zeros[i % 2] += bytes[i] == 0;
	if (zeros[1] > size / 16 + 1 && zeros[1] > zeros[0] * 4)
		return ENCODING_UTF16_LE;
	if (zeros[0] > size / 16 + 1 && zeros[0] > zeros[1] * 4)
		return ENCODING_UTF16_BE;
	return ENCODING_BYTES;
}

static size_t put_utf8(char *to, uint32_t code)
{
	static const uint8_t first_bits[] = { 0, 0, 0xc0, 0xe0, 0xf0 };
	size_t length = 1U + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	for (size_t i = length - 1; i > 0; i--, code >>= 6)
		to[i] = (char)(0x80 | (code & 0x3f));
	to[0] = (char)(first_bits[length] | code);
	return length;
}

static uint32_t utf16_unit(const uint8_t *at, enum encoding encoding)
{
	return (uint32_t)(encoding == ENCODING_UTF16_LE ? at[1] << 8 | at[0] : at[0] << 8 | at[1]);
}

/* Half a surrogate pair comes out as invalid UTF-8, which only a comment may hold. */
static size_t convert_utf16(char *to, const uint8_t *bytes, size_t size, enum encoding encoding)
{
	size_t length = 0;

	for (size_t i = 0; i + 1 < size; i += 2) {
		uint32_t code = utf16_unit(bytes + i, encoding);
		uint32_t next = i + 3 < size ? utf16_unit(bytes + i + 2, encoding) : 0;

		if ((code & 0xfc00) == 0xd800 && (next & 0xfc00) == 0xdc00) {
			code = 0x10000 + ((code & 0x3ff) << 10 | (next & 0x3ff));
			i += 2;
		}
		length += put_utf8(to + length, code);
	}
	return length;
}

/* Counts the lines in origin. Stops, with false, at a NUL. */
static bool unify_line_ends(char *text, size_t length, struct origin *origin)
{
	char *to = text;

	for (size_t i = 0; i < length; i++) {
		if (text[i] == '\0')
			return false;
		if (text[i] == '\r' && text[i + 1] == '\n')
			continue;
		if (text[i] == '\r')
			text[i] = '\n';
		origin->line += text[i] == '\n';
		*to++ = text[i];
	}
	*to = '\0';
	return true;
}

static bool decode(char *text, const char *path, const uint8_t *bytes, size_t size,
		   struct error *error)
{
	enum encoding encoding = detect_encoding(bytes, size);
	struct origin origin = { .file = path, .line = 1 };
	size_t length = size;

	if (encoding != ENCODING_BYTES)
		length = convert_utf16(text, bytes, size, encoding);
	else if (size)
		memcpy(text, bytes, size);

	if (!unify_line_ends(text, length, &origin))
		return FAIL_AT(error, origin, "", "a NUL byte is not text; save the file as UTF-8");
	if (encoding != ENCODING_BYTES && size % 2)
		return FAIL_AT(error, origin, "",
			       "the UTF-16 text ends inside a character; save the file as UTF-8");
	return true;
}

bool input_decode(struct input *input, struct inputs *inputs, const char *path, const void *bytes,
		  size_t size, struct error *error)
{
	if (size > INPUT_BYTES_MAX - inputs->total_bytes)
		return FAIL(error, EFBIG, "%s: too large; a configuration may have 1 MiB in all",
			    path);
	if (inputs->count == INPUT_FILES_MAX)
		return FAIL(error, 0, "%s: one file too many; a configuration may have %d", path,
			    INPUT_FILES_MAX);
	if (!text_copy(inputs->paths[inputs->count], CONFIG_PATH_SIZE, path))
		return FAIL(error, ENAMETOOLONG, "%.64s...: the path is too long; at most %d bytes",
			    path, CONFIG_PATH_SIZE - 1);
	inputs->total_bytes += size;

	/* Two bytes of UTF-16 become at most three. */
	char *text = allocate(size + size / 2 + 1, 1, error);

	if (!text || !decode(text, path, bytes, size, error)) {
		free(text);
		return false;
	}
	*input = (struct input){ inputs->paths[inputs->count++], text,
				 size && memmem(bytes, size, "\r\n", 2) };
	return true;
}

static bool fail_to_read(const char *path, struct error *error)
{
	int code = errno;

	return FAIL(error, code, "%s: cannot be read: %s", path, strerror(code));
}

static bool read_bytes(const char *path, uint8_t *bytes, size_t capacity, size_t *size,
		       struct error *error)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	ssize_t count = 1;

	if (fd < 0)
		return fail_to_read(path, error);
	for (*size = 0; count > 0 && *size < capacity;) {
		do
			count = read(fd, bytes + *size, capacity - *size);
		while (count < 0 && errno == EINTR);
		if (count > 0)
			*size += (size_t)count;
	}

	bool ok = count >= 0 || fail_to_read(path, error);

	close(fd);
	return ok;
}

bool input_read(struct input *input, struct inputs *inputs, const char *path, struct error *error)
{
	struct stat status;
	size_t size = 0;

	/* Before open(), which can wait on a FIFO and has effects on a device. */
	if (stat(path, &status) < 0)
		return fail_to_read(path, error);
	if (!S_ISREG(status.st_mode))
		return FAIL(error, 0, "%s: is %s; name a regular file", path,
			    S_ISDIR(status.st_mode) ? "a folder" : "a device, pipe or socket");

	/* The extra byte shows that a file is too large. */
	uint8_t *bytes = allocate(INPUT_BYTES_MAX + 1, 1, error);
	bool ok = bytes && read_bytes(path, bytes, INPUT_BYTES_MAX + 1, &size, error) &&
		  input_decode(input, inputs, path, bytes, size, error);

	free(bytes);
	return ok;
}

bool path_beside(char path[CONFIG_PATH_SIZE], const char *file, const char *name)
{
	const char *slash = strrchr(file, '/');
	int folder_length = slash && name[0] != '/' ? (int)(slash + 1 - file) : 0;

	return text_format(path, CONFIG_PATH_SIZE, "%.*s%s", folder_length, file, name);
}
