/*
 * The daemon's own system calls and allocations fail in turn, from main() to its end. It must get
 * through the whole run, or exit with the cause. FAULT_RUNS is the size of a sample, or "all", and
 * FAULT_SEED chooses the sample and the errno values.
 */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "tests/faults/plan.h"
#include "tests/support/running.h"
#include "tools/common/image.h"

enum { WIDTH = 24, HEIGHT = 32, POLL_US = 40000, POLLS_MAX = 750 };
/* A run mostly waits for the panel's delays. */
enum { RUNS_AT_ONCE = 12, SAMPLE_RUNS = 36, CALLS_MAX = 4096 };
enum { RUN_FINISHED = 10, RUN_EXITED, RUN_MISSED_THE_CALL };

struct run {
	char name[16]; /* of its folder in the scratch folder */
	struct path config, socket, log;
	struct plan *plan;
	struct screen screen;
	uint64_t seed;
	int notify_fd;
	pid_t pid;
};

static const char *path_of(const struct run *run, const char *name)
{
	char relative[64];

	text_format(relative, sizeof(relative), "%s/%s", run->name, name);
	return scratch_path(relative);
}

static void configure(struct run *run, int max_fps)
{
	FILE *file = fopen(run->config.text, "we");

	require(file, "cannot write %s", run->config.text);
	fprintf(file,
		"module = \"pitft-2.8\"; simulate = true; max_fps = %d; rotation = 0;\n"
		"panel = { width = %d; height = %d; }; gpio = { backlight = 18; };\n"
		"control_socket = \"%s\"; calibration_file = \"%s\"; touch = { irq = 17; };\n"
		"source = { type = \"file\"; device = \"%s\"; width = %d; height = %d;\n"
		"format = \"xrgb8888\"; };\n",
		max_fps, WIDTH, HEIGHT, run->socket.text, path_of(run, "calibration"),
		path_of(run, "screen"), WIDTH, HEIGHT);
	assert_int_equal(fclose(file), 0);
}

/* A new file, so that the daemon has to open and map it. */
static void replace_screen(struct run *run)
{
	struct source_config source = { .width = WIDTH,
					.height = HEIGHT,
					.stride_bytes = 4 * WIDTH,
					.format = *pixel_format_find("xrgb8888") };

	if (run->screen.mapped)
		screen_close(&run->screen);
	text_copy(source.device, sizeof(source.device), path_of(run, "next-screen"));
	screen_open(&run->screen, &source);
	draw_noise(&run->screen.canvas, (struct rect){ 0, 0, WIDTH, HEIGHT }, &run->seed);
	screen_flush(&run->screen);
	assert_int_equal(rename(source.device, path_of(run, "screen")), 0);
}

static void share_plan(struct run *run, struct call failing, int code)
{
	int fd = open(path_of(run, "plan"), O_RDWR | O_CREAT | O_CLOEXEC, 0600);

	require(fd >= 0 && ftruncate(fd, sizeof(*run->plan)) == 0, "cannot make the plan");
	run->plan = mmap(NULL, sizeof(*run->plan), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	require(run->plan != MAP_FAILED, "cannot map the plan");
	close(fd);
	run->plan->failing = failing;
	run->plan->code = code;
	setenv(PLAN_VARIABLE, path_of(run, "plan"), true);
}

static void stand_in_for_systemd(struct run *run)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	text_copy(address.sun_path, sizeof(address.sun_path), path_of(run, "notify"));
	run->notify_fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	require(run->notify_fd >= 0, "cannot make a socket");
	assert_int_equal(bind(run->notify_fd, (struct sockaddr *)&address, sizeof(address)), 0);
	setenv("NOTIFY_SOCKET", address.sun_path, true);
	setenv("WATCHDOG_USEC", "600000000", true);
}

static void start(struct run *run, int number, struct call failing, int code)
{
	const char *build = getenv("PANELD_BUILD");
	struct path program;
	const char *arguments[] = { program.text, "--config", run->config.text, NULL };
	struct error error;

	*run = (struct run){ .seed = 1 };
	text_format(run->name, sizeof(run->name), "%d", number);
	assert_int_equal(mkdir(scratch_path(run->name), 0700), 0);
	text_copy(run->config.text, sizeof(run->config.text), path_of(run, "paneld.conf"));
	text_copy(run->socket.text, sizeof(run->socket.text), path_of(run, "control"));
	text_copy(run->log.text, sizeof(run->log.text), path_of(run, "log"));
	text_format(program.text, sizeof(program.text), "%s/paneld-failing",
		    build ? build : "build");
	configure(run, 10);
	replace_screen(run);
	share_plan(run, failing, code);
	stand_in_for_systemd(run);
	run->pid = child_start(arguments, run->log.text, &error);
	require(run->pid > 0, "%s", error.text);
}

/* From here on, each returns whether it has succeeded, and is tried until it has. */
static bool is_ready(struct run *run)
{
	char text[2048];

	for (ssize_t size; (size = recv(run->notify_fd, text, sizeof(text), 0)) > 0;)
		if (memmem(text, (size_t)size, "READY=1", strlen("READY=1")))
			return true;
	return false;
}

static bool shows_picture(struct run *run)
{
	struct image shown;
	struct error error;
	uint32_t differences = 0;

	if (!image_ask(&shown, run->socket.text, "sim-glass", &error))
		return false;
	for (int i = 0; i < WIDTH * HEIGHT; i++) {
		const uint8_t *rgb = shown.rgb + 3 * i;

		differences |= (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]) ^
			       run->screen.canvas.pixels[i];
	}
	free(shown.rgb);
	return (differences & 0xf8fcf8) == 0;
}

static bool answers(struct run *run, const char *request, const char *part)
{
	char body[4096];
	struct error error;

	return client_ask_text(run->socket.text, request, body, sizeof(body), &error) &&
	       strstr(body, part);
}

static bool is_lit(struct run *run)
{
	return answers(run, "sim-report", "backlight: 1\n");
}

/* It mirrors the x axis, so a touch shows whether it is in force. */
static bool saves_calibration(struct run *run)
{
	return answers(run, "pointercal -384 0 1572864 0 512 0 65536 0 0", "saved");
}

static bool reloads(struct run *run)
{
	configure(run, 12);
	return answers(run, "reload", "");
}

static bool takes_touch(struct run *run)
{
	struct error error;
	FILE *follower = client_ask(run->socket.text, "touch", &error);

	answers(run, "sim-press 1024 2048 600 2100 0", "");
	usleep(POLL_US);
	answers(run, "sim-release", "");
	if (follower)
		fclose(follower);
	return answers(run, "sim-events", "down 18 16\n");
}

static bool has_ended(struct run *run)
{
	siginfo_t info = { 0 };

	return waitid(P_PID, (id_t)run->pid, &info, WEXITED | WNOHANG | WNOWAIT) < 0 || info.si_pid;
}

/* False when the daemon has ended instead. */
static bool await(struct run *run, bool (*condition)(struct run *run), const char *name)
{
	for (int polls = 0; polls < POLLS_MAX; polls++, usleep(POLL_US)) {
		if (condition(run))
			return true;
		if (has_ended(run))
			return false;
		if (condition != is_ready)
			is_ready(run); /* a full socket would block the daemon */
	}
	kill(run->pid, SIGKILL);
	require(false, "%s never held:\n%s", name, read_text_file(run->log.text));
}

#define AWAIT(run, condition) await(run, condition, #condition)

static bool begin(struct run *run)
{
	return AWAIT(run, is_ready) && AWAIT(run, shows_picture) && AWAIT(run, is_lit);
}

static bool change_source(struct run *run)
{
	replace_screen(run);
	return AWAIT(run, shows_picture);
}

static bool calibrate(struct run *run)
{
	return AWAIT(run, saves_calibration);
}

static bool reload(struct run *run)
{
	return AWAIT(run, reloads) && AWAIT(run, is_lit);
}

static bool touch(struct run *run)
{
	return AWAIT(run, takes_touch) && AWAIT(run, shows_picture);
}

static bool stop(struct run *run)
{
	return kill(run->pid, SIGTERM) == 0 && AWAIT(run, has_ended);
}

static void expect_sound_log(const struct run *run, const char *log)
{
	/* Any other line is a sanitizer's, or the injector's about a leak. */
	require(count_occurrences(log, "\n") == count_occurrences(log, "\npaneld: ") + !!log[0] &&
			(!log[0] || text_starts_with(log, "paneld: ")),
		"%s", log);
	require(count_occurrences(log, "simulator: ") ==
			count_occurrences(log, "asleep, backlight off, 0 faults"),
		"%s", log);
	require(run->plan->failed_to_log || !strstr(log, "driving") || strstr(log, "simulator: "),
		"the panel was not put to sleep:\n%s", log);
}

static void expect_no_litter(const struct run *run)
{
	glob_t found = { 0 };
	int code = glob(path_of(run, "calibration.??????"), 0, NULL, &found);

	globfree(&found);
	require(code == GLOB_NOMATCH, "a temporary file is left");
}

/* Status 78 would blame the configuration, and keep systemd from starting the daemon again. */
static void expect_clear_exit(const struct run *run, int status, const char *log)
{
	const char *last = log;

	for (const char *at = log; (at = strstr(at, "\npaneld: ")); at++)
		last = at;
	require(run->plan->failed && status == EXIT_FAILURE &&
			(strstr(last, strerror(run->plan->code)) ||
			 (run->plan->code == ENOMEM && strstr(last, "out of memory"))),
		"exit status %d:\n%s", status, log);
}

static int play(struct run *run)
{
	static bool (*const stages[])(struct run *) = { begin,	change_source, calibrate,
							reload, touch,	       stop };
	bool finished = true;

	for (size_t i = 0; i < ARRAY_LENGTH(stages) && finished; i++) {
		run->plan->stage = (int)i;
		finished = stages[i](run);
	}

	int status = child_stop(run->pid, 0);
	const char *log = read_text_file(run->log.text);

	screen_close(&run->screen);
	close(run->notify_fd);
	expect_sound_log(run, log);
	expect_no_litter(run);
	if (finished && status == 0)
		return run->plan->failed ? RUN_FINISHED : RUN_MISSED_THE_CALL;
	expect_clear_exit(run, status, log);
	return RUN_EXITED;
}

struct fault {
	struct call call;
	int code;
	pid_t worker;
};

/* Each call of a run with no failure gets one error. The first few of a kind get EINTR besides. */
static int list_faults(struct fault *faults, uint64_t *seed)
{
	static const int codes[] = { EIO, ENOMEM, EMFILE, ENOSPC };
	struct run run;
	int count = 0;

	start(&run, -1, (struct call){ 0 }, 0);
	assert_int_equal(play(&run), RUN_MISSED_THE_CALL);
	for (int stage = 0; stage < STAGES_MAX; stage++) {
		for (int kind = 0; kind < KINDS; kind++) {
			for (int i = 0; i < run.plan->counts[stage][kind]; i++) {
				struct call call = { stage, kind, i };
				int code = codes[random_next(seed) % ARRAY_LENGTH(codes)];

				require(count < 2 * CALLS_MAX - 1, "too many calls");
				faults[count++] = (struct fault){
					call, kind == KIND_ALLOCATION ? ENOMEM : code, 0
				};
				if (kind != KIND_ALLOCATION && i < 3)
					faults[count++] = (struct fault){ call, EINTR, 0 };
			}
		}
	}
	munmap(run.plan, sizeof(*run.plan));
	return count;
}

static void shuffle(struct fault *faults, int count, uint64_t *seed)
{
	for (int i = 0; i < count; i++) {
		int other = random_between(seed, i, count - 1);
		struct fault kept = faults[i];

		faults[i] = faults[other];
		faults[other] = kept;
	}
}

static void start_worker(struct fault *fault, int number)
{
	struct run run;

	fflush(NULL);
	fault->worker = fork();
	require(fault->worker >= 0, "cannot fork");
	if (fault->worker)
		return;
	/* Or a failure would go on to cmocka's next test, in this process. */
	setenv("CMOCKA_TEST_ABORT", "1", true);
	start(&run, number, fault->call, fault->code);
	_exit(play(&run));
}

struct tally {
	int finished, exited, missed, wrong;
};

static void collect_worker(struct fault *faults, struct tally *tally)
{
	int status;
	pid_t worker = wait(&status);
	int result = WIFEXITED(status) ? WEXITSTATUS(status) : -1;

	require(worker > 0, "a worker is missing");
	while (faults->worker != worker)
		faults++;
	faults->worker = 0;
	if (result == RUN_FINISHED) {
		tally->finished++;
	} else if (result == RUN_EXITED) {
		tally->exited++;
	} else if (result == RUN_MISSED_THE_CALL) {
		tally->missed++;
	} else {
		tally->wrong++;
		print_message("\nThat was stage %d, call %d of kind %d, failing with: %s\n",
			      faults->call.stage, faults->call.index, faults->call.kind,
			      strerror(faults->code));
	}
}

TEST(each_failure_ends_in_the_right_picture_or_a_clear_exit)
{
	static struct fault faults[2 * CALLS_MAX];
	const char *runs = getenv("FAULT_RUNS"), *seed_text = getenv("FAULT_SEED");
	uint64_t seed = seed_text ? strtoull(seed_text, NULL, 10) : 1;
	int listed = list_faults(faults, &seed), count = listed;
	struct tally tally = { 0 };

	if (!runs || strcmp(runs, "all") != 0)
		count = min_int(count, runs ? (int)strtol(runs, NULL, 10) : SAMPLE_RUNS);
	shuffle(faults, listed, &seed);
	for (int i = 0; i < count + RUNS_AT_ONCE; i++) {
		if (i >= RUNS_AT_ONCE)
			collect_worker(faults, &tally);
		if (i < count)
			start_worker(&faults[i], i);
	}
	print_message("%d of %d faults: %d recovered, %d exited, %d never came to the call\n",
		      count, listed, tally.finished, tally.exited, tally.missed);
	assert_int_equal(tally.wrong, 0);
	assert_true(tally.finished > 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_failure_ends_in_the_right_picture_or_a_clear_exit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
