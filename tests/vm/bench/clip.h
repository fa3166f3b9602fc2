/*
 * The files that the benchmark's programs hand each other. The host and its guest have one
 * architecture, so they hold the structs as they are. Any failure ends the program.
 */
#ifndef PANELD_TESTS_VM_BENCH_CLIP_H
#define PANELD_TESTS_VM_BENCH_CLIP_H

#include <stddef.h>

#include "base/rect.h"

enum { CLIP_FRAMES_MAX = 256, CLIP_PIXELS_MAX = 480 * 320 };

/* Frame 0 is there from the start, and those up to warm_up_frames are not measured. */
struct clip {
	char name[64];
	int width, height, fps, frames, warm_up_frames;
	bool pans;    /* between two pages; else it is drawn in place */
	int hat_zoom; /* 0, or for the hat: how many times the panel's size its 32-bit screen is */
	struct rect boxes[CLIP_FRAMES_MAX]; /* what differs from the frame before */
	uint16_t pixels[];		    /* 5, 6 and 5 bits, with red lowest as vfb has it */
};

/* One playing of a clip, on the clock of the board's trace. */
struct take {
	uint64_t start_ns;     /* when frame 0 was due */
	uint64_t processor_ns; /* the mirror's, from the first measured frame until one past the
				  last */
};

/* What the player tells the baseline after each frame. */
struct change {
	struct rect box;
	int page;
};

static inline size_t clip_frame_start(const struct clip *clip, int frame)
{
	return (size_t)frame * (size_t)(clip->width * clip->height);
}

static inline const uint16_t *clip_frame(const struct clip *clip, int frame)
{
	return clip->pixels + clip_frame_start(clip, frame);
}

static inline uint64_t clip_due_ns(const struct clip *clip, const struct take *take, int frame)
{
	return take->start_ns + (uint64_t)frame * NS_PER_S / (uint64_t)clip->fps;
}

/* The smallest box that holds both; an empty one adds nothing. */
struct rect box_join(struct rect a, struct rect b);

/* All frames as the panel should show them: one in landscape is turned clockwise. Use free(). */
uint32_t *clip_for_glass(const struct clip *clip);

void write_whole(const char *path, const void *bytes, size_t size);
/* Release the result with free(). */
void *read_whole(const char *path);

#endif
