/* How far the panel is from the screen, from looks at both that are taken at an even pace. */
#ifndef PANELD_TESTS_VM_BENCH_VISIBLE_H
#define PANELD_TESTS_VM_BENCH_VISIBLE_H

#include "tests/vm/bench/clip.h"

#define VISIBLE_SAMPLE_NS (3 * NS_PER_MS)

/* It starts as all zero. */
struct visible_errors {
	bool is_wrong[CLIP_PIXELS_MAX];
	uint64_t pixels, wrong_pixels; /* in all samples */
	uint64_t spells;	       /* how often a pixel has become wrong */
};

void visible_add_sample(struct visible_errors *errors, const uint32_t *shown,
			const uint32_t *wanted, size_t count);
double visible_wrong_percent(const struct visible_errors *errors);
/* The mean time for which a pixel stayed wrong. */
double visible_spell_ms(const struct visible_errors *errors);

/* Saves pictures of the panel side by side, each turned as the clip is. */
void visible_save(const struct clip *clip, const uint32_t *const *pictures, int count,
		  const char *path);

#endif
