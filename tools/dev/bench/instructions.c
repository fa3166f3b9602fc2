/*
 * Counts the instructions of tools/dev/bench/counted under qemu-user. QEMU's log lists each block's
 * instructions when it is translated, and names the block each time that it runs.
 */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "config/places.h"
#include "output/bus/bus.h"
#include "tools/dev/bench/bench.h"
#include "tools/dev/bench/counted/stages.h"

/* The first frame is sent whole, and is left out. */
enum { COUNTED_FRAMES = 3, BLOCKS_MAX = 1 << 16 };

/* The Cortex-R5F is QEMU's ARMv7 with no NEON; Debian's C library cannot run on an ARMv6. */
static const struct processor {
	const char *folder, *emulator, *model;
} processors[] = {
	{ "armv6", "qemu-arm", "cortex-r5f" },
	{ "arm64", "qemu-aarch64", "cortex-a53" },
};

struct counter {
	struct block {
		uint64_t address; /* of its translation; 0 for a free place */
		int instructions;
	} blocks[BLOCKS_MAX];
	int block_count, listed, stages_ended;
	double sums[STAGES];
};

/* A video has 32 bits a pixel, and goes in rounds that take a sixth of the panel. */
static bool write_job(FILE *file, const struct config *config, const struct scene *scene,
		      int frames)
{
	bool is_video = config->motion == MOTION_FLUID;
	int pixels = scene->width * scene->height;
	struct counted_job job = { .width = scene->width,
				   .height = scene->height,
				   .frames = frames,
				   .rotation = config->rotation,
				   .pixel_bits = bus_pixel_bits(config),
				   .chunk_bytes = BENCH_BUFSIZ,
				   .costs = bench_costs(config),
				   .round_limits = { is_video * pixels / 6 * PIXEL_COST, 1,
						     INT_MAX } };

	text_copy(job.format, sizeof(job.format), is_video ? "xrgb8888" : "rgb565");
	fwrite(&job, sizeof(job), 1, file);
	for (int i = 0; i < frames * pixels; i++) {
		uint32_t pixel = scene->pixels[i];
		uint16_t narrow = (uint16_t)((pixel >> 8 & 0xf800) | (pixel >> 5 & 0x07e0) |
					     (pixel >> 3 & 0x001f));

		if (is_video)
			fwrite(&pixel, sizeof(pixel), 1, file);
		else
			fwrite(&narrow, sizeof(narrow), 1, file);
	}
	return fflush(file) == 0 && !ferror(file);
}

static void count_line(struct counter *counter, const char *line)
{
	const char *translation = strncmp(line, "Trace ", 6) == 0 ? strstr(line, "0x") : NULL;

	counter->listed += strncmp(line, "0x", 2) == 0;
	if (!translation || counter->block_count == BLOCKS_MAX - 1)
		return;

	uint64_t address = strtoull(translation, NULL, 16), place = address / 64 % BLOCKS_MAX;

	while (counter->blocks[place].address && counter->blocks[place].address != address)
		place = (place + 1) % BLOCKS_MAX;
	if (counter->listed) {
		counter->block_count += !counter->blocks[place].address;
		counter->blocks[place] = (struct block){ address, counter->listed };
		counter->listed = 0;
	}
	if (strstr(line, "] end_stage"))
		counter->stages_ended++;
	else if (counter->stages_ended >= STAGES)
		counter->sums[counter->stages_ended % STAGES] +=
			counter->blocks[place].instructions;
}

/* Returns whether the program ran to its end. */
static bool count_run(struct counter *counter, const struct processor *processor,
		      const char *program, int job_fd)
{
	const char *arguments[] = { processor->emulator,
				    "-cpu",
				    processor->model,
				    "-d",
				    "in_asm,exec,nochain",
				    program,
				    NULL };
	posix_spawn_file_actions_t actions;
	int ends[2], status = -1;
	char line[512];
	pid_t pid;

	if (lseek(job_fd, 0, SEEK_SET) != 0 || pipe2(ends, O_CLOEXEC) != 0)
		return false;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, job_fd, STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);

	bool started =
		posix_spawnp(&pid, arguments[0], &actions, NULL, (char **)arguments, environ) == 0;
	FILE *log = fdopen(ends[0], "r");

	posix_spawn_file_actions_destroy(&actions);
	close(ends[1]);
	while (log && fgets(line, sizeof(line), log))
		count_line(counter, line);
	if (log)
		fclose(log);
	else
		close(ends[0]);
	return started && waitpid(pid, &status, 0) == pid && status == 0;
}

static bool print_counts(const struct processor *processor, const char *folder, int job_fd,
			 int frames, struct error *error)
{
	struct counter *counter = allocate(1, sizeof(*counter), error);
	struct path program;

	if (!counter)
		return false;
	text_format(program.text, sizeof(program.text), "%s/%s/paneld-counted", folder,
		    processor->folder);

	bool counted = count_run(counter, processor, program.text, job_fd) &&
		       counter->stages_ended == frames * STAGES &&
		       counter->sums[STAGE_CAPTURE] > 0 && counter->block_count < BLOCKS_MAX - 1;
	double unit = 1000.0 * (frames - 1), total = 0;

	for (int stage = STAGE_CAPTURE; counted && stage <= STAGE_PACK; stage++) {
		if (stage == STAGE_ERROR)
			continue;
		total += counter->sums[stage];
		printf(" %7.0f", counter->sums[stage] / unit);
	}
	if (counted)
		printf(" %6.0f %5.0f %5.0f |", total / unit, counter->sums[STAGE_STILL] / unit,
		       counter->sums[STAGE_ERROR] / unit);
	free(counter);
	return counted || FAIL(error, 0,
			       "cannot count the instructions of %s under %s; `make "
			       "bench-instructions` builds the one and installs the other",
			       program.text, processor->emulator);
}

void bench_instructions_heading(void)
{
	printf("\nThousands of instructions from an RGB565 source to packed bytes, under "
	       "qemu-user: the mean\n"
	       "of frames 1 to %d. \"still\" is a poll that finds no change, and \"error\" is "
	       "measuring the visible\nerror of the whole picture. The film is XRGB8888, and is "
	       "planned in rounds.\n\n%-15s",
	       COUNTED_FRAMES, "");
	for (size_t i = 0; i < ARRAY_LENGTH(processors); i++)
		printf(" %-50s |", processors[i].folder);
	printf("\n%-15s", "scene");
	for (size_t i = 0; i < ARRAY_LENGTH(processors); i++)
		printf(" %7s %7s %7s %7s %6s %5s %5s |", "capture", "turn", "plan", "pack", "frame",
		       "still", "error");
	putchar('\n');
}

bool bench_instructions(const char *folder, const struct config *config, const struct scene *scene,
			struct error *error)
{
	int frames = min_int(scene->frames, 1 + COUNTED_FRAMES);

	if (max_int(scene->width, scene->height) > MEMORY_SIDE_MAX) {
		printf("%-15.15s is larger than any panel's memory, and is left out\n",
		       scene->name);
		return true;
	}

	FILE *job = tmpfile();
	bool well = (job && write_job(job, config, scene, frames)) ||
		    FAIL(error, errno, "cannot write a file in /tmp: %s", strerror(errno));

	printf("%-15.15s", scene->name);
	for (size_t i = 0; well && i < ARRAY_LENGTH(processors); i++)
		well = print_counts(&processors[i], folder, fileno(job), frames, error);
	putchar('\n');
	if (job)
		fclose(job);
	return well;
}
