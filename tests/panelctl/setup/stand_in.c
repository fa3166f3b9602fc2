#include "tests/panelctl/setup/stand_in.h"

#include <fcntl.h>
#include <ftw.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "tests/support/running.h"
#include "tools/panelctl/setup/command.h"

struct stand_in box;

struct path modules_of_checkout(void) __asm__("__wrap_place_of_modules");

struct path modules_of_checkout(void)
{
	return (struct path){ "conf/modules" };
}

static struct path with_folders(const char *path)
{
	struct path rooted = host_path(&box.host, path);

	for (char *slash = rooted.text; (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(rooted.text, 0755);
		*slash = '/';
	}
	return rooted;
}

void put_bytes(const char *path, const char *bytes, size_t size)
{
	FILE *file = fopen(with_folders(path).text, "w");

	require(file, "cannot write %s", path);
	fwrite(bytes, 1, size, file);
	assert_int_equal(fclose(file), 0);
}

void put(const char *path, const char *text)
{
	put_bytes(path, text, strlen(text));
}

void put_link(const char *path, const char *target)
{
	assert_int_equal(symlink(target, with_folders(path).text), 0);
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
	(void)status, (void)kind, (void)place;
	return remove(path);
}

void take_away(const char *path)
{
	nftw(host_path(&box.host, path).text, remove_one, 16, FTW_DEPTH | FTW_PHYS);
}

bool has(const char *path)
{
	return host_has(&box.host, path);
}

static const char *read_whole(const char *path)
{
	static char text[32768];
	struct error error;
	size_t length;

	require(file_read(path, text, sizeof(text), &length, &error), "%s", error.text);
	return text;
}

const char *text_of(const char *path)
{
	return read_whole(host_path(&box.host, path).text);
}

void put_process(int pid, const char *name, int uid, const char *runtime_folder)
{
	char folder[32], text[512];

	text_format(folder, sizeof(folder), "/proc/%d", pid);
	text_format(text, sizeof(text), "%s\n", name);
	put(path_join(folder, "comm").text, text);
	text_format(text, sizeof(text), "Name:\t%s\nPPid:\t%d\nUid:\t%d\t%d\nGid:\t%d\n", name,
		    pid - 1, uid, uid, uid);
	put(path_join(folder, "status").text, text);
	if (runtime_folder)
		put_link(path_join(folder, "fd/5").text, "/dev/dri/card0");
	if (!runtime_folder || !runtime_folder[0])
		return;
	put_link(path_join(folder, "fd/7").text, path_join(runtime_folder, "wayland-0.lock").text);
	put(path_join(folder, "maps").text, "7f00-7f10 r-xp 0 0:1 5 /usr/lib/libwlroots.so.12\n");
}

static bool has_fifth_descriptor(struct host *host, int pid, int fd)
{
	(void)host, (void)pid;
	return fd == 5;
}

void put_overlay(const char *name, const char *text)
{
	struct path file;
	char source[8192];

	text_format(file.text, sizeof(file.text), "/boot/firmware/overlays/%s.dtbo", name);
	text_format(source, sizeof(source), "/dts-v1/; /plugin/; / { %s };", text);
	expect_outcome(run_shell("dtc -q -@ -o %s %s", with_folders(file.text).text,
				 scratch_write_text("overlay.dts", source)),
		       0, "");
}

void put_driver(const char *device, const char *driver)
{
	put_link(path_join(path_join("/sys/bus/spi/devices", device).text, "driver").text,
		 path_join("../../drivers", driver).text);
}

void put_spi_nodes(void)
{
	put("/dev/spidev0.0", "");
	put("/dev/spidev0.1", "");
}

static struct path enabled_mark(const char *unit)
{
	return path_join(UNITS "multi-user.target.wants", unit);
}

static struct path active_mark(const char *unit)
{
	return path_join("/run/active", unit);
}

bool is_enabled(const char *unit)
{
	return has(enabled_mark(unit).text);
}

bool is_active(const char *unit)
{
	return has(active_mark(unit).text);
}

struct config written_config(void)
{
	struct log log = { log_nothing };
	struct config config;
	struct error error;

	require(config_load(&config, host_path(&box.host, box.config_path).text, "conf/modules",
			    &log, &error),
		"%s", error.text);
	return config;
}

static void run_systemctl(const char *verb, const char *unit)
{
	if (strcmp(verb, "enable") == 0) {
		put(enabled_mark(unit).text, "");
	} else if (strcmp(verb, "disable") == 0) {
		take_away(enabled_mark(unit).text);
	} else if (strcmp(verb, "stop") == 0) {
		take_away(active_mark(unit).text);
	} else if (strstr(verb, "start")) {
		put(active_mark(unit).text, "");
		with_folders("/var/lib/paneld/");
		if (strcmp(unit, "paneld-output.service") != 0)
			return;
		put("/sys/class/drm/card0-HDMI-A-1/status", "connected\n");
		put("/dev/fb0", "");
	}
}

static void write_status(char *output, size_t size)
{
	text_format(output, size, "state: on\nwidth: 480\nheight: 320\ncalibrated: %s\n%s",
		    has("/var/lib/paneld/paneld.calibration") ? "true" : "false",
		    has("/dev/fb0")
			    ? "source: /dev/fb0\nsource_width: 480\nsource_height: 320\nproblem: \n"
			    : "source: \nsource_width: 0\nproblem: /dev/fb0 is missing\n");
	if (box.status)
		text_copy(output, size, box.status);
}

static int pretend(struct host *host, const char *const *arguments, char *output, size_t size)
{
	char line[1024] = "";

	(void)host;
	require(arguments[0] && arguments[1], "a command has no arguments");
	for (const char *const *word = arguments; *word; word++)
		text_append(line, sizeof(line), "%s%s", *word, word[1] ? " " : "\n");
	if (text_starts_with(line, "systemctl is-enabled"))
		return !is_enabled(arguments[2]);
	if (text_starts_with(line, "systemctl is-active"))
		return !is_active(arguments[2]);
	if (strstr(line, " status\n")) {
		write_status(output, size);
		return 0;
	}
	if (text_starts_with(line, "systemctl show")) {
		text_copy(output, size, box.services ? box.services : "");
		return 0;
	}
	text_append(box.commands, sizeof(box.commands), "%s", line);
	if (box.curing && text_starts_with(line, box.curing))
		box.status = NULL;
	if (box.failing && text_starts_with(line, box.failing)) {
		if (output)
			text_copy(output, size, "it broke\n");
		return 1;
	}
	if (text_starts_with(line, "systemctl") && arguments[2])
		run_systemctl(arguments[1], arguments[2]);
	if (strcmp(line, "dtparam spi=on\n") == 0)
		put_spi_nodes();
	if (strstr(line, " calibrate\n"))
		put("/var/lib/paneld/paneld.calibration", "a calibration\n");
	return 0;
}

static void skip_pause(struct host *host)
{
	(void)host;
}

static void plug_in_hat(void)
{
	static const char text[] = "module = \"waveshare-3.5c\";";
	struct log log = { log_nothing };
	struct sim_setup wiring;
	struct config config;
	struct error error;

	require(config_load_memory(&config, text, strlen(text), "hat.conf", "conf/modules", &log,
				   &error),
		"%s", error.text);
	sim_setup_init(&wiring, &config);
	box.sim = sim_create(&wiring, NULL, &error);
	require(box.sim, "%s", error.text);
	box.host.board = sim_os(box.sim);
}

int stand_in_create(void **state)
{
	static const char compatible[] = "raspberrypi,3-model-b\0brcm,bcm2837";

	(void)state;
	unsetenv("SUDO_UID");
	unsetenv("STATE_DIRECTORY");
	box = (struct stand_in){ .host = { .root = box.root.text,
					   .is_privileged = true,
					   .panelctl = { "/usr/bin/panelctl" },
					   .drop_ins = { "systemd/drop-ins" },
					   .example_config = { "conf/paneld.conf" },
					   .is_drm_master = has_fifth_descriptor,
					   .run = pretend,
					   .pause = skip_pause },
				 .config_path = CONFIG_DEFAULT_PATH };
	text_copy(box.root.text, sizeof(box.root.text), scratch_path("root"));
	put_bytes("/sys/firmware/devicetree/base/compatible", compatible, sizeof(compatible));
	put("/sys/firmware/devicetree/base/model", "Raspberry Pi 3 Model B Rev 1.2");
	put("/sys/class/drm/card0-HDMI-A-1/status", "disconnected\n");
	put("/sys/class/drm/card0-Writeback-1/status", "connected\n");
	put("/etc/os-release", "PRETTY_NAME=\"Debian GNU/Linux 12 (bookworm)\"\n");
	put(CONFIG_TXT, "#dtparam=spi=on\ndtoverlay=vc4-kms-v3d\n[pi4]\narm_boost=1\n");
	put(CMDLINE_TXT, "console=tty1 root=/dev/mmcblk0p2 rootwait\n");
	put("/usr/bin/dtparam", "");
	put("/usr/lib/systemd/system/paneld.service", "");
	put(UNITS "multi-user.target.wants/ssh.service", "");
	put("/var/lib/dpkg/status", "");
	with_folders("/run/systemd/system/");
	put(CONFIG_DEFAULT_PATH, read_whole("conf/paneld.conf"));
	plug_in_hat();
	return 0;
}

int stand_in_destroy(void **state)
{
	(void)state;
	sim_destroy(box.sim);
	take_away("");
	return 0;
}

static void list(FILE *out, const char *pattern)
{
	glob_t names = host_glob(&box.host, pattern);

	for (size_t i = 0; i < names.gl_pathc; i++) {
		const char *name = host_match(&box.host, &names, i);
		struct stat status;

		assert_int_equal(lstat(names.gl_pathv[i], &status), 0);
		fprintf(out, "%s %o\n%s", name, status.st_mode,
			S_ISREG(status.st_mode) ? text_of(name) : "");
		if (S_ISDIR(status.st_mode))
			list(out, path_join(name, "*").text);
	}
	globfree(&names);
}

char *snapshot(void)
{
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	list(out, "/etc");
	list(out, "/boot");
	list(out, "/var");
	list(out, "/home/*/.[a-z]*");
	fclose(out);
	return text;
}

void expect_unchanged(char *before)
{
	char *after = snapshot();
	size_t same = 0;

	while (before[same] && before[same] == after[same])
		same++;
	require(before[same] == after[same], "\"%.200s\" has become \"%.200s\"", before + same,
		after + same);
	free(before);
	free(after);
}

int try_setup(const char *flags, const char *answers)
{
	struct path config = host_path(&box.host, box.config_path);
	char words[256], name[] = "setup", *argv[32] = { name };
	struct invocation invocation = { .config_path = config.text,
					 .name = name,
					 .arguments = argv + 1 };

	text_copy(words, sizeof(words), flags);
	for (char *word = strtok(words, " "); word; word = strtok(NULL, " "))
		invocation.arguments[invocation.count++] = word;
	assert_non_null(freopen(scratch_write_text("answers", answers), "r", stdin));
	fflush(stdout);

	int terminal = dup(STDOUT_FILENO), file = creat(scratch_path("output"), 0600);

	require(terminal >= 0 && file >= 0, "cannot catch the output");
	dup2(file, STDOUT_FILENO);
	box.commands[0] = '\0';

	int got = setup_command(&invocation, &box.host);

	fflush(stdout);
	dup2(terminal, STDOUT_FILENO);
	close(terminal);
	close(file);
	text_format(box.output, sizeof(box.output), "%s%s", read_whole(scratch_path("output")),
		    got ? invocation.error.text : "");
	return got;
}

void setup(const char *flags, const char *answers, int status, const char *part)
{
	int got = try_setup(flags, answers);

	if (got != status || !strstr(box.output, part))
		fprintf(stderr, "%s\n", box.output);
	require(got == status && strstr(box.output, part), "setup %s: %d, and not %d with \"%s\"",
		flags, got, status, part);
}
