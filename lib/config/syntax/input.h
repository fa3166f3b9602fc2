/* Reads the files of one configuration, within its limits, and undoes what editors do to them. */
#ifndef PANELD_CONFIG_SYNTAX_INPUT_H
#define PANELD_CONFIG_SYNTAX_INPUT_H

#include "config/config.h"

enum { INPUT_BYTES_MAX = 1 << 20, INPUT_FILES_MAX = 64 };

/* Every file read so far. Origins point into it. Starts as zeros. */
struct inputs {
	size_t total_bytes;
	int count;
	char paths[INPUT_FILES_MAX][CONFIG_PATH_SIZE];
};

struct input {
	const char *path; /* lives as long as the struct inputs */
	/* With LF line ends and no NUL. UTF-16 has become UTF-8; other bytes are as they were. */
	char *text;
	bool has_crlf; /* the file had such line ends, and was not UTF-16 */
};

/* After success the caller frees input->text. */
bool input_read(struct input *input, struct inputs *inputs, const char *path, struct error *error);
bool input_decode(struct input *input, struct inputs *inputs, const char *path, const void *bytes,
		  size_t size, struct error *error);

/* Takes a relative name from the folder of file. False when the result is too long. */
bool path_beside(char path[CONFIG_PATH_SIZE], const char *file, const char *name);

#endif
