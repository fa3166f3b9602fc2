/* Watches other input devices for key presses. It grabs nothing, and never looks at which key. */
#ifndef PANELD_POWER_KEYS_H
#define PANELD_POWER_KEYS_H

#include <sys/types.h>

#include "base/log.h"
#include "os/os.h"

enum { KEY_DEVICES_MAX = 32 };

struct keys {
	struct os *os; /* NULL while closed */
	struct log *log;
	const char *folder;
	int inotify_fd;
	int count;
	struct key_device {
		int fd;
		ino_t inode;
	} devices[KEY_DEVICES_MAX];
	struct error_log error_log;
};

/* Devices that appear in the folder later are taken too. What cannot be opened is logged. */
void keys_open(struct keys *keys, const char *folder, struct os *os, struct log *log);
void keys_close(struct keys *keys);
/* Call it on each wake-up. */
bool keys_were_pressed(struct keys *keys);

#endif
