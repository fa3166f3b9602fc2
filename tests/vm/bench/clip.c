#include "tests/vm/bench/clip.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

struct rect box_join(struct rect a, struct rect b)
{
	struct span across =
		span_join((struct span){ a.x, a.x + a.width }, (struct span){ b.x, b.x + b.width });
	struct span down = span_join((struct span){ a.y, a.y + a.height },
				     (struct span){ b.y, b.y + b.height });

	return (struct rect){ across.start, down.start, across.end - across.start,
			      down.end - down.start };
}

uint32_t *clip_for_glass(const struct clip *clip)
{
	uint32_t *wanted = calloc(clip_frame_start(clip, clip->frames), sizeof(*wanted)),
		 *to = wanted;
	bool turned = clip->width > clip->height;
	int width = min_int(clip->width, clip->height), height = max_int(clip->width, clip->height);

	if (!wanted)
		err(1, "%s", clip->name);
	for (int frame = 0; frame < clip->frames; frame++) {
		for (int y = 0; y < height; y++) {
			for (int x = 0; x < width; x++) {
				uint32_t pixel = clip_frame(
					clip, frame)[turned ? (width - 1 - x) * height + y
							    : y * width + x];

				*to++ = (pixel & 0xf800) >> 8 | (pixel & 0x07e0) << 5 |
					(pixel & 0x001f) << 19;
			}
		}
	}
	return wanted;
}

void write_whole(const char *path, const void *bytes, size_t size)
{
	FILE *file = fopen(path, "wb");

	if (!file || fwrite(bytes, size, 1, file) != 1 || fclose(file))
		err(1, "cannot write %s", path);
}

void *read_whole(const char *path)
{
	FILE *file = fopen(path, "rb");
	struct stat status;

	if (!file || fstat(fileno(file), &status))
		err(1, "%s", path);

	void *bytes = malloc((size_t)status.st_size);

	if (!bytes || fread(bytes, (size_t)status.st_size, 1, file) != 1)
		errx(1, "cannot read all of %s", path);
	fclose(file);
	return bytes;
}
