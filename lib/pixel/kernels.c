#include "pixel/kernels.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#if defined(__arm__)
#include <asm/hwcap.h>
#include <sys/auxv.h>
#endif

enum { CACHE_LINE_BYTES = 64 };

const struct kernels *best_kernels(void)
{
#if defined(__arm__)
	/* Asked here, since any code in the NEON file may use what a Pi Zero lacks. */
	if (!(getauxval(AT_HWCAP) & HWCAP_NEON))
		return &word_kernels;
#endif
	const struct kernels *vector = neon_kernels() ? neon_kernels() : avx2_kernels();

	return vector ? vector : &word_kernels;
}

void *pixels_reserve(size_t bytes, struct error *error)
{
	void *memory = NULL;

	if (posix_memalign(&memory, CACHE_LINE_BYTES, bytes + KERNEL_SLACK_BYTES) != 0) {
		error_format(error, ENOMEM,
			     "out of memory for %zu KiB of pixels; use a smaller source or a crop",
			     bytes / 1024 + 1);
		return NULL;
	}
	return memory;
}

void *pixels_allocate(size_t bytes, struct error *error)
{
	void *memory = pixels_reserve(bytes, error);

	return memory ? memset(memory, 0, bytes + KERNEL_SLACK_BYTES) : NULL;
}
