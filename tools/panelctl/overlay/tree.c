#include "tools/panelctl/overlay/tree.h"

#include <endian.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "tools/panelctl/overlay/flat.h"

enum { NAME_BYTES_MAX = 128 };
#define TREE_MAGIC 0xd00dfeedU
/* A cell that refers to the board is given this plus the label's index. */
#define FIRST_LABEL 0xf0000000U

static int compare_owned(const void *owner, const char *name, const void *other_owner,
			 const char *other_name)
{
	if (owner != other_owner)
		return (uintptr_t)owner < (uintptr_t)other_owner ? -1 : 1;
	return strncmp(name, other_name, NAME_BYTES_MAX);
}

static int compare_nodes(const void *a, const void *b)
{
	const struct node *one = a, *other = b;

	return compare_owned(one->parent, one->name, other->parent, other->name);
}

static int compare_properties(const void *a, const void *b)
{
	const struct property *one = a, *other = b;

	return compare_owned(one->node, one->name, other->node, other->name);
}

static int compare_phandles(const void *a, const void *b)
{
	const struct node *one = a, *other = b;

	return (one->phandle > other->phandle) - (one->phandle < other->phandle);
}

static void *find(const void *key, void *const *index, int (*compare)(const void *, const void *))
{
	void *const *found = tfind(key, index, compare);

	return found ? *found : NULL;
}

struct node *tree_find_phandle(const struct tree *tree, uint32_t phandle)
{
	return find(&(struct node){ .phandle = phandle }, &tree->by_phandle, compare_phandles);
}

struct node *node_child(const struct node *node, const char *name)
{
	struct node key = { .parent = (struct node *)node, .name = name };

	return node ? find(&key, &node->tree->by_name, compare_nodes) : NULL;
}

static struct property *find_property(const struct node *node, const char *name)
{
	struct property key = { .node = (struct node *)node, .name = name };

	return node ? find(&key, &node->tree->properties, compare_properties) : NULL;
}

struct property *node_property(const struct node *node, const char *name)
{
	struct property *property = find_property(node, name);

	return property && property->bytes ? property : NULL;
}

/* The name is kept behind the struct. */
static struct property *add_property(struct node *node, const char *name)
{
	size_t length = strnlen(name, NAME_BYTES_MAX);
	struct property *property = calloc(1, sizeof(*property) + length + 1);

	if (!property)
		return NULL;
	*property = (struct property){ .node = node,
				       .name = memcpy(property + 1, name, length),
				       .next = node->properties };
	if (tsearch(property, &node->tree->properties, compare_properties))
		return node->properties = property;
	free(property);
	return NULL;
}

struct property *node_resize(struct node *node, const char *name, size_t size)
{
	struct property *property = find_property(node, name);

	if (!property)
		property = add_property(node, name);

	uint8_t *bytes = property ? realloc(property->bytes, size + 1) : NULL;

	if (!bytes)
		return NULL;
	if (size > property->size)
		memset(bytes + property->size, 0, size - property->size);
	bytes[size] = '\0';
	property->bytes = bytes;
	property->size = size;
	return property;
}

uint32_t cell_at(const void *bytes)
{
	uint32_t cell;

	memcpy(&cell, bytes, sizeof(cell));
	return be32toh(cell);
}

size_t property_cells(const struct property *property)
{
	return property ? property->size / CELL_BYTES : 0;
}

uint32_t property_cell(const struct property *property, size_t index)
{
	return index < property_cells(property) ? cell_at(property->bytes + index * CELL_BYTES) : 0;
}

const char *property_label(const struct property *property, size_t index)
{
	uint32_t label = property_cell(property, index) - FIRST_LABEL;

	return property && label < property->node->tree->label_count
		       ? property->node->tree->labels[label]
		       : "";
}

const char *node_text(const struct node *node, const char *name)
{
	const struct property *property = node_property(node, name);

	return property ? (const char *)property->bytes : "";
}

uint32_t node_number(const struct node *node, const char *name, uint32_t usual)
{
	const struct property *property = node_property(node, name);

	return property_cells(property) ? property_cell(property, 0) : usual;
}

const char *node_label(const struct node *node, const char *name)
{
	return property_label(node_property(node, name), 0);
}

bool node_is_compatible(const struct node *node, const char *name)
{
	const struct property *names = node_property(node, "compatible");

	for (size_t at = 0; names && at < names->size;
	     at += strlen((const char *)names->bytes + at) + 1)
		if (strcmp((const char *)names->bytes + at, name) == 0)
			return true;
	return false;
}

bool node_counts(const struct node *node)
{
	if (!node->fragment || text_starts_with(node->fragment->name, "__"))
		return false;
	for (; node->parent; node = node->parent)
		if (node->is_dormant || (node_property(node, "status") &&
					 !text_starts_with(node_text(node, "status"), "ok")))
			return false;
	return true;
}

bool tree_is_overlay(const void *bytes, size_t size)
{
	return size >= CELL_BYTES && cell_at(bytes) == TREE_MAGIC;
}

bool node_index(struct node *node)
{
	node->is_dormant = strcmp(node->name, "__dormant__") == 0;
	node->phandle = node_number(node, "phandle", node_number(node, "linux,phandle", 0));
	return tsearch(node, &node->tree->by_name, compare_nodes) &&
	       (!node->phandle || tsearch(node, &node->tree->by_phandle, compare_phandles));
}

/* The place is "/path:property:offset". */
static void refer_to_label(struct tree *tree, char *place)
{
	char *path = strsep(&place, ":"), *name = strsep(&place, ":");
	struct node *node = tree->nodes;

	for (const char *step; (step = strsep(&path, "/"));)
		node = step[0] ? node_child(node, step) : node;

	struct property *property = place ? node_property(node, name) : NULL;
	size_t offset = place ? strtoul(place, NULL, 10) : 0;

	if (property && offset < property->size && property->size - offset >= CELL_BYTES)
		memcpy(property->bytes + offset,
		       &(uint32_t){ htobe32(FIRST_LABEL + tree->label_count) }, CELL_BYTES);
}

static bool read_labels(struct tree *tree, struct error *error)
{
	struct node *fixups = node_child(tree->nodes, "__fixups__");
	size_t count = 0;

	for (struct property *one = fixups ? fixups->properties : NULL; one; one = one->next)
		count++;
	tree->labels = allocate(count + 1, sizeof(*tree->labels), error);
	if (!tree->labels)
		return false;
	for (struct property *one = fixups ? fixups->properties : NULL; one; one = one->next) {
		for (size_t at = 0, length; at < one->size; at += length + 1) {
			length = strlen((char *)one->bytes + at);
			refer_to_label(tree, (char *)one->bytes + at);
		}
		tree->labels[tree->label_count++] = one->name;
	}
	return true;
}

/* A fragment may be aimed at a node of the overlay itself. Its properties move there, and win
 * over the parameters'. */
static void merge_inner_fragments(struct tree *tree)
{
	FOR_EACH_NODE (tree) {
		struct node *target =
			tree_find_phandle(tree, node_number(node->parent, "target", 0));

		if (!target || target == node || node->parent != node->fragment || node->is_dormant)
			continue;
		for (struct property *from = node->properties; from; from = from->next) {
			struct property *to =
				from->bytes ? node_resize(target, from->name, from->size) : NULL;

			if (to)
				memcpy(to->bytes, from->bytes, from->size);
			free(from->bytes);
			from->bytes = NULL;
			from->size = 0;
		}
	}
}

bool tree_init(struct tree *tree, const void *bytes, size_t size, const char *parameters,
	       const char *path, struct error *error)
{
	*tree = (struct tree){ .nodes = allocate(TREE_NODES_MAX, sizeof(*tree->nodes), error) };
	if (!tree->nodes || !flat_read(tree, bytes, size, path, error) || !read_labels(tree, error))
		return false;
	tree_apply_parameters(tree, parameters);
	merge_inner_fragments(tree);
	return true;
}

static void free_nothing(void *node)
{
	(void)node;
}

static void free_property(void *property)
{
	free(((struct property *)property)->bytes);
	free(property);
}

void tree_finish(struct tree *tree)
{
	tdestroy(tree->by_name, free_nothing);
	tdestroy(tree->by_phandle, free_nothing);
	tdestroy(tree->properties, free_property);
	free((void *)tree->labels);
	free(tree->nodes);
}
