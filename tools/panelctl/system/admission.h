/* The ACL entries that let the service's user reach the Wayland sockets in a runtime folder. */
#ifndef PANELD_TOOLS_PANELCTL_SYSTEM_ADMISSION_H
#define PANELD_TOOLS_PANELCTL_SYSTEM_ADMISSION_H

#include <sys/stat.h>

#include "base/error.h"

/* Only a folder and sockets of the caller's own are opened, and no link to either is followed. */
struct admission {
	const char *folder;
	uid_t user;
	struct stat seen; /* the folder at the last renewal; starts as zeros */
};

/* Costs one stat() while the folder is missing or unchanged, so a failure is not repeated. */
bool admission_renew(struct admission *admission, struct error *error);
bool admission_withdraw(struct admission *admission, struct error *error);

#endif
