#include "tools/panelctl/system/admission.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <string.h>
#include <unistd.h>

#include "tools/panelctl/system/access_list.h"

static bool is_own(int fd, mode_t type)
{
	struct stat status;

	return fstat(fd, &status) == 0 && (status.st_mode & S_IFMT) == type &&
	       status.st_uid == geteuid();
}

/* The folder is opened only once it has a socket. */
static bool set_entries(const struct admission *admission, bool admits, struct error *error)
{
	int fd = open(admission->folder, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
	DIR *folder = fd >= 0 && is_own(fd, S_IFDIR) ? fdopendir(fd) : NULL;
	struct grantee user = { false, admission->user };
	bool is_set = true, has_socket = false;

	if (fd < 0 && errno == ENOENT)
		return true;
	if (!folder) {
		if (fd >= 0)
			close(fd);
		return FAIL(error, EPERM,
			    "%s is a link, or no folder of this user's; give the session's own "
			    "runtime folder",
			    admission->folder);
	}
	for (const struct dirent *entry; (entry = readdir(folder));) {
		int socket = fnmatch("wayland-[0-9]*", entry->d_name, 0) == 0
				     ? openat(fd, entry->d_name, O_PATH | O_NOFOLLOW | O_CLOEXEC)
				     : -1;

		if (socket < 0)
			continue;
		if (is_own(socket, S_IFSOCK)) {
			has_socket = true;
			is_set &= access_list_set(socket, user, admits ? R_OK | W_OK : 0,
						  entry->d_name, error);
		}
		close(socket);
	}
	if (has_socket || !admits)
		is_set &= access_list_set(fd, user, admits ? X_OK : 0, admission->folder, error);
	closedir(folder);
	return is_set;
}

bool admission_renew(struct admission *admission, struct error *error)
{
	struct stat now, *seen = &admission->seen;

	if (lstat(admission->folder, &now) < 0 ||
	    (now.st_dev == seen->st_dev && now.st_ino == seen->st_ino &&
	     now.st_size == seen->st_size &&
	     memcmp(&now.st_ctim, &seen->st_ctim, sizeof(now.st_ctim)) == 0))
		return true;
	/* An ACL that is right already is left alone, so this comes to rest. */
	*seen = now;
	return set_entries(admission, true, error);
}

bool admission_withdraw(struct admission *admission, struct error *error)
{
	return set_entries(admission, false, error);
}
