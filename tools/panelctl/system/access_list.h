/* One entry of a file's ACL. The file is given by a descriptor, which may be O_PATH, so that no
 * link is followed. */
#ifndef PANELD_TOOLS_PANELCTL_SYSTEM_ACCESS_LIST_H
#define PANELD_TOOLS_PANELCTL_SYSTEM_ACCESS_LIST_H

#include <sys/types.h>

#include "base/error.h"

struct grantee {
	bool is_group;
	id_t id;
};

/* Rights are R_OK, W_OK and X_OK. Gives 0 where there is no entry. */
int access_list_rights(int fd, struct grantee grantee);
/* With no rights, the entry goes. An entry that is right already is left alone. `name` is for the
 * error. */
bool access_list_set(int fd, struct grantee grantee, int rights, const char *name,
		     struct error *error);

#endif
