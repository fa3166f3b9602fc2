#include "touch/calibration_file.h"

#include <errno.h>
#include <limits.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "base/words.h"
#include "config/places.h"

#define MAGIC "paneld-calibration"

enum { FORMAT_VERSION = 1 };

static bool take_axis(struct words *words, const char *name, double *factors)
{
	return words_take(words, name) && words_take_double(words, &factors[0]) &&
	       words_take_double(words, &factors[1]) && words_take_double(words, &factors[2]);
}

bool calibration_parse(struct calibration *calibration, const char *text, const char *path,
		       struct error *error)
{
	struct words words = words_of(text);
	struct calibration read;
	int version = 0;
	bool known = words_take(&words, MAGIC) && words_take_int(&words, 1, INT_MAX, &version);

	if (version > FORMAT_VERSION)
		return FAIL(error, 0, "%s has format %d, which needs a newer paneld", path,
			    version);
	/* The last word shows that the last number was not cut short. */
	if (!known || !take_axis(&words, "x", read.x) || !take_axis(&words, "y", read.y) ||
	    !words_take(&words, "end") || !words_at_end(&words) || !calibration_is_plausible(&read))
		return FAIL(error, 0, "%s is damaged", path);
	*calibration = read;
	return true;
}

bool pointercal_parse(struct pointercal *pointercal, const char *text, const char *path,
		      struct error *error)
{
	struct words words = words_of(text);
	int n[10] = { 0 }, count = 0;

	while (count < 10 && words_take_int(&words, INT_MIN, INT_MAX, &n[count]))
		count++;
	if (count < 7 || count == 8 || !words_at_end(&words))
		return FAIL(error, 0,
			    "%s is no pointercal: it must hold 7, 9 or 10 whole numbers, as "
			    "ts_calibrate writes them",
			    path);
	/* The tenth turns the result for programs that draw turned; it says nothing of the
	 * touchscreen. */
	*pointercal = (struct pointercal){ n[0], n[1], n[2], n[3], n[4], n[5], n[6], n[7], n[8] };
	return true;
}

bool calibration_load(struct calibration *calibration, const char *path, struct error *error)
{
	char text[CALIBRATION_FILE_BYTES];
	size_t length;

	return file_read(path, text, sizeof(text), &length, error) &&
	       calibration_parse(calibration, text, path, error);
}

bool calibration_save(const struct calibration *calibration, const char *path, struct error *error)
{
	const double *x = calibration->x, *y = calibration->y;
	struct calibration old;
	struct path copy;
	char text[512];

	place_make_folder(path);
	if (!calibration_load(&old, path, error) && error->code != ENOENT &&
	    !file_keep_copy(path, ".damaged", copy.text, sizeof(copy.text), error))
		return false;
	text_format(text, sizeof(text),
		    MAGIC " %d\nx %.17g %.17g %.17g\ny %.17g %.17g %.17g\nend\n", FORMAT_VERSION,
		    x[0], x[1], x[2], y[0], y[1], y[2]);
	return file_replace(path, text, strlen(text), 0644, error);
}
