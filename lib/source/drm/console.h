/*
 * A card's console: the framebuffer device that the kernel emulates for it. It is hidden for as
 * long as a program is DRM master, and it can say so without the card being opened.
 */
#ifndef PANELD_SOURCE_DRM_CONSOLE_H
#define PANELD_SOURCE_DRM_CONSOLE_H

#include <linux/fb.h>

#include "os/card.h"

/* Follows the framebuffer's path in a message. */
#define CONSOLE_HIDDEN_HINT                                                                        \
	"is hidden: a compositor or a KMS program owns the display, and does not draw there; "     \
	"run sudo panelctl setup, which sets source.type = \"auto\""

/* Setup knows the problem by this. */
#define OWNER_SHOWS_NOTHING "a program owns the display, but shows nothing on it"

enum console_state { CONSOLE_SHOWN, CONSOLE_HIDDEN, CONSOLE_GONE };

bool console_is_of_card(const struct fb_fix_screeninfo *fix);
/* Only for a card's framebuffer. It changes nothing, and waits for no vertical sync. */
enum console_state console_state(int fd);

/* Ends a blanking of any framebuffer, also one that `setterm --blank force` made deaf to keys. */
bool console_unblank(int fd);
/* For any path. */
bool console_is_hidden(const char *path);
/* False too where the card has no console to ask. */
bool console_has_master(struct os *os, const char *card_path);
/* Returns a descriptor, or -1 where the card has no console that we may open. */
int console_open(struct os *os, const char *card_path);

#endif
