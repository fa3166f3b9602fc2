/*
 * soak FRAMES: reads the DRM source as fast as it can, while another program flips. It fails if the
 * process gathers descriptors, mappings or GEM handles.
 */
#include <err.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <xf86drm.h>

#include "os/admin.h"
#include "os/linux/linux.h"
#include "source/drm/buffers.h"
#include "source/sigbus.h"
#include "source/source.h"

enum { DRM_MAJOR_NUMBER = 226, HANDLES_TRIED = 64, FRAMES_A_COUNT = 1000, PICTURES_MIN = 20 };

struct holdings {
	int descriptors, mappings, handles;
};

/* The kernel gives out the lowest free number, so a leak would be among the first. */
static int count_handles(int fd)
{
	struct stat status;
	int count = 0;

	if (fstat(fd, &status) < 0 || major(status.st_rdev) != DRM_MAJOR_NUMBER)
		return 0;
	for (uint32_t handle = 1; handle <= HANDLES_TRIED; handle++)
		count += drmIoctl(fd, DRM_IOCTL_MODE_MAP_DUMB,
				  &(struct drm_mode_map_dumb){ .handle = handle }) == 0;
	return count;
}

static struct holdings count_holdings(void)
{
	struct holdings held = { 0 };
	FILE *maps = fopen("/proc/self/maps", "r");
	glob_t links = { 0 };

	if (!maps || glob("/proc/self/fd/*", 0, NULL, &links) != 0)
		err(1, "/proc/self");
	for (int letter; (letter = getc(maps)) != EOF;)
		held.mappings += letter == '\n';
	fclose(maps);
	held.descriptors = (int)links.gl_pathc;
	for (size_t i = 0; i < links.gl_pathc; i++)
		held.handles += count_handles((int)strtol(basename(links.gl_pathv[i]), NULL, 10));
	globfree(&links);
	return held;
}

/* The cache of mappings may be fuller than at the first frame, by its spare places. */
static void check_holdings(struct holdings first, int frames)
{
	struct holdings now = count_holdings();

	printf("%5d frames: %d descriptors, %d mappings, %d GEM handles\n", frames, now.descriptors,
	       now.mappings, now.handles);
	if (now.handles || now.descriptors > first.descriptors + BUFFERS_SPARE ||
	    now.mappings > first.mappings + BUFFERS_SPARE)
		errx(1, "it began with %d descriptors and %d mappings", first.descriptors,
		     first.mappings);
}

static uint32_t first_pixel(struct source *source)
{
	struct source_view view;
	struct error error = { .text = "there is no news" };
	uint32_t pixel;

	if (source->ops->acquire(source, &view, &error) != SOURCE_VIEW)
		errx(1, "%s", error.text);
	memcpy(&pixel, view.pixels, sizeof(pixel));
	source->ops->release(source);
	source->ops->wake(source);
	return pixel;
}

int main(int argc, char **argv)
{
	struct source_config config = { .type = SOURCE_DRM, .cursor = true };
	struct log log = { log_nothing };
	struct error error;
	struct os os;
	int frames = argc == 2 ? (int)strtol(argv[1], NULL, 10) : 0, pictures = 0;
	struct source *source =
		linux_os_init(&os, &error) ? source_create(&config, &os, &log, &error) : NULL;

	if (!source)
		errx(1, "%s", error.text);
	sigbus_install_handler();
	admin_lower();

	struct holdings before = count_holdings();
	uint32_t last = first_pixel(source);
	struct holdings first = count_holdings();

	/* A fast machine goes on until it has seen enough flips. */
	for (int frame = 1; frame <= frames || pictures < PICTURES_MIN; frame++) {
		uint32_t pixel = first_pixel(source);

		pictures += pixel != last;
		last = pixel;
		if (frame % FRAMES_A_COUNT == 0)
			check_holdings(first, frame);
	}
	printf("%d different pictures\n", pictures);
	source->ops->destroy(source);
	if (count_holdings().descriptors != before.descriptors)
		errx(1, "descriptors outlast the source");
	return 0;
}
