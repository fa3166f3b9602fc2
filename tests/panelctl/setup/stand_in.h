/* A system in a folder, with commands that only pretend and a simulated hat on its board. */
#ifndef PANELD_TESTS_PANELCTL_SETUP_STAND_IN_H
#define PANELD_TESTS_PANELCTL_SETUP_STAND_IN_H

#include "sim/sim.h"
#include "tests/support/test.h"
#include "tools/panelctl/setup/host.h"

#define CONFIG_TXT "/boot/firmware/config.txt"
#define CMDLINE_TXT "/boot/firmware/cmdline.txt"
#define UNITS "/etc/systemd/system/"

struct stand_in {
	struct host host;
	struct path root;
	struct sim *sim;
	const char *config_path; /* as the host sees it */
	const char *failing;	 /* commands that start so fail */
	const char *status;	 /* the daemon's; NULL: it follows /dev/fb0 */
	const char *services;	 /* what systemctl shows of their main processes */
	const char *curing;	 /* a command that starts so sets `status` to NULL */
	char commands[16384];	 /* a line each, less those that only ask */
	char output[32768];	 /* of the last setup, with its error */
};

extern struct stand_in box;

/* paneld freshly installed on a Pi 3 with Raspberry Pi OS: SPI is off, and there is no monitor. */
int stand_in_create(void **state);
int stand_in_destroy(void **state);
#define ON_STAND_IN(test) cmocka_unit_test_setup_teardown(test, stand_in_create, stand_in_destroy)

/* These take paths as the host sees them. Folders are made as needed. */
void put(const char *path, const char *text);
void put_bytes(const char *path, const char *bytes, size_t size);
void put_link(const char *path, const char *target);
void take_away(const char *path);
bool has(const char *path);
/* Valid until the next call. */
const char *text_of(const char *path);
/* With a runtime folder it is a wlroots compositor, with "" another DRM master, with NULL neither.
 */
void put_process(int pid, const char *name, int uid, const char *runtime_folder);
/* Compiles the text, which is what stands in an overlay's root node, into the boot files. */
void put_overlay(const char *name, const char *text);
/* A kernel driver has the chip select, as in "spi0.0". */
void put_driver(const char *device, const char *driver);
void put_spi_nodes(void);
bool is_enabled(const char *unit);
bool is_active(const char *unit);
struct config written_config(void);

/* Every name, mode and content under /etc, /boot and /var, and of the dot files in /home. Release
 * it with free(). */
char *snapshot(void);
/* Also releases it. */
void expect_unchanged(char *before);

/* Returns its exit status. */
int try_setup(const char *flags, const char *answers);
/* Runs setup with these lines as its input, and requires the status and the part in the output. */
void setup(const char *flags, const char *answers, int status, const char *part);

#endif
