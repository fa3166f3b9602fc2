// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * A display card like a board's with no monitor: one HDMI connector, unconnected and polled, so
 * that there is no fb0 until it is forced on. Its frames go nowhere.
 *
 *   monitor=1      a monitor is plugged in; it can be changed under /sys/module
 *   min_width=N    narrower modes are refused
 */
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/version.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_edid.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_simple_kms_helper.h>
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 11, 0)
#include <drm/drm_fb_helper.h>
#define set_up_fbdev drm_fbdev_generic_setup
#else
#include <drm/drm_fbdev_shmem.h>
#define set_up_fbdev drm_fbdev_shmem_setup
#endif

static bool monitor;
module_param(monitor, bool, 0644);
static int min_width;
module_param(min_width, int, 0644);

struct card {
	struct drm_device drm;
	struct drm_simple_display_pipe pipe;
	struct drm_connector connector;
};

static enum drm_connector_status detect(struct drm_connector *connector, bool force)
{
	return monitor ? connector_status_connected : connector_status_disconnected;
}

/* With no modes of the driver's, the kernel takes an EDID file's, or else its standard ones. */
static int get_modes(struct drm_connector *connector)
{
	return 0;
}

/* HDMI has no clock below 25 MHz. */
static enum drm_mode_status check_mode(struct drm_simple_display_pipe *pipe,
				       const struct drm_display_mode *mode)
{
	if (mode->clock < 25000)
		return MODE_CLOCK_LOW;
	return mode->hdisplay < min_width ? MODE_BAD_HVALUE : MODE_OK;
}

static const struct drm_connector_funcs connector_funcs = {
	.detect = detect,
	.fill_modes = drm_helper_probe_single_connector_modes,
	.destroy = drm_connector_cleanup,
	.reset = drm_atomic_helper_connector_reset,
	.atomic_duplicate_state = drm_atomic_helper_connector_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_connector_destroy_state,
};
static const struct drm_connector_helper_funcs connector_helpers = { .get_modes = get_modes };
static const struct drm_simple_display_pipe_funcs pipe_funcs = { .mode_valid = check_mode };
static const struct drm_mode_config_funcs mode_funcs = {
	.fb_create = drm_gem_fb_create_with_dirty,
	.atomic_check = drm_atomic_helper_check,
	.atomic_commit = drm_atomic_helper_commit,
};

DEFINE_DRM_GEM_FOPS(file_ops);

static const struct drm_driver card_driver = {
	.driver_features = DRIVER_MODESET | DRIVER_ATOMIC | DRIVER_GEM,
	.name = "card",
	.desc = "paneld's test card",
	.date = "0",
	.fops = &file_ops,
	DRM_GEM_SHMEM_DRIVER_OPS,
};

static int add_output(struct card *card)
{
	static const u32 formats[] = { DRM_FORMAT_XRGB8888, DRM_FORMAT_RGB565 };
	struct drm_device *drm = &card->drm;
	int error = drmm_mode_config_init(drm);

	if (error)
		return error;
	drm->mode_config.max_width = drm->mode_config.max_height = 4096;
	drm->mode_config.preferred_depth = 24;
	drm->mode_config.funcs = &mode_funcs;
	error = drm_connector_init(drm, &card->connector, &connector_funcs,
				   DRM_MODE_CONNECTOR_HDMIA);
	if (error)
		return error;
	drm_connector_helper_add(&card->connector, &connector_helpers);
	card->connector.polled = DRM_CONNECTOR_POLL_CONNECT | DRM_CONNECTOR_POLL_DISCONNECT;
	return drm_simple_display_pipe_init(drm, &card->pipe, &pipe_funcs, formats,
					    ARRAY_SIZE(formats), NULL, &card->connector);
}

static void unplug(void *drm)
{
	drm_kms_helper_poll_fini(drm);
	drm_dev_unplug(drm);
	drm_atomic_helper_shutdown(drm);
}

static int probe(struct platform_device *device)
{
	struct card *card = devm_drm_dev_alloc(&device->dev, &card_driver, struct card, drm);
	int error;

	if (IS_ERR(card))
		return (int)PTR_ERR(card);
	error = add_output(card);
	if (error)
		return error;
	drm_mode_config_reset(&card->drm);
	error = drm_dev_register(&card->drm, 0);
	if (error)
		return error;
	drm_kms_helper_poll_init(&card->drm);
	set_up_fbdev(&card->drm, 32);
	return devm_add_action_or_reset(&device->dev, unplug, &card->drm);
}

static struct platform_driver platform_driver = { .probe = probe, .driver.name = "card" };
static struct platform_device *platform_device;

static int __init plug_in(void)
{
	const struct platform_device_info info = { .name = "card",
						   .id = PLATFORM_DEVID_NONE,
						   .dma_mask = DMA_BIT_MASK(64) };
	int error = platform_driver_register(&platform_driver);

	if (error)
		return error;
	platform_device = platform_device_register_full(&info);
	if (IS_ERR(platform_device))
		platform_driver_unregister(&platform_driver);
	return PTR_ERR_OR_ZERO(platform_device);
}

static void __exit take_out(void)
{
	platform_device_unregister(platform_device);
	platform_driver_unregister(&platform_driver);
}

module_init(plug_in);
module_exit(take_out);
MODULE_DESCRIPTION("A display card with no monitor, for paneld's tests");
MODULE_LICENSE("Dual MIT/GPL");
