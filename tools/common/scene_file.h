/*
 * A scene is a run of frames. Its file is NAME.WxH.xrgb.xz: the frames one after another, four
 * bytes a pixel (blue, green, red, zero), compressed as xz.
 */
#ifndef PANELD_TOOLS_COMMON_SCENE_FILE_H
#define PANELD_TOOLS_COMMON_SCENE_FILE_H

#include <lzma.h>
#include <stdio.h>

#include "base/error.h"
#include "engine/screens/canvas.h"

#define SCENE_SUFFIX ".xrgb.xz"

struct scene {
	char name[64];
	int width, height, frames;
	uint32_t *pixels; /* release it with free() */
};

static inline struct canvas scene_frame(const struct scene *scene, int frame)
{
	return (struct canvas){ scene->pixels +
					(size_t)frame * (size_t)(scene->width * scene->height),
				scene->width, scene->height };
}

bool scene_read(struct scene *scene, const char *path, struct error *error);

struct scene_writer {
	const char *path;
	FILE *file;
	lzma_stream stream;
};

/* Refuses to overwrite a file. */
bool scene_writer_open(struct scene_writer *writer, const char *path, struct error *error);
bool scene_writer_add(struct scene_writer *writer, const uint32_t *pixels, int count,
		      struct error *error);
bool scene_writer_close(struct scene_writer *writer, struct error *error);

#endif
