#include "source/drm/console.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/text.h"

enum { BEYOND_ANY_PALETTE = 1 << 24 };

/* The kernel names it after the driver, as in "vc4drmfb". */
bool console_is_of_card(const struct fb_fix_screeninfo *fix)
{
	return memmem(fix->id, sizeof(fix->id), "drm", 3) != NULL;
}

/*
 * Asked to set a colour that does not exist, the emulation answers EBUSY while there is a master,
 * and otherwise EINVAL. FBIO_WAITFORVSYNC has the same EBUSY, but it waits, and it does not reach
 * the driver from a 32-bit program on a 64-bit kernel, as on many a Raspberry Pi.
 */
enum console_state console_state(int fd)
{
	uint16_t level = 0;
	struct fb_cmap colour = { .start = BEYOND_ANY_PALETTE,
				  .len = 1,
				  .red = &level,
				  .green = &level,
				  .blue = &level };

	if (ioctl(fd, FBIOPUTCMAP, &colour) == 0)
		return CONSOLE_SHOWN;
	if (errno == ENODEV)
		return CONSOLE_GONE;
	return errno == EBUSY ? CONSOLE_HIDDEN : CONSOLE_SHOWN;
}

bool console_unblank(int fd)
{
	return ioctl(fd, FBIOBLANK, FB_BLANK_UNBLANK) == 0;
}

bool console_is_hidden(const char *path)
{
	struct fb_fix_screeninfo fix = { 0 };
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);

	if (fd < 0)
		return false;

	bool hidden = ioctl(fd, FBIOGET_FSCREENINFO, &fix) == 0 && console_is_of_card(&fix) &&
		      console_state(fd) == CONSOLE_HIDDEN;

	close(fd);
	return hidden;
}

int console_open(struct os *os, const char *card_path)
{
	for (int number = 0; number < FB_MAX; number++) {
		char path[32];

		text_format(path, sizeof(path), "/dev/fb%d", number);
		if (os->cards->owns_framebuffer(os, card_path, path))
			return open(path, O_RDONLY | O_CLOEXEC);
	}
	return -1;
}

bool console_has_master(struct os *os, const char *card_path)
{
	int fd = console_open(os, card_path);
	bool has = fd >= 0 && console_state(fd) == CONSOLE_HIDDEN;

	if (fd >= 0)
		close(fd);
	return has;
}
