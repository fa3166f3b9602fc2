/* What a card scans out to one connector, as a client that is not DRM master can learn it. */
#ifndef PANELD_SOURCE_DRM_SCANOUT_H
#define PANELD_SOURCE_DRM_SCANOUT_H

#include "base/log.h"
#include "os/card.h"
#include "source/drm/buffers.h"

#define SCANOUT_NEEDS_ADMIN                                                                        \
	"capturing a DRM card needs CAP_SYS_ADMIN, which paneld lacks; give the service its "      \
	"drop-in drm.conf (see paneld(8)), or run as root"

struct scanout_reader;

/* Errors have the code EPERM for a lack of the capability, and ENODEV for a card that has gone. */
struct scanout_reader *scanout_open(const struct card_connector *connector, bool with_cursor,
				    struct error *error);
/* Accepts NULL. Afterwards nothing of ours keeps the card open. */
void scanout_close(struct scanout_reader *reader);

/*
 * Maps the planes, which stay valid until the next read or sweep of the buffers. A connector with
 * no mode gives a width of 0, and one that is only switched off gives what it would show. Where a
 * plane had to be left out, `skipped` says why; otherwise its text is empty. Allocates nothing.
 */
bool scanout_read(struct scanout_reader *reader, struct screen_state *screen, struct error *skipped,
		  struct error *error);

/* Whether the connector has no mode, or is switched off. It leaves the buffers alone. */
bool scanout_is_off(struct scanout_reader *reader);

/* The id of what the primary plane shows now, or 0. It takes one system call. */
uint32_t scanout_framebuffer(struct scanout_reader *reader);

struct buffers *scanout_buffers(struct scanout_reader *reader);

#endif
