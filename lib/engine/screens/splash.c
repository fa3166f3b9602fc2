#include "engine/screens/splash.h"

#include <errno.h>
#include <fcntl.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pixel/kernels.h"

enum { FILE_MIB_MAX = 4, WIDTH_MAX = 1920, HEIGHT_MAX = 1080 };

struct reading {
	struct error *error;
	uint8_t *pixels;
};

static void on_error(png_structp png, png_const_charp text)
{
	struct reading *reading = png_get_error_ptr(png);

	error_format(reading->error, 0, "it is no sound PNG file (%s); save it again", text);
	png_longjmp(png, 1);
}

static void ignore_warning(png_structp png, png_const_charp text)
{
	(void)png, (void)text;
}

/* To bytes of blue, green and red. What is transparent is black, as the bars beside it are. */
static bool read_pixels(png_structp png, struct reading *reading, struct source_view *view)
{
	png_set_expand(png);
	png_set_strip_16(png);
	png_set_gray_to_rgb(png);
	png_set_bgr(png);
	png_set_background(png, &(png_color_16){ 0 }, PNG_BACKGROUND_GAMMA_SCREEN, 0, 1);
	view->format = *pixel_format_find("rgb888");
	view->stride_bytes = 3 * (size_t)view->width;
	view->pixels = reading->pixels =
		pixels_allocate(view->stride_bytes * (size_t)view->height, reading->error);
	for (int passes = png_set_interlace_handling(png); reading->pixels && passes > 0; passes--)
		for (int y = 0; y < view->height; y++)
			png_read_row(png, reading->pixels + (size_t)y * view->stride_bytes, NULL);
	return reading->pixels != NULL;
}

static bool decode(png_structp png, png_infop info, FILE *file, struct reading *reading,
		   struct source_view *view)
{
	if (setjmp(png_jmpbuf(png)))
		return false;
	png_init_io(png, file);
	/* A small chunk of text or a profile can take seconds to inflate. */
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_read_info(png, info);

	uint32_t width = png_get_image_width(png, info), height = png_get_image_height(png, info);

	if (max_u64(width, height) > WIDTH_MAX || min_u64(width, height) > HEIGHT_MAX)
		return FAIL(reading->error, 0,
			    "%ux%u is too large; scale it to the panel's size, or to at most %dx%d",
			    width, height, WIDTH_MAX, HEIGHT_MAX);
	if (!view)
		return true;
	*view = (struct source_view){ .width = (int)width, .height = (int)height };
	return read_pixels(png, reading, view);
}

/* Opening a pipe must not wait for a writer. */
static FILE *open_file(const char *path, struct error *error)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	struct stat status;
	FILE *file = NULL;

	if (fd < 0 || fstat(fd, &status) < 0)
		error_format(error, errno, "%s; put it in /etc/paneld, readable by all",
			     strerror(errno));
	else if (!S_ISREG(status.st_mode) || status.st_size > FILE_MIB_MAX << 20)
		error_format(error, 0,
			     "it must be a file of at most %d MiB; scale it to the panel's size",
			     FILE_MIB_MAX);
	else if (!(file = fdopen(fd, "rb")))
		error_format(error, ENOMEM, "out of memory");
	if (!file && fd >= 0)
		close(fd);
	return file;
}

bool splash_read(const char *path, struct source_view *view, struct error *error)
{
	struct reading reading = { error, NULL };
	FILE *file = open_file(path, error);
	png_structp png = file ? png_create_read_struct(PNG_LIBPNG_VER_STRING, &reading, on_error,
							ignore_warning)
			       : NULL;
	png_infop info = png ? png_create_info_struct(png) : NULL;
	bool is_read = info ? decode(png, info, file, &reading, view)
			    : file && FAIL(error, ENOMEM, "out of memory");

	png_destroy_read_struct(&png, &info, NULL);
	if (file)
		fclose(file);
	if (!is_read)
		free(reading.pixels);
	return is_read ||
	       FAIL(error, error->code, "source.splash: %s is not shown: %s", path, error->text);
}
