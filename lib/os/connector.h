/* Finds a DRM connector, and with it its card, by name. */
#ifndef PANELD_OS_CONNECTOR_H
#define PANELD_OS_CONNECTOR_H

#include "base/error.h"
#include "os/card.h"

struct connectors {
	int count;
	struct card_connector list[CARD_CONNECTORS_MAX];
};

/* Those of one card, whose path may be a link; with "", those of all. */
void connectors_list(struct connectors *connectors, struct os *os, const char *card_path);

/* Whether this is its name ("HDMI-A-2") or its type ("HDMI-A"), in any case. */
bool connector_has_name(const struct card_connector *connector, const char *name);
/* False for writeback, which goes to memory. */
bool connector_shows_picture(const struct card_connector *connector);
/* False also for a kernel driver's SPI panel, which is always connected. */
bool connector_takes_monitor(const struct card_connector *connector);
/* simpledrm's, which the board's own driver may yet replace. */
bool connector_is_firmwares(const struct card_connector *connector);

/* The first that has the name or type, or NULL. */
const struct card_connector *connectors_find(const struct connectors *connectors, const char *name);

/* For a message: "HDMI-A-1 on /dev/dri/card1, DPI-1 on /dev/dri/card1", or "none". */
void connectors_describe(const struct connectors *connectors, char *text, size_t size);

#endif
