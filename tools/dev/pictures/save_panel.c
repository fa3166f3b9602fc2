/* Saves what a daemon's simulated panel shows, as opposed to what the daemon means to send it. */
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>

#include "tools/common/image.h"

int main(int argc, char **argv)
{
	struct image image = { 0 };
	struct error error;

	if (argc != 3) {
		fputs("Usage: save-panel SOCKET FILE.png\n", stderr);
		return EX_USAGE;
	}

	bool saved = image_ask(&image, argv[1], "sim-glass", &error) &&
		     image_write_png(&image, argv[2], &error);

	free(image.rgb);
	if (!saved)
		fprintf(stderr, "save-panel: %s\n", error.text);
	return saved ? EXIT_SUCCESS : EXIT_FAILURE;
}
