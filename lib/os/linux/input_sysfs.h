/* Input devices as sysfs describes them, which needs no access to the devices themselves. */
#ifndef PANELD_OS_LINUX_INPUT_SYSFS_H
#define PANELD_OS_LINUX_INPUT_SYSFS_H

#include <stdbool.h>
#include <stddef.h>

#define INPUT_SYSFS_FOLDER "/sys/class/input"

struct input_entry {
	char node[32]; /* event3 */
	char name[128];
	int refusal; /* 0 for a touchscreen that may be taken; else as for evdev_grab(), but
			positive */
};

/* False when the folder has no such node. */
bool input_sysfs_read(const char *folder, const char *node, struct input_entry *entry);
/*
 * By a path, or by a name in which * stands for any text. Of several with the name, it gives the
 * first that may be taken.
 */
bool input_sysfs_find(const char *folder, const char *wanted, struct input_entry *entry);

#endif
