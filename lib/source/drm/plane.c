#include "source/drm/plane.h"

#include <ctype.h>
#include <drm_fourcc.h>
#include <drm_mode.h>
#include <errno.h>

#include "source/drm/tiling.h"

/* Beyond any hardware, and small enough for sums and products to fit an int. */
enum { FROM_SIDE_MAX = 1 << 14, TO_SIDE_MAX = 1 << 16 };

/* Each layout comes with alpha and without; where there is no room for it, the two are one. */
static const struct layout {
	uint32_t fourcc, fourcc_with_alpha;
	const char *name;
	struct channel alpha;
} layouts[] = {
	{ DRM_FORMAT_XRGB8888, DRM_FORMAT_ARGB8888, "xrgb8888", { 24, 8 } },
	{ DRM_FORMAT_XBGR8888, DRM_FORMAT_ABGR8888, "xbgr8888", { 24, 8 } },
	{ DRM_FORMAT_RGBX8888, DRM_FORMAT_RGBA8888, "rgbx8888", { 0, 8 } },
	{ DRM_FORMAT_BGRX8888, DRM_FORMAT_BGRA8888, "bgrx8888", { 0, 8 } },
	{ DRM_FORMAT_XRGB2101010, DRM_FORMAT_ARGB2101010, "xrgb2101010", { 30, 2 } },
	{ DRM_FORMAT_XBGR2101010, DRM_FORMAT_ABGR2101010, "xbgr2101010", { 30, 2 } },
	{ DRM_FORMAT_RGB888, DRM_FORMAT_RGB888, "rgb888", { 0, 0 } },
	{ DRM_FORMAT_BGR888, DRM_FORMAT_BGR888, "bgr888", { 0, 0 } },
	{ DRM_FORMAT_RGB565, DRM_FORMAT_RGB565, "rgb565", { 0, 0 } },
	{ DRM_FORMAT_BGR565, DRM_FORMAT_BGR565, "bgr565", { 0, 0 } },
	{ DRM_FORMAT_XRGB1555, DRM_FORMAT_ARGB1555, "xrgb1555", { 15, 1 } },
	{ DRM_FORMAT_XRGB4444, DRM_FORMAT_ARGB4444, "xrgb4444", { 12, 4 } },
};

/* libdrm's names are allocated, and a refusal comes at every poll. */
static const char *modifier_name(uint64_t modifier)
{
	static const char *const vendors[] = {
		[DRM_FORMAT_MOD_VENDOR_INTEL] = "Intel tiling",
		[DRM_FORMAT_MOD_VENDOR_AMD] = "AMD tiling",
		[DRM_FORMAT_MOD_VENDOR_NVIDIA] = "NVIDIA tiling",
		[DRM_FORMAT_MOD_VENDOR_SAMSUNG] = "Samsung tiling",
		[DRM_FORMAT_MOD_VENDOR_QCOM] = "Qualcomm compression or tiling",
		[DRM_FORMAT_MOD_VENDOR_VIVANTE] = "Vivante tiling",
		[DRM_FORMAT_MOD_VENDOR_BROADCOM] = "Broadcom SAND",
		[DRM_FORMAT_MOD_VENDOR_ARM] = "Arm AFBC, AFRC or tiling",
		[DRM_FORMAT_MOD_VENDOR_ALLWINNER] = "Allwinner tiling",
		[DRM_FORMAT_MOD_VENDOR_AMLOGIC] = "Amlogic compression",
	};
	uint64_t vendor = modifier >> 56;

	if (modifier == DRM_FORMAT_MOD_BROADCOM_UIF)
		return "Broadcom UIF";
	if (modifier == DRM_FORMAT_MOD_BROADCOM_VC4_T_TILED)
		return "Broadcom T-tiling at 24 bits";
	return vendor < ARRAY_LENGTH(vendors) && vendors[vendor] ? vendors[vendor] : "unknown";
}

static bool refuse_format(uint32_t fourcc, struct error *error)
{
	char name[5] = "";

	for (int i = 0; i < 4; i++) {
		int letter = (int)(fourcc >> 8 * i & 0xff);

		name[i] = (char)(letter == ' ' ? '\0' : isprint(letter) ? letter : '?');
	}
	return FAIL(error, ENOTSUP,
		    "its format is %s, neither RGB of 16, 24 or 32 bits nor a common YUV; set the "
		    "program to draw RGB, "
		    "and a video player to draw through OpenGL, not straight to a plane",
		    name);
}

static bool set_video_layout(struct plane *plane, uint64_t modifier, struct error *error)
{
	plane->format = named_pixel_formats[0].format;
	plane->alpha = (struct channel){ 0, 0 };
	plane->t_tiled = false;
	return modifier == DRM_FORMAT_MOD_LINEAR ||
	       FAIL(error, ENOTSUP,
		    "it is video with the modifier 0x%016llx (%s); make the player use linear "
		    "buffers, as by decoding in software, or draw through OpenGL",
		    (unsigned long long)modifier, modifier_name(modifier));
}

bool plane_set_layout(struct plane *plane, uint32_t fourcc, uint64_t modifier, struct error *error)
{
	const struct layout *layout = layouts, *end = layouts + ARRAY_LENGTH(layouts);

	plane->yuv = yuv_layout_find(fourcc);
	if (plane->yuv)
		return set_video_layout(plane, modifier, error);
	while (layout < end && layout->fourcc != fourcc && layout->fourcc_with_alpha != fourcc)
		layout++;
	if (layout == end)
		return refuse_format(fourcc, error);
	plane->format = *pixel_format_find(layout->name);
	plane->alpha = fourcc == layout->fourcc ? (struct channel){ 0, 0 } : layout->alpha;
	plane->t_tiled =
		modifier == DRM_FORMAT_MOD_BROADCOM_VC4_T_TILED && plane->format.bytes != 3;
	return plane->t_tiled || modifier == DRM_FORMAT_MOD_LINEAR ||
	       FAIL(error, ENOTSUP,
		    "its modifier is 0x%016llx (%s), neither linear nor T-tiled; make the program "
		    "use "
		    "linear buffers (for wlroots, WLR_DRM_NO_MODIFIERS=1), or use source.type = "
		    "\"wayland\"",
		    (unsigned long long)modifier, modifier_name(modifier));
}

static bool is_within(struct rect rect, int lowest, int highest)
{
	return rect.x >= lowest && rect.x <= highest && rect.y >= lowest && rect.y <= highest &&
	       rect.width > 0 && rect.width <= highest && rect.height > 0 && rect.height <= highest;
}

int plane_part_count(const struct plane *plane)
{
	return plane->yuv ? plane->yuv->part_count : 1;
}

struct plane_part plane_part(const struct plane *plane, int part)
{
	return part ? plane->later_parts[part - 1]
		    : (struct plane_part){ plane->pixels, plane->pitch_bytes };
}

struct rect plane_part_window(const struct plane *plane, int part)
{
	const struct yuv_layout *yuv = plane->yuv;
	struct rect from = plane->from;
	bool has_chroma = yuv && (yuv->u.part == part || yuv->v.part == part);
	int x_shift = has_chroma ? yuv->x_shift : 0, y_shift = has_chroma ? yuv->y_shift : 0;
	int step_bytes = !yuv	      ? plane->format.bytes
			 : has_chroma ? yuv->u.step_bytes
				      : yuv->y.step_bytes;
	int left = from.x >> x_shift, right = divide_up(from.x + from.width, 1 << x_shift);
	int top = from.y >> y_shift, bottom = divide_up(from.y + from.height, 1 << y_shift);

	return (struct rect){ left * step_bytes, top, (right - left) * step_bytes, bottom - top };
}

bool plane_part_fits(const struct plane *plane, int part, uint64_t size_bytes)
{
	if (!is_within(plane->from, 0, FROM_SIDE_MAX) ||
	    !is_within(plane->to, -TO_SIDE_MAX, TO_SIDE_MAX))
		return false;

	struct rect window = plane_part_window(plane, part);
	uint64_t pitch = plane_part(plane, part).pitch_bytes;
	uint64_t right_bytes = (uint64_t)window.x + (uint64_t)window.width;
	int bottom = window.y + window.height;

	if (right_bytes > pitch)
		return false;
	if (plane->t_tiled)
		return pitch % TILE_WIDTH_BYTES == 0 &&
		       pitch * (uint64_t)(divide_up(bottom, TILE_ROWS) * TILE_ROWS) <= size_bytes;
	return pitch * (uint64_t)(bottom - 1) + right_bytes <= size_bytes;
}

bool plane_is_one_to_one(const struct plane *plane)
{
	return plane->rotation == DRM_MODE_ROTATE_0 && plane->from.width == plane->to.width &&
	       plane->from.height == plane->to.height;
}

bool screen_is_plain(const struct screen_state *screen)
{
	const struct plane *plane = &screen->planes[0];

	/* Over black, only coverage makes a pixel's alpha count. */
	return screen->plane_count == 1 && !plane->t_tiled && !plane->yuv &&
	       plane_is_one_to_one(plane) && !plane->to.x && !plane->to.y &&
	       plane->to.width == screen->width && plane->to.height == screen->height &&
	       plane->opacity == PLANE_OPAQUE &&
	       !(plane->alpha.length && plane->blend == BLEND_COVERAGE);
}
