#include "tests/support/test.h"

#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

#include "base/text.h"

static void keep_line(struct log *log, enum log_level level, const char *line)
{
	struct test_log *kept = (struct test_log *)log;

	(void)level;
	text_append(kept->text, sizeof(kept->text), "%s\n", line);
}

void test_log_init(struct test_log *log)
{
	log->log.write = keep_line;
	log->text[0] = '\0';
}

int count_occurrences(const char *text, const char *part)
{
	int count = 0;

	for (const char *at = strstr(text, part); at; at = strstr(at + 1, part))
		count++;
	return count;
}

uint32_t random_next(uint64_t *seed)
{
	*seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);

	uint64_t mixed = (*seed ^ *seed >> 32) * UINT64_C(0x9e3779b97f4a7c15);

	return (uint32_t)(mixed >> 32);
}

int random_between(uint64_t *seed, int low, int high)
{
	return low + (int)(random_next(seed) % (uint32_t)(high - low + 1));
}

static char scratch_folder[] = "/tmp/paneld-test-XXXXXX";
static pid_t scratch_owner;

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	(void)status, (void)type, (void)walk;
	return remove(path);
}

static void remove_scratch(void)
{
	if (getpid() == scratch_owner)
		nftw(scratch_folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name)
{
	static char paths[17][256];
	static size_t next;
	char *path = paths[next++ % ARRAY_LENGTH(paths)];

	if (!scratch_owner) {
		require(mkdtemp(scratch_folder), "cannot make %s", scratch_folder);
		scratch_owner = getpid();
		atexit(remove_scratch);
	}
	text_format(path, sizeof(paths[0]), "%s/%s", scratch_folder, name);
	return path;
}

const char *scratch_write(const char *name, const void *bytes, size_t size)
{
	const char *path = scratch_path(name);
	FILE *file = fopen(path, "wb");

	require(file, "cannot write %s", path);
	assert_int_equal(fwrite(bytes, 1, size, file), size);
	assert_int_equal(fclose(file), 0);
	return path;
}

const char *scratch_write_text(const char *name, const char *text)
{
	return scratch_write(name, text, strlen(text));
}
