/* CAP_SYS_ADMIN, which is kept permitted but not effective, except around the calls that need it.
 */
#ifndef PANELD_OS_ADMIN_H
#define PANELD_OS_ADMIN_H

#include <stdbool.h>

bool admin_is_permitted(void);
/* Does nothing where it is not permitted; the call that needed it then says so. */
void admin_raise(void);
void admin_lower(void);

#endif
