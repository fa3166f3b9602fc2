#include "tools/panelctl/system/admission.h"

#include <string.h>

/* The folder is opened only once it has a socket. */
static bool set_entries(const struct admission *admission, const char *option,
			const char *for_socket, const char *for_folder, bool needs_socket,
			struct error *error)
{
	struct host *host = admission->host;
	glob_t names = host_glob(host, path_join(admission->folder, "wayland-[0-9]*").text);
	bool ok = true, has_socket = false;
	struct stat status;

	for (size_t i = 0; i < names.gl_pathc; i++) {
		const char *path = names.gl_pathv[i];

		if (lstat(path, &status) < 0 || !S_ISSOCK(status.st_mode))
			continue;
		has_socket = true;
		ok &= host_run(host, ARGUMENTS("setfacl", option, for_socket, path), error);
	}
	globfree(&names);
	if (needs_socket && !has_socket)
		return true;

	struct path folder = host_path(host, admission->folder);

	return host_run(host, ARGUMENTS("setfacl", option, for_folder, folder.text), error) && ok;
}

bool admission_renew(struct admission *admission, struct error *error)
{
	struct stat now, *seen = &admission->seen;

	if (stat(host_path(admission->host, admission->folder).text, &now) < 0 ||
	    (now.st_dev == seen->st_dev && now.st_ino == seen->st_ino &&
	     now.st_size == seen->st_size &&
	     memcmp(&now.st_ctim, &seen->st_ctim, sizeof(now.st_ctim)) == 0))
		return true;
	/* setfacl leaves an ACL alone that is right already, so this comes to rest. */
	*seen = now;
	return set_entries(admission, "-m", "u:paneld:rw", "u:paneld:x", true, error);
}

bool admission_withdraw(struct admission *admission, struct error *error)
{
	return !host_has(admission->host, admission->folder) ||
	       set_entries(admission, "-x", "u:paneld", "u:paneld", false, error);
}
