#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

enum { COPIES_MAX = 1000 };

bool file_read(const char *path, char *text, size_t size, size_t *length, struct error *error)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	ssize_t count = fd < 0 ? -1 : pread(fd, text, size, 0);
	int code = errno;

	if (fd >= 0)
		close(fd);
	if (count < 0)
		return FAIL(error, code, "cannot read %s: %s", path, strerror(code));
	if ((size_t)count == size)
		return FAIL(error, EFBIG,
			    "%s is longer than the %zu bytes that such a file can have", path,
			    size - 1);
	text[count] = '\0';
	*length = (size_t)count;
	return true;
}

static bool write_all(int fd, const char *bytes, size_t size)
{
	while (size) {
		ssize_t count = write(fd, bytes, size);

		if (count < 0)
			return false;
		bytes += count;
		size -= (size_t)count;
	}
	return true;
}

/* Makes a rename last. Some file systems cannot, and the file is whole either way. */
static void sync_folder_of(char *path)
{
	int fd = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

bool file_replace(const char *path, const void *bytes, size_t size, mode_t mode,
		  struct error *error)
{
	char temporary[PATH_MAX];

	text_format(temporary, sizeof(temporary), "%s.XXXXXX", path);

	int fd = mkostemp(temporary, O_CLOEXEC);
	bool replaced = fd >= 0 && fchmod(fd, mode) == 0 && write_all(fd, bytes, size) &&
			fsync(fd) == 0 && rename(temporary, path) == 0;
	int code = errno;

	if (fd >= 0)
		close(fd);
	if (replaced) {
		sync_folder_of(temporary);
		return true;
	}
	if (fd >= 0)
		unlink(temporary);
	return FAIL(error, code, "cannot write %s: %s; %s", path, strerror(code),
		    code == ENOSPC || code == EDQUOT ? "free some space"
						     : "its folder must exist and be writable");
}

bool file_keep_copy(const char *path, const char *suffix, char *copy, size_t size,
		    struct error *error)
{
	for (int number = 1; number <= COPIES_MAX; number++) {
		text_format(copy, size, "%s%s", path, suffix);
		if (number > 1)
			text_append(copy, size, "%d", number);
		if (link(path, copy) == 0)
			return true;
		if (errno != EEXIST)
			break;
	}
	return FAIL(error, errno, "cannot keep %s as %s: %s; move it away yourself", path, copy,
		    strerror(errno));
}
