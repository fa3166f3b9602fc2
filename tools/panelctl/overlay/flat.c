#include "tools/panelctl/overlay/flat.h"

#include <libfdt.h>
#include <stdlib.h>

enum { DEPTH_MAX = 16 };

static bool check_file(const void *bytes, size_t size, const char *path, struct error *error)
{
	int result = size < sizeof(struct fdt_header) || fdt_totalsize(bytes) > size
			     ? -FDT_ERR_TRUNCATED
			     : 0;

	/* libfdt's own check does not survive every heading of an older version. */
	if (result == 0)
		result = fdt_version(bytes) < FDT_LAST_SUPPORTED_VERSION
				 ? -FDT_ERR_BADVERSION
				 : fdt_check_full(bytes, size);
	return result == 0 ||
	       FAIL(error, 0, "%s is a device tree that is %s (%s); copy or compile it again", path,
		    result == -FDT_ERR_TRUNCATED ? "cut short" : "damaged", fdt_strerror(result));
}

static bool read_node(struct node *node, const void *bytes)
{
	int offset, size;

	fdt_for_each_property_offset (offset, bytes, node->offset) {
		const char *name = NULL;
		const void *value = fdt_getprop_by_offset(bytes, offset, &name, &size);
		struct property *property =
			value && name ? node_resize(node, name, (size_t)size) : NULL;

		if (!property)
			return false;
		memcpy(property->bytes, value, (size_t)size);
	}
	return node_index(node);
}

static bool read_nodes(struct tree *tree, const void *bytes, const char *path, struct error *error)
{
	struct node *above[DEPTH_MAX + 1] = { NULL };
	int depth = 0;

	for (int offset = 0; offset >= 0 && depth >= 0;
	     offset = fdt_next_node(bytes, offset, &depth)) {
		if (tree->count == TREE_NODES_MAX || depth > DEPTH_MAX)
			return FAIL(error, 0,
				    "%s has far more nodes than a panel's overlay; choose that "
				    "file itself",
				    path);

		struct node *node = above[depth] = &tree->nodes[tree->count++];

		*node = (struct node){ .tree = tree,
				       .parent = depth ? above[depth - 1] : NULL,
				       .fragment = depth ? above[1] : NULL,
				       .name = fdt_get_name(bytes, offset, NULL),
				       .offset = offset };
		if (!node->name || !read_node(node, bytes))
			return FAIL(error, 0, "%s cannot be read as a device tree; copy it again",
				    path);
	}
	return true;
}

bool flat_read(struct tree *tree, const void *bytes, size_t size, const char *path,
	       struct error *error)
{
	return check_file(bytes, size, path, error) && read_nodes(tree, bytes, path, error);
}

void *flat_copy(const struct tree *tree, const void *bytes, const char *const *statuses,
		size_t *size, struct error *error)
{
	enum { STATUS_BYTES = 32 };
	int room = (int)fdt_totalsize(bytes) + STATUS_BYTES * (tree->count + 1);
	void *copy = allocate((size_t)room, 1, error);

	if (!copy)
		return NULL;

	int result = fdt_open_into(bytes, copy, room);

	/* From the end, so that no offset moves before it is used. */
	for (int i = tree->count - 1; i >= 0 && result == 0; i--)
		if (statuses[i])
			result = fdt_setprop(copy, tree->nodes[i].offset, "status", statuses[i],
					     (int)strlen(statuses[i]) + 1);
	if (result == 0 && (result = fdt_pack(copy)) == 0) {
		*size = fdt_totalsize(copy);
		return copy;
	}
	free(copy);
	error_format(error, 0, "an overlay cannot be rewritten (%s); copy it again",
		     fdt_strerror(result));
	return NULL;
}
