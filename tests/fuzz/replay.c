/* Runs a target on its seeds and past findings, with any compiler and no libFuzzer. */
#include <glob.h>

#include "base/file.h"
#include "base/text.h"
#include "tests/fuzz/target.h"

static void replay(const char *path)
{
	static char text[65536];
	struct error error;
	size_t size;

	print_message("%s\n", path);
	require(file_read(path, text, sizeof(text), &size, &error), "%s", error.text);

	/* Of the exact size, so that ASan sees a read past the end. */
	uint8_t *bytes = malloc(size ? size : 1);

	require(bytes, "out of memory");
	LLVMFuzzerTestOneInput(memcpy(bytes, text, size), size);
	free(bytes);
}

TEST(every_seed_passes)
{
	char pattern[256];
	glob_t seeds;

	text_format(pattern, sizeof(pattern), "%s/*", target_seeds);
	require(glob(pattern, 0, NULL, &seeds) == 0, "%s has no seeds", target_seeds);
	for (size_t i = 0; i < seeds.gl_pathc; i++)
		replay(seeds.gl_pathv[i]);
	globfree(&seeds);
}

int main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(every_seed_passes) };

	return cmocka_run_group_tests(tests, NULL, NULL);
}
