#include "touch/wake_key.h"

#include <linux/input-event-codes.h>
#include <string.h>

#include "base/text.h"
#include "touch/touchscreen.h"

bool wake_key_open(struct wake_key *key, const struct config *config, struct error *error)
{
	char name[80];

	if (key->device)
		return true;
	text_format(name, sizeof(name), "paneld wake key %s", path_file_name(config->touch.device));

	int result = key->os->ops->input_create_wake_key(key->os, name, &key->device);

	if (result >= 0)
		return true;
	key->device = NULL;
	return fail_to_create_input(-result, error);
}

void wake_key_close(struct wake_key *key)
{
	if (key->device)
		key->os->ops->input_destroy(key->os, key->device);
	key->device = NULL;
}

bool wake_key_tap(struct wake_key *key)
{
	static const struct input_report reports[] = {
		{ EV_KEY, KEY_WAKEUP, 1 },
		{ EV_SYN, SYN_REPORT, 0 },
		{ EV_KEY, KEY_WAKEUP, 0 },
		{ EV_SYN, SYN_REPORT, 0 },
	};

	if (key->device &&
	    key->os->ops->input_write(key->os, key->device, reports, ARRAY_LENGTH(reports)) < 0)
		wake_key_close(key);
	return key->device != NULL;
}
