/* The ACL entries that let the user paneld reach the Wayland sockets in a runtime folder. */
#ifndef PANELD_TOOLS_PANELCTL_SYSTEM_ADMISSION_H
#define PANELD_TOOLS_PANELCTL_SYSTEM_ADMISSION_H

#include <sys/stat.h>

#include "tools/panelctl/setup/host.h"

struct admission {
	struct host *host;
	const char *folder;
	struct stat seen; /* the folder at the last renewal; starts as zeros */
};

/* Costs one stat() while the folder is missing or unchanged, so a failure is not repeated. */
bool admission_renew(struct admission *admission, struct error *error);
bool admission_withdraw(struct admission *admission, struct error *error);

#endif
