/* A framebuffer device. Nothing announces a pan or a mode change, so each view asks again. */
#include <errno.h>
#include <fcntl.h>
#include <linux/fb.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/text.h"
#include "source/drm/console.h"
#include "source/drm/dpms.h"
#include "source/kinds.h"
#include "source/mapping.h"

/* After a flip, the mode is asked for at only one poll in so many. */
enum { FLIPS_A_MODE_CHECK = 8 };

struct page {
	uint32_t x, y;
};

struct fbdev_source {
	struct source source;
	struct os *os;
	struct log *hint_log; /* NULL once the hint is given, or where none is wanted */
	bool trusts_touch;
	bool is_watched;
	struct dpms_watch dpms;
	int pan_fd;	  /* in sysfs, or -1 */
	struct page page; /* when flips were last counted */
	unsigned flips, flips_at_view, flipped_views;
	const char *device; /* a path, or a driver's name for its framebuffer */
	char path[CONFIG_PATH_SIZE];
	struct mapping mapping;
	struct fb_fix_screeninfo fix;
	struct fb_var_screeninfo var;
	uint32_t palette[PALETTE_COLOURS];
};

static bool has_id(const char *path, const char *id)
{
	struct fb_fix_screeninfo fix = { 0 };
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		return false;

	bool found = ioctl(fd, FBIOGET_FSCREENINFO, &fix) == 0 &&
		     strncmp(fix.id, id, sizeof(fix.id)) == 0;

	close(fd);
	return found;
}

static bool find_path(struct fbdev_source *fb, struct error *error)
{
	if (strchr(fb->device, '/'))
		return text_copy(fb->path, sizeof(fb->path), fb->device);
	for (int number = 0; number < FB_MAX; number++) {
		text_format(fb->path, sizeof(fb->path), "/dev/fb%d", number);
		if (has_id(fb->path, fb->device))
			return true;
	}
	return FAIL(error, ENOENT,
		    "no framebuffer is named \"%s\"; set source.device to a path, or to a name in "
		    "/sys/class/graphics/fb*/name",
		    fb->device);
}

static bool fail_with_remedy(const struct fbdev_source *fb, struct error *error)
{
	const char *remedy = "check the kernel's log";
	int code = errno;

	/* A device that is going away gives each of these in turn: one message serves them all. */
	if (code == ENOENT || code == ENODEV || code == ENXIO)
		return FAIL(error, code,
			    "%s is not there; with no monitor, run sudo panelctl setup, or add "
			    "video=HDMI-A-1:480x320M@60D to the kernel command line",
			    fb->path);
	if (code == EACCES || code == EPERM)
		remedy = "add paneld's user to the group video";
	else if (code == ENOTTY || code == EISDIR)
		remedy = "it is no framebuffer: correct source.device, or use source.type = "
			 "\"file\"";
	return FAIL(error, code, "%s: %s; %s", fb->path, strerror(code), remedy);
}

/* The ioctl waits for as long as a pan does, which on a DRM card is until the vertical blank. */
static bool read_page(struct fbdev_source *fb, struct page *page)
{
	struct fb_var_screeninfo var = { 0 };
	char text[64] = "", *comma;

	if (fb->pan_fd < 0 && S_ISCHR(fb->mapping.status.st_mode)) {
		text_format(text, sizeof(text), "/sys/class/graphics/fb%u/pan",
			    minor(fb->mapping.status.st_rdev));
		fb->pan_fd = open(text, O_RDONLY | O_CLOEXEC);
	}
	if (fb->pan_fd < 0) {
		bool answered = ioctl(fb->mapping.fd, FBIOGET_VSCREENINFO, &var) == 0;

		*page = (struct page){ var.xoffset, var.yoffset };
		return answered;
	}

	ssize_t length = pread(fb->pan_fd, text, sizeof(text) - 1, 0);

	if (length <= 0)
		return false;
	text[length] = '\0';
	page->x = (uint32_t)strtoul(text, &comma, 10);
	page->y = *comma == ',' ? (uint32_t)strtoul(comma + 1, NULL, 10) : 0;
	return true;
}

/* A pan changes nothing of `fix`, and most polls find no change at all: one ioctl serves. */
static bool read_mode(struct fbdev_source *fb, struct error *error)
{
	struct fb_var_screeninfo before = fb->var;
	bool has_flipped = fb->flips != fb->flips_at_view;
	struct page page;

	fb->flips_at_view = fb->flips;
	if (has_flipped && fb->pan_fd >= 0 && ++fb->flipped_views % FLIPS_A_MODE_CHECK &&
	    read_page(fb, &page)) {
		fb->var.xoffset = page.x;
		fb->var.yoffset = page.y;
		return true;
	}

	if (fb->mapping.fd < 0 && !find_path(fb, error))
		return false;
	if (!mapping_follow(&fb->mapping, fb->path) ||
	    ioctl(fb->mapping.fd, FBIOGET_VSCREENINFO, &fb->var) < 0)
		return fail_with_remedy(fb, error);
	before.xoffset = fb->var.xoffset;
	before.yoffset = fb->var.yoffset;
	before.activate = fb->var.activate;
	if (fb->mapping.bytes && memcmp(&before, &fb->var, sizeof(before)) == 0)
		return true;
	mapping_unmap(&fb->mapping); /* some drivers move the memory for a new mode */
	if (ioctl(fb->mapping.fd, FBIOGET_FSCREENINFO, &fb->fix) < 0)
		return fail_with_remedy(fb, error);
	text_format(fb->source.name, sizeof(fb->source.name), "%s (%.16s)", fb->path, fb->fix.id);
	return true;
}

static struct channel channel_of(struct fb_bitfield field)
{
	bool usable = field.offset < 32 && field.length < 32 && !field.msb_right;

	return usable ? (struct channel){ (uint8_t)field.offset, (uint8_t)field.length }
		      : (struct channel){ 0, 0 };
}

static bool read_format(const struct fbdev_source *fb, struct pixel_format *format,
			struct error *error)
{
	const struct fb_var_screeninfo *var = &fb->var;
	uint32_t bits = var->bits_per_pixel == 15 ? 16 : var->bits_per_pixel;
	bool indexed = fb->fix.visual == FB_VISUAL_PSEUDOCOLOR ||
		       fb->fix.visual == FB_VISUAL_STATIC_PSEUDOCOLOR;
	bool direct =
		fb->fix.visual == FB_VISUAL_TRUECOLOR || fb->fix.visual == FB_VISUAL_DIRECTCOLOR;

	*format = (struct pixel_format){ .bytes = (uint8_t)(bits / 8), .indexed = indexed };
	if (direct) {
		format->red = channel_of(var->red);
		format->green = channel_of(var->green);
		format->blue = channel_of(var->blue);
	}
	if (fb->fix.type != FB_TYPE_PACKED_PIXELS || bits % 8 || bits > 32 ||
	    !pixel_format_is_valid(format))
		return FAIL(
			error, 0,
			"%s: its pixels (%u bits, visual %u) are neither RGB of 16, 24 or 32 bits "
			"nor an 8-bit palette; change the mode, as with fbset -depth 16",
			fb->path, var->bits_per_pixel, fb->fix.visual);
	return true;
}

static bool read_palette(struct fbdev_source *fb, struct error *error)
{
	uint16_t red[PALETTE_COLOURS] = { 0 }, green[PALETTE_COLOURS] = { 0 },
		 blue[PALETTE_COLOURS] = { 0 };
	struct fb_cmap map = { .len = PALETTE_COLOURS, .red = red, .green = green, .blue = blue };

	if (ioctl(fb->mapping.fd, FBIOGETCMAP, &map) < 0)
		return fail_with_remedy(fb, error);
	for (int i = 0; i < PALETTE_COLOURS; i++)
		fb->palette[i] = (red[i] & 0xff00U) << 8 | (green[i] & 0xff00U) | blue[i] >> 8;
	return true;
}

static bool place_view(struct fbdev_source *fb, struct source_view *view, struct error *error)
{
	const struct fb_var_screeninfo *var = &fb->var;
	uint64_t pixel_bytes = view->format.bytes;
	uint64_t stride =
		fb->fix.line_length ? fb->fix.line_length : var->xres_virtual * pixel_bytes;
	bool wraps = var->vmode & FB_VMODE_YWRAP && var->yres_virtual >= var->yres &&
		     var->yoffset < var->yres_virtual && var->yres_virtual <= INT32_MAX / 2;
	uint64_t rows = wraps ? var->yres_virtual : (uint64_t)var->yoffset + var->yres;
	uint64_t size = fb->fix.smem_len ? fb->fix.smem_len : stride * var->yres_virtual;
	/* The mapping starts at the page in which the memory starts. */
	size_t lead = fb->fix.smem_start % (size_t)sysconf(_SC_PAGESIZE);

	if (!var->xres || !var->yres || var->xres > SOURCE_SIDE_MAX || var->yres > SOURCE_SIDE_MAX)
		return FAIL(error, 0, "%s: its mode is %ux%u; choose one of at most %dx%d",
			    fb->path, var->xres, var->yres, SOURCE_SIDE_MAX, SOURCE_SIDE_MAX);
	if (size > UINT32_MAX || stride > size || rows > size ||
	    (rows - 1) * stride + ((uint64_t)var->xoffset + var->xres) * pixel_bytes > size)
		return FAIL(error, 0, "%s: its mode lies outside its memory; set the mode again",
			    fb->path);
	if (!mapping_map(&fb->mapping, lead + (size_t)size))
		return fail_with_remedy(fb, error);
	view->width = (int)var->xres;
	view->height = (int)var->yres;
	view->stride_bytes = (size_t)stride;
	view->pixels = fb->mapping.bytes + lead + var->xoffset * pixel_bytes;
	if (wraps) {
		view->first_row = (int)var->yoffset;
		view->ring_rows = (int)var->yres_virtual;
	} else {
		view->pixels += var->yoffset * stride;
	}
	return true;
}

static void close_device(struct fbdev_source *fb)
{
	mapping_close(&fb->mapping);
	dpms_watch_close(&fb->dpms);
	fb->is_watched = false;
	if (fb->pan_fd >= 0)
		close(fb->pan_fd);
	fb->pan_fd = -1;
}

static enum source_state state(struct source *source, const char **why)
{
	struct fbdev_source *fb = (struct fbdev_source *)source;

	/* For a DPI panel the master may be paneld, which then shows this very framebuffer. */
	if (fb->mapping.fd < 0 || !console_is_of_card(&fb->fix) ||
	    (fb->os->held_card[0] &&
	     fb->os->cards->owns_framebuffer(fb->os, fb->os->held_card, fb->path)))
		return SOURCE_SHOWN;
	if (!fb->is_watched)
		dpms_watch_open(&fb->dpms, fb->path);
	fb->is_watched = true;

	bool is_hidden = console_state(fb->mapping.fd) == CONSOLE_HIDDEN;

	if (is_hidden && fb->hint_log) {
		log_line(fb->hint_log, LEVEL_WARNING, "%s " CONSOLE_HIDDEN_HINT, fb->path);
		fb->hint_log = NULL;
	}

	if (dpms_watch_is_off(&fb->dpms))
		return SOURCE_BLANKED;
	if (!is_hidden || fb->trusts_touch)
		return SOURCE_SHOWN;
	*why = "touch is held back, since it would press what the program that owns the display "
	       "draws, which is not mirrored; mirror that with source.type = \"auto\" and the "
	       "drop-in drm.conf, or, if "
	       "only the program on the framebuffer reads the touch, set source.trust_touch = true";
	return SOURCE_MISLEADING;
}

static uint32_t distance(uint32_t a, uint32_t b)
{
	return a > b ? a - b : b - a;
}

/* The console scrolls by smaller pans, and draws after them. */
static unsigned count_flips(struct source *source)
{
	struct fbdev_source *fb = (struct fbdev_source *)source;
	const struct fb_var_screeninfo *var = &fb->var;
	bool has_pages = var->yres_virtual / 2 >= var->yres || var->xres_virtual / 2 >= var->xres;
	struct page page;

	if (!fb->mapping.bytes || !has_pages || var->vmode & FB_VMODE_YWRAP ||
	    !read_page(fb, &page))
		return fb->flips;
	fb->flips += distance(page.x, fb->page.x) >= var->xres ||
		     distance(page.y, fb->page.y) >= var->yres;
	fb->page = page;
	return fb->flips;
}

static bool unblank(struct source *source)
{
	struct fbdev_source *fb = (struct fbdev_source *)source;

	return fb->mapping.fd >= 0 && console_state(fb->mapping.fd) == CONSOLE_SHOWN &&
	       console_unblank(fb->mapping.fd);
}

static enum source_result acquire(struct source *source, struct source_view *view,
				  struct error *error)
{
	struct fbdev_source *fb = (struct fbdev_source *)source;

	*view = (struct source_view){ .palette = fb->palette };
	if (read_mode(fb, error) && read_format(fb, &view->format, error) &&
	    (!view->format.indexed || read_palette(fb, error)) && place_view(fb, view, error))
		return SOURCE_VIEW;
	close_device(fb);
	return SOURCE_FAILED;
}

static void destroy(struct source *source)
{
	close_device((struct fbdev_source *)source);
	free(source);
}

struct source *fbdev_source_create(const struct source_config *config, struct os *os,
				   struct log *log, struct error *error)
{
	static const struct source_ops ops = { .acquire = acquire,
					       .state = state,
					       .count_flips = count_flips,
					       .unblank = unblank,
					       .destroy = destroy };
	struct fbdev_source *fb = allocate(1, sizeof(*fb), error);

	if (!fb)
		return NULL;
	fb->source.ops = &ops;
	fb->os = os;
	fb->hint_log = log;
	fb->device = config->device;
	fb->trusts_touch = config->trust_touch;
	fb->mapping = MAPPING_CLOSED;
	fb->pan_fd = -1;
	return &fb->source;
}
