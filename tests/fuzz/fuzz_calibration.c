/* The touch files. Each input is tried as our calibration, as a pointercal and as a recording. */
#include <math.h>

#include "tests/fuzz/target.h"
#include "touch/calibration_file.h"
#include "touch/recording.h"

const char target_seeds[] = "tests/fuzz/seeds/calibration";

static struct placement placement_at(int rotation)
{
	static struct config config = { .panel = { .width = 240, .height = 320 } };

	config.rotation = rotation;
	return placement_of(&config);
}

/* Whatever is accepted must take every reading to a pixel of the source. */
static void expect_usable(const struct calibration *calibration, const struct placement *placement)
{
	struct geometry geometry;
	struct error error;

	require(geometry_init(&geometry, placement, 640, 480, &error), "%s", error.text);
	for (int corner = 0; corner < 4; corner++) {
		struct point raw = { corner & 1 ? ADC_FULL_SCALE : 0,
				     corner & 2 ? ADC_FULL_SCALE : 0 };
		struct point on_panel = calibration_apply(calibration, placement, raw);
		struct source_spot spot = geometry_locate(&geometry, on_panel);

		assert_true(isfinite(on_panel.x) && isfinite(on_panel.y));
		assert_in_range(spot.x, 0, 639);
		assert_in_range(spot.y, 0, 479);
	}
}

static void expect_same_when_saved(const struct calibration *calibration)
{
	const char *path = scratch_path("calibration");
	struct calibration again;
	struct error error;

	require(calibration_save(calibration, path, &error) &&
			calibration_load(&again, path, &error),
		"%s", error.text);
	assert_memory_equal(calibration, &again, sizeof(again));
}

static void try_calibration(const char *text)
{
	struct placement placement = placement_at(0);
	struct calibration calibration;
	struct error error;

	if (!calibration_parse(&calibration, text, "input", &error))
		return;
	expect_usable(&calibration, &placement);
	expect_same_when_saved(&calibration);
}

static void try_pointercal(const char *text)
{
	struct pointercal pointercal;
	struct error error;

	if (!pointercal_parse(&pointercal, text, "input", &error))
		return;
	for (int rotation = 0; rotation < 360; rotation += 90) {
		struct placement placement = placement_at(rotation);
		struct calibration calibration;

		if (!calibration_from_pointercal(&calibration, &pointercal, &placement, &error))
			continue;
		expect_usable(&calibration, &placement);
		if (rotation < 180)
			expect_same_when_saved(&calibration);
	}
}

/* Returns what the replay wrote, for the caller to free, or NULL when it was refused. */
static char *replay(char *text, size_t size)
{
	char *written = NULL;
	size_t written_bytes;
	FILE *in = fmemopen(text, size, "r"), *out = open_memstream(&written, &written_bytes);
	struct error error;

	require(in && out, "out of memory");

	bool replayed = recording_replay(in, "input", out, &error);

	fclose(in);
	assert_int_equal(fclose(out), 0);
	if (replayed)
		return written;
	free(written);
	return NULL;
}

static void try_recording(char *text, size_t size)
{
	char *once = replay(text, size);

	if (!once)
		return;

	char *twice = replay(once, strlen(once));

	require(twice, "a replay's output is no recording:\n%s", once);
	assert_string_equal(once, twice);
	free(twice);
	free(once);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	char *text = calloc(size + 1, 1);

	require(text, "out of memory");
	memcpy(text, bytes, size);
	try_calibration(text);
	try_pointercal(text);
	try_recording(text, size);
	free(text);
	return 0;
}
