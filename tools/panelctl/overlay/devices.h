/* What an overlay puts on the board: its devices, and the lines and chip selects that it takes. */
#ifndef PANELD_TOOLS_PANELCTL_OVERLAY_DEVICES_H
#define PANELD_TOOLS_PANELCTL_OVERLAY_DEVICES_H

#include "tools/panelctl/overlay/tree.h"

enum { DEVICES_MAX = 32 };

enum device_role { DEVICE_OTHER, DEVICE_DISPLAY, DEVICE_TOUCH, DEVICE_BACKLIGHT };

/* Lines are a bit each, and those of a Raspberry Pi's header. */
struct device {
	enum device_role role;
	char name[CONFIG_NAME_SIZE], compatible[CONFIG_NAME_SIZE];
	char spi_node[CONFIG_NAME_SIZE]; /* the one whose place it takes, or empty */
	int i2c_address;		 /* on a bus of the header's, or 0 */
	enum touch_type touch_type;	 /* with which paneld can have it */
	const char *input_name;		 /* a pattern for its driver's touchscreen */
	uint64_t lines;
	int node_index;
};

struct overlay_devices {
	struct device list[DEVICES_MAX];
	int count;
	uint64_t other_lines;
	char closed_nodes[CONFIG_TEXT_SIZE]; /* the spidev nodes that it switches off */
	int spi_bus, select_count;	     /* of one whose chip selects it sets; else both -1 */
	uint32_t select_lines[2];
};

void overlay_list_devices(struct overlay_devices *devices, const struct tree *tree);

/* For "spi" and a node in a fragment whose target is spi1, gives 1; or -1 if it cannot be told. */
int node_bus_number(const struct node *node, const char *kind);
bool node_is_touch_chip(const struct node *node, enum touch_type *type);

/* An overlay that lacks some of another's devices, and leaves their spidev nodes on. */
struct overlay_rest {
	void *bytes; /* release them with free() */
	size_t size;
	char parameters[PARAMETERS_SIZE]; /* those that still apply, each after a comma */
};

/* The tree is that of the bytes and the parameters. `removed` has a bit for each device. */
bool overlay_without(struct overlay_rest *rest, const struct tree *tree, const void *bytes,
		     const char *parameters, uint32_t removed, struct error *error);

#endif
