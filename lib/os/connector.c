#include "os/connector.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

void connectors_list(struct connectors *connectors, struct os *os, const char *card_path)
{
	int all = os->cards->list_connectors(os, connectors->list);
	char *target = card_path[0] ? realpath(card_path, NULL) : NULL;

	connectors->count = 0;
	for (int i = 0; i < all; i++) {
		const char *own = connectors->list[i].card_path;

		if (!card_path[0] || strcmp(own, card_path) == 0 ||
		    (target && strcmp(own, target) == 0))
			connectors->list[connectors->count++] = connectors->list[i];
	}
	free(target);
}

bool connector_has_name(const struct card_connector *connector, const char *name)
{
	const char *own = connector->name, *number = strrchr(own, '-');

	return strcasecmp(own, name) == 0 || (number == own + strnlen(name, strlen(own)) &&
					      strncasecmp(own, name, strlen(name)) == 0);
}

bool connector_shows_picture(const struct card_connector *connector)
{
	return !connector_has_name(connector, "Writeback");
}

bool connector_takes_monitor(const struct card_connector *connector)
{
	return connector_shows_picture(connector) && !connector_has_name(connector, "SPI");
}

bool connector_is_firmwares(const struct card_connector *connector)
{
	return connector_has_name(connector, "Unknown");
}

const struct card_connector *connectors_find(const struct connectors *connectors, const char *name)
{
	for (int i = 0; i < connectors->count; i++)
		if (connector_has_name(&connectors->list[i], name))
			return &connectors->list[i];
	return NULL;
}

void connectors_describe(const struct connectors *connectors, char *text, size_t size)
{
	text_copy(text, size, connectors->count ? "" : "none");
	for (int i = 0; i < connectors->count; i++)
		text_append(text, size, "%s%s on %s", i ? ", " : "", connectors->list[i].name,
			    connectors->list[i].card_path);
}
