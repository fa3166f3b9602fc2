/* Getting a touch chip's I2C bus on a Raspberry Pi, now and at each boot. */
#include <string.h>

#include "base/text.h"
#include "config/touch_traits.h"
#include "tools/panelctl/setup/changes/plan.h"

void plan_i2c(struct plan *plan, const struct host *host, const struct survey *survey,
	      const struct config *config)
{
	const struct touch_config *touch = &config->touch;
	char command[2 * CONFIG_TEXT_SIZE];

	if (!touch_is_by(config, TOUCH_BY_I2C) || survey->boot.files.system != BOOT_RASPBERRY_PI)
		return;
	if (touch->overlay[0])
		plan_add_boot(plan, BOOT_ADD_OVERLAY, touch->overlay,
			      "the touch chip's I2C bus at each boot");
	else if (strcmp(touch->device, "/dev/i2c-1") == 0)
		plan_add_boot(plan, BOOT_ADD_LINE, "dtparam=i2c_arm=on",
			      "I2C at each boot, for the touch chip");
	else
		return;
	/* The node itself comes only with i2c-dev, which the service loads. */
	if (plan->needs_reboot ||
	    host_has(host, path_join("/sys/bus/i2c/devices", basename(touch->device)).text))
		return;
	text_format(command, sizeof(command), "%s %s", touch->overlay[0] ? "dtoverlay" : "dtparam",
		    touch->overlay[0] ? touch->overlay : "i2c_arm=on");
	for (char *comma; (comma = strchr(command, ','));)
		*comma = ' ';
	if (host_has(host, "/usr/bin/dtparam"))
		plan_add(plan, CHANGE_RUN, command, "that bus now, with no reboot");
	else
		plan->touch_needs_reboot = true;
}
