#include "source/drm/choice.h"

#include <errno.h>
#include <string.h>

#include "base/text.h"
#include "os/connector.h"
#include "os/linux/drm_sysfs.h"
#include "source/drm/console.h"

/* A card's name is that of its node ("card1") or, steadier between boots, of its driver. */
static bool has_name(const struct card_connector *connector, const char *name)
{
	return strcmp(path_file_name(connector->card_path), name) == 0 ||
	       strcmp(drm_sysfs_driver("", connector).text, name) == 0;
}

static void list_fitting(struct connectors *fitting, struct os *os, const char *card,
			 const char *name)
{
	bool is_path = strchr(card, '/');
	struct connectors all;

	connectors_list(&all, os, is_path ? card : "");
	fitting->count = 0;
	for (int i = 0; i < all.count; i++)
		if ((is_path || !card[0] || has_name(&all.list[i], card)) &&
		    (!name[0] || connector_has_name(&all.list[i], name)))
			fitting->list[fitting->count++] = all.list[i];
}

static bool fail_with_list(const struct source_config *config, struct os *os, struct error *error)
{
	struct connectors all;
	char text[640];

	connectors_list(&all, os, "");
	if (!all.count)
		return FAIL(error, ENOENT,
			    "there is no DRM card with an output; load the display's driver (on a "
			    "Raspberry Pi, dtoverlay=vc4-kms-v3d), or use source.type = \"fbdev\"");
	connectors_describe(&all, text, sizeof(text));
	return FAIL(error, ENOENT,
		    "no DRM output fits source.%s and source.connector; choose among %s",
		    config->type == SOURCE_AUTO ? "card" : "device", text);
}

bool choose_output(struct card_connector *chosen, const struct source_config *config, struct os *os,
		   const char *held_card, struct error *error)
{
	bool is_auto = config->type == SOURCE_AUTO, found = false;
	struct connectors fitting;

	list_fitting(&fitting, os, is_auto ? config->card : config->device, config->connector);
	if (!fitting.count)
		return fail_with_list(config, os, error);
	for (const struct card_connector *one = fitting.list; one < fitting.list + fitting.count;
	     one++) {
		if (!one->lit || strcmp(one->card_path, held_card) == 0)
			continue;

		/* The card that can hide the framebuffer is the one that auto is about. */
		bool is_best =
			!is_auto || os->cards->owns_framebuffer(os, one->card_path, config->device);

		if (is_best || !found)
			*chosen = *one;
		if (is_best)
			return true;
		found = true;
	}
	if (found)
		return true;

	const struct card_connector *first = fitting.list;

	if (strcmp(first->card_path, held_card) == 0)
		return FAIL(error, EBUSY,
			    "%s shows paneld's own picture, so no other program can use it; set "
			    "bus.scanout = \"system\", or use another source",
			    held_card);
	for (int i = 0; i < fitting.count; i++)
		if (connector_takes_monitor(&fitting.list[i]) &&
		    drm_sysfs_is_connected("", &fitting.list[i]) &&
		    console_has_master(os, fitting.list[i].card_path))
			return FAIL(error, EAGAIN,
				    OWNER_SHOWS_NOTHING
				    ", as when it started before there was an output; run "
				    "sudo panelctl setup, or restart that program (for X, xrandr "
				    "--auto will do)");
	return FAIL(error, EAGAIN,
		    "%s (%s) is off; with no monitor, run sudo panelctl setup, or add "
		    "video=%s:480x320M@60D to the kernel command line",
		    first->card_path, first->name, first->name);
}
