/* What the panel shows while there is no source: the splash, a calm word, or advice. */
#ifndef PANELD_ENGINE_SCREENS_WAITING_SCREEN_H
#define PANELD_ENGINE_SCREENS_WAITING_SCREEN_H

#include "config/config.h"
#include "frame/picture.h"

enum waiting_kind { WAITING_BLACK, WAITING_SPLASH, WAITING_STARTING, WAITING_ADVICE };

struct waiting_screen {
	const struct config *config;
	struct log *log;
	bool has_splash; /* until it turns out not to be readable */
	enum waiting_kind drawn;
	struct error explained;
};

struct wait {
	const struct error *problem; /* its text may be empty */
	bool is_first;		     /* there has been no source yet */
	uint64_t waited_ns;
};

/* It warns of a splash that cannot be shown. */
void waiting_screen_init(struct waiting_screen *screen, const struct config *config,
			 struct log *log);
enum waiting_kind waiting_screen_kind(const struct waiting_screen *screen, struct wait wait);
/* Whether what it drew last is still right. */
bool waiting_screen_is_current(const struct waiting_screen *screen, struct wait wait);
/* With no memory for it, the picture is black. */
void waiting_screen_draw(struct waiting_screen *screen, struct wait wait, struct picture *picture);

#endif
