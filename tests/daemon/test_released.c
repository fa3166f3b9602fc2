/* What was written against a release's programs still works. See also released/test_stored_files.
 */
#include <signal.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/text.h"
#include "tests/support/released.h"
#include "tests/support/running.h"

/* Of SHA256SUMS, so that a file and its line there cannot change together. */
#define SHA256_F799452 "a2f9aa1e5228f210fdc2840278dd7f49e07208a9d48d5e94bcef480d6d9d2071"
#define SHA256_7C1172B "825c7f47e0dbb3a8deee588a446e14e933cd258f42fed8e4cfc06c5a2d89ff4d"

enum { ROW_BYTES = 1024 };

/* A daemon on etc/live.conf, in a copy of the release's folder. */
static struct {
	struct path folder, socket, log;
	pid_t pid;
} live;

static int start_daemon(void **state)
{
	const char *arguments[] = { "sh", "-c",
				    "program=$(realpath \"${PANELD_BUILD:-build}/paneld\") && cd "
				    "\"$STATE_DIRECTORY\" && "
				    "exec \"$program\" --config etc/live.conf",
				    NULL };
	struct error error;

	(void)state;
	text_copy(live.folder.text, sizeof(live.folder.text), scratch_path("copy"));
	text_copy(live.socket.text, sizeof(live.socket.text), scratch_path("copy/live.sock"));
	text_copy(live.log.text, sizeof(live.log.text), scratch_path("log"));
	setenv("RUNTIME_DIRECTORY", live.folder.text, true);
	setenv("STATE_DIRECTORY", live.folder.text, true);
	expect_outcome(run_shell("copy=%s; rm -rf $copy && cp -r %s $copy && "
				 "chmod -R u+w $copy && truncate -s %d $copy/screen",
				 live.folder.text, released_folder, 320 * 240 * 4),
		       0, "");
	live.pid = child_start(arguments, live.log.text, &error);
	require(live.pid > 0 && child_await_panel(live.pid, live.socket.text, &error), "%s\n%s",
		error.text, read_text_file(live.log.text));
	return 0;
}

static int stop_daemon(void **state)
{
	(void)state;
	require(child_stop(live.pid, SIGTERM) == 0, "%s", read_text_file(live.log.text));
	return 0;
}

static const struct outcome *run_in_copy(const char *command)
{
	return run_shell("cd %s && { %s; }", live.folder.text, command);
}

/* Calls the check with the three columns of each row. The last may hold the separator. */
static void for_each_row(const char *name,
			 void (*check)(const char *result, const char *part, const char *input))
{
	FILE *table = fopen(released_path("%s", name).text, "re");
	char row[ROW_BYTES];

	require(table, "cannot read %s", name);
	while (released_next_row(table, row, sizeof(row))) {
		char *input = row;
		const char *result = strsep(&input, "|"), *part = strsep(&input, "|");

		require(input, "%s has a short row", name);
		check(result, part, input);
	}
	fclose(table);
}

static void expect_checksums(const char *folder, const char *sha256)
{
	expect_outcome(run_shell("cd %s && find . -type f ! -name SHA256SUMS | "
				 "LC_ALL=C sort | xargs sha256sum | diff SHA256SUMS - && "
				 "sha256sum SHA256SUMS",
				 folder),
		       0, sha256);
}

TEST(the_releases_files_are_unchanged)
{
	expect_checksums(RELEASED_F799452, SHA256_F799452);
	expect_checksums(RELEASED_7C1172B, SHA256_7C1172B);
}

TEST(a_touch_recording_replays_to_the_same_events)
{
	expect_outcome(run_shell("file=" RELEASED_F799452 "/tap-and-drag.touch; saved=%s; "
				 "grep '^ ' $file >$saved && "
				 "panelctl touch --replay $file | grep '^ ' | diff $saved -",
				 scratch_path("samples")),
		       0, "");
}

/* What follows "name": in a JSON object, up to the end of a plain value. Empty if it is absent. */
static void json_value(const char *json, const char *quoted_name, char *value, size_t size)
{
	const char *at = json;

	value[0] = '\0';
	while ((at = strstr(at, quoted_name))) {
		at += strlen(quoted_name);
		at += strspn(at, " ");
		if (*at == ':') {
			at += 1 + strspn(at + 1, " ");
			text_format(value, size, "%.*s", (int)strcspn(at, ",}\n"), at);
			return;
		}
	}
}

static bool is_number(const char *text, bool is_whole)
{
	return text[0] && !text[strspn(text, is_whole ? "0123456789" : "0123456789.")];
}

TEST(status_has_the_same_fields_and_types)
{
	static const char measured[] =
		"\"frames\" \"bytes_sent\" \"frames_per_s\" \"bus_load_percent\" \"latency_ms\" "
		"\"wire_hz\"";
	const struct outcome *outcome =
		run_in_copy("panelctl --config etc/live.conf status --json");
	FILE *released = fopen(released_path("status.json").text, "re");
	char row[ROW_BYTES], name[64], old[64], now[64];

	expect_outcome(outcome, 0, "{");
	require(released, "cannot read status.json");
	while (released_next_row(released, row, sizeof(row))) {
		if (sscanf(row, " %63[\"a-z_]", name) != 1)
			continue;
		json_value(row, name, old, sizeof(old));
		json_value(outcome->output, name, now, sizeof(now));
		require(strstr(measured, name) ? is_number(now, is_number(old, true))
					       : strcmp(old, now) == 0,
			"%s was %s, and is now: %s", name, old, now);
	}
	fclose(released);
}

static void check_command(const char *status, const char *part, const char *command)
{
	const struct outcome *outcome = run_in_copy(command);

	require(outcome->status == strtol(status, NULL, 10) && strstr(outcome->output, part),
		"%s\nmust give status %s and \"%s\", but gave %d and:\n%s", command, status, part,
		outcome->status, outcome->output);
}

TEST(commands_and_flags_give_the_same_results)
{
	for_each_row("commands.txt", check_command);
	/* One of them ran setup with the flags that etc/setup.conf was written by. */
	expect_released_settings(
		"setup.conf", run_in_copy("paneld --check --config setup.conf 2>/dev/null")->output,
		MODULE_CORRECTIONS);
}

/* It shares no code with panelctl, whose side of the protocol could change with the daemon's. */
static void check_request(const char *word, const char *part, const char *request)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	struct timeval timeout = { .tv_sec = 30 };
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	char line[ROW_BYTES] = "";

	text_copy(address.sun_path, sizeof(address.sun_path), live.socket.text);
	require(fd >= 0 && connect(fd, (struct sockaddr *)&address, sizeof(address)) == 0 &&
			setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout)) == 0 &&
			dprintf(fd, "%s\n", request) > 0,
		"cannot send %s", request);

	FILE *reply = fdopen(fd, "r");

	require(reply && fgets(line, sizeof(line), reply) && text_starts_with(line, word),
		"%s must give %s, but gave: %s", request, word, line);
	while (!strstr(line, part))
		require(fgets(line, sizeof(line), reply), "no \"%s\" in the reply to %s", part,
			request);
	fclose(reply);
}

TEST(socket_requests_get_the_same_replies)
{
	for_each_row("requests.txt", check_request);
}

#define WITH_DAEMON(test) cmocka_unit_test_setup_teardown(test, start_daemon, stop_daemon)

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_releases_files_are_unchanged),
		cmocka_unit_test(a_touch_recording_replays_to_the_same_events),
	};
	const struct CMUnitTest of_each[] = {
		WITH_DAEMON(status_has_the_same_fields_and_types),
		WITH_DAEMON(commands_and_flags_give_the_same_results),
		WITH_DAEMON(socket_requests_get_the_same_replies),
	};
	int failures = cmocka_run_group_tests(tests, NULL, NULL);

	failures += RUN_ON_RELEASE(RELEASED_F799452, of_each);
	return failures + RUN_ON_RELEASE(RELEASED_7C1172B, of_each);
}
