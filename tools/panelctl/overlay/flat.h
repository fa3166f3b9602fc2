/* Between a tree and its flattened form in a file. Only this needs libfdt. */
#ifndef PANELD_TOOLS_PANELCTL_OVERLAY_FLAT_H
#define PANELD_TOOLS_PANELCTL_OVERLAY_FLAT_H

#include "tools/panelctl/overlay/tree.h"

/* Fills in the nodes and their properties. */
bool flat_read(struct tree *tree, const void *bytes, size_t size, const char *path,
	       struct error *error);
/* The tree's file with a new status for each node whose place in `statuses` is not NULL. Release it
 * with free(). */
void *flat_copy(const struct tree *tree, const void *bytes, const char *const *statuses,
		size_t *size, struct error *error);

#endif
