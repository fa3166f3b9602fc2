#include "tests/support/census.h"

#include <dirent.h>
#include <malloc.h>
#include <stdio.h>

#include "tests/support/test.h"

/* ASan counts the bytes that were asked for. glibc counts chunks, whose sizes vary a little. */
enum { GLIBC_SLACK_BYTES = 512 };
enum { GLIBC_CACHED_CHUNKS = 7, GLIBC_CACHED_BYTES_MAX = 1032 };

size_t asan_heap_bytes(void) __asm__("__sanitizer_get_current_allocated_bytes")
	__attribute__((weak));

/* The freed chunks in glibc's cache count as used, so it is always filled first. */
static size_t glibc_heap_bytes(void)
{
	for (size_t size = 8; size <= GLIBC_CACHED_BYTES_MAX; size += 8) {
		void *volatile chunks[4 * GLIBC_CACHED_CHUNKS];

		for (size_t i = 0; i < ARRAY_LENGTH(chunks); i++)
			chunks[i] = malloc(size);
		for (size_t i = 0; i < ARRAY_LENGTH(chunks); i++)
			free(chunks[i]);
	}

	struct mallinfo2 info = mallinfo2();

	return info.uordblks + info.hblkhd;
}

static int count_descriptors(void)
{
	DIR *folder = opendir("/proc/self/fd");
	int count = 0;

	require(folder, "cannot list /proc/self/fd");
	while (readdir(folder))
		count++;
	closedir(folder);
	return count;
}

static size_t count_mapped_bytes(void)
{
	FILE *maps = fopen("/proc/self/maps", "re");
	char line[4096], *dash;
	size_t bytes = 0;

	require(maps, "cannot read /proc/self/maps");
	while (fgets(line, sizeof(line), maps)) {
		size_t start = strtoul(line, &dash, 16);

		if (strchr(line, '/'))
			bytes += strtoul(dash + 1, NULL, 16) - start;
	}
	fclose(maps);
	return bytes;
}

struct census census_take(void)
{
	struct census census = { 0, count_descriptors(), count_mapped_bytes() };

	census.heap_bytes = asan_heap_bytes ? asan_heap_bytes() : glibc_heap_bytes();
	return census;
}

bool census_has_same_files(const struct census *before, struct error *error)
{
	struct census now = census_take();

	if (now.descriptors != before->descriptors)
		return FAIL(error, 0, "%d descriptors have become %d", before->descriptors,
			    now.descriptors);
	return now.mapped_bytes == before->mapped_bytes ||
	       FAIL(error, 0, "%zu mapped bytes have become %zu", before->mapped_bytes,
		    now.mapped_bytes);
}

bool census_is_same(const struct census *before, struct error *error)
{
	size_t bytes = census_take().heap_bytes, slack = asan_heap_bytes ? 0 : GLIBC_SLACK_BYTES;

	if (bytes > before->heap_bytes + slack || bytes + slack < before->heap_bytes)
		return FAIL(error, 0, "%zu bytes of heap have become %zu", before->heap_bytes,
			    bytes);
	return census_has_same_files(before, error);
}
