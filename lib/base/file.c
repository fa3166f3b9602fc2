#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "base/text.h"

#define ACL_ATTRIBUTE "system.posix_acl_access"

enum { COPIES_MAX = 1000, LINKS_MAX = 40, ACL_BYTES_MAX = 4096 };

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

bool file_check_replaceable(const char *path, struct error *error)
{
	struct stat status;

	return stat(path, &status) < 0 || S_ISREG(status.st_mode) ||
	       FAIL(error, 0, "cannot write %s: it is %s; name a regular file", path,
		    S_ISDIR(status.st_mode) ? "a folder" : "a device, pipe or socket");
}

/* Unlike realpath(), this also follows a link to a file that is yet to be made. */
static bool find_target(char target[PATH_MAX], const char *path, struct error *error)
{
	bool fits = text_copy(target, PATH_MAX, path);

	for (int links = 0; fits && links < LINKS_MAX; links++) {
		char next[PATH_MAX] = "";

		if (readlink(target, next, sizeof(next) - 1) < 0)
			return file_check_replaceable(path, error);

		const char *slash = strrchr(target, '/');

		target[slash && next[0] != '/' ? slash + 1 - target : 0] = '\0';
		fits = text_append(target, PATH_MAX, "%s", next);
	}
	return FAIL(error, ELOOP, "cannot write %s: its links never end; name the file itself",
		    path);
}

static bool copy_access(int fd, const char *path, mode_t new_mode)
{
	char acl[ACL_BYTES_MAX];
	struct stat old;

	if (stat(path, &old) < 0)
		return errno == ENOENT && fchmod(fd, new_mode) == 0;

	/* Only root can give a file away, and a service's filter may forbid the call. */
	bool may_go_on = fchown(fd, old.st_uid, old.st_gid) == 0 ||
			 fchown(fd, (uid_t)-1, old.st_gid) == 0 || errno != EDQUOT;
	ssize_t acl_bytes = getxattr(path, ACL_ATTRIBUTE, acl, sizeof(acl));

	return may_go_on && fchmod(fd, old.st_mode & (mode_t)~S_IFMT) == 0 &&
	       (acl_bytes <= 0 || fsetxattr(fd, ACL_ATTRIBUTE, acl, (size_t)acl_bytes, 0) == 0);
}

bool file_replace(const char *path, const void *bytes, size_t size, mode_t mode,
		  struct error *error)
{
	char target[PATH_MAX], temporary[PATH_MAX];

	if (!find_target(target, path, error))
		return false;
	text_format(temporary, sizeof(temporary), "%s.XXXXXX", target);

	int fd = mkostemp(temporary, O_CLOEXEC);
	bool replaced = fd >= 0 && copy_access(fd, target, mode) && write_all(fd, bytes, size) &&
			fsync(fd) == 0 && rename(temporary, target) == 0;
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
	char target[PATH_MAX];

	if (!find_target(target, path, error))
		return false;
	for (int number = 1; number <= COPIES_MAX; number++) {
		text_format(copy, size, "%s%s", target, suffix);
		if (number > 1)
			text_append(copy, size, "%d", number);
		if (link(target, copy) == 0)
			return true;
		if (errno != EEXIST)
			break;
	}
	return FAIL(error, errno, "cannot keep %s as %s: %s; move it away yourself", path, copy,
		    strerror(errno));
}
