#include "tools/panelctl/setup/state/content.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "config/syntax/input.h"

bool content_read(struct content *content, const char *path, struct error *error)
{
	enum { SIZE = INPUT_BYTES_MAX + 1 };

	*content = (struct content){ .bytes = allocate(SIZE, 1, error) };
	if (content->bytes && file_read(path, content->bytes, SIZE, &content->size, error))
		return true;
	free(content->bytes);
	content->bytes = NULL;
	return error->code == ENOENT;
}

bool content_write(const char *path, const char *bytes, size_t size, struct error *error)
{
	if (bytes)
		return file_replace(path, bytes, size, 0644, error);
	return unlink(path) == 0 || errno == ENOENT ||
	       FAIL(error, errno, "cannot remove %s: %s", path, strerror(errno));
}

bool content_copy_file(const char *from, const char *to, const char *like, struct error *error)
{
	struct stat status, other;
	struct content content;
	bool is_new = access(to, F_OK) < 0;

	if (!content_read(&content, from, error))
		return false;
	if (!content.bytes || stat(from, &status) < 0) {
		free(content.bytes);
		return content_write(to, NULL, 0, error);
	}
	if (stat(like, &other) == 0)
		status.st_mode &= other.st_mode;

	bool copied = file_replace(to, content.bytes, content.size, status.st_mode & 0777, error);

	free(content.bytes);
	/* Only root may, and FAT has no owners. */
	return copied &&
	       (!is_new || chown(to, status.st_uid, status.st_gid) == 0 || errno == EPERM ||
		FAIL(error, errno, "cannot set the owner of %s: %s", to, strerror(errno)));
}

bool content_is_in(const char *path, const char *bytes, size_t size)
{
	struct content content;
	struct error ignored;
	bool is_in = content_read(&content, path, &ignored) && !content.bytes == !bytes &&
		     (!bytes || (content.size == size && memcmp(content.bytes, bytes, size) == 0));

	free(content.bytes);
	return is_in;
}

bool content_is_same(const char *path, const char *other_path)
{
	struct content other;
	struct error ignored;
	bool is_same = content_read(&other, other_path, &ignored) &&
		       content_is_in(path, other.bytes, other.size);

	free(other.bytes);
	return is_same;
}
