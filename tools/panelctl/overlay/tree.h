/* A compiled overlay in memory, with the parameters of its dtoverlay line applied. */
#ifndef PANELD_TOOLS_PANELCTL_OVERLAY_TREE_H
#define PANELD_TOOLS_PANELCTL_OVERLAY_TREE_H

#include "config/config.h"

enum { OVERLAY_BYTES_MAX = 1 << 20, PARAMETERS_SIZE = 1024, PARAMETERS_MAX = 64, CELL_BYTES = 4 };
/* A whole board has about 400. */
enum { TREE_NODES_MAX = 2000 };

struct node;

struct property {
	struct node *node;
	const char *name;
	uint8_t *bytes; /* terminated; NULL once it has been removed */
	size_t size;
	struct property *next; /* of the node's */
};

struct node {
	struct tree *tree;
	struct node *parent, *fragment; /* the second is the one above it just under the root */
	const char *name;
	struct property *properties;
	uint32_t phandle;
	int offset; /* in the file */
	bool is_dormant;
	uint64_t parameter_bits; /* those that have changed it, by their place in the line */
};

struct tree {
	struct node *nodes; /* in the file's order */
	int count;
	const char **labels; /* the board's, which cells refer to */
	uint32_t label_count;
	void *by_name, *by_phandle,
		*properties;		 /* for tsearch(), so that no lookup walks the tree */
	char left_out[CONFIG_TEXT_SIZE]; /* parameters that set nothing of paneld's, after blanks */
};

/* The loop's variable is `node`. */
#define FOR_EACH_NODE(tree)                                                                        \
	for (struct node *node = (tree)->nodes; node < (tree)->nodes + (tree)->count; node++)

bool tree_is_overlay(const void *bytes, size_t size);
/*
 * The parameters are "name=value,name". The bytes must be aligned as malloc()'s are, and outlive
 * the tree. Call tree_finish() either way.
 */
bool tree_init(struct tree *tree, const void *bytes, size_t size, const char *parameters,
	       const char *path, struct error *error);
void tree_finish(struct tree *tree);

struct node *tree_find_phandle(const struct tree *tree, uint32_t phandle);
/* These take NULL for a node, which has nothing. */
struct node *node_child(const struct node *node, const char *name);
struct property *node_property(const struct node *node, const char *name);
/* The first string, or "". */
const char *node_text(const struct node *node, const char *name);
/* The first cell, or `usual`. */
uint32_t node_number(const struct node *node, const char *name, uint32_t usual);
/* The board's label that the first cell refers to, such as "gpio" or "spi0"; or "". */
const char *node_label(const struct node *node, const char *name);
bool node_is_compatible(const struct node *node, const char *name);
/* Whether the board will get it, switched on. */
bool node_counts(const struct node *node);
/* Makes the property if need be, and gives it that size; new bytes are 0. NULL with no memory. */
struct property *node_resize(struct node *node, const char *name, size_t size);
/* Lets lookups find a node that has been read, with its properties. False with no memory. */
bool node_index(struct node *node);

uint32_t cell_at(const void *bytes);
size_t property_cells(const struct property *property);
uint32_t property_cell(const struct property *property, size_t index);
const char *property_label(const struct property *property, size_t index);

/* parameters.c */
void tree_apply_parameters(struct tree *tree, const char *parameters);

#endif
