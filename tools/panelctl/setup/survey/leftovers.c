#include "tools/panelctl/setup/survey/leftovers.h"

#include <errno.h>
#include <fnmatch.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/setup/state/content.h"

#define MARK "# paneld switched off: "
/* A block of a script must not be left empty. */
#define SCRIPT_MARK ": " MARK

#define TURNS_TOUCH "it would turn or stretch paneld's touches a second time"
#define AIMS_AT_FB1 "it sends the picture to the old driver's /dev/fb1"
#define RUNS_FBCP "fbcp would copy to the old driver, or drive the panel too"

#define FBCP_COMMAND "(sudo +(-u +\\w+ +)?|nohup +|exec +|nice +)*([^ #;&|]*/)?fbcp[^;&|]*"
/* A line of a script that does nothing else. */
#define LONE_COMMAND                                                                               \
	"^[ \t(]*(sleep +[0-9.]+ *(;|&&) *)?(" FBCP_COMMAND                                        \
	"|(sudo +)?([^ ]*/)?con2fbmap[ 0-9]*|(export +)?\\w+=\"?/dev/fb1\"?)(&1)?[ &);]*(#.*)?$"

enum syntax { SYNTAX_X, SYNTAX_UDEV, SYNTAX_SCRIPT, SYNTAX_SWAY, SYNTAX_XML };

static const struct place {
	const char *pattern;
	enum syntax syntax;
} places[] = {
	{ "/etc/X11/xorg.conf", SYNTAX_X },
	{ "/etc/X11/xorg.conf.d/*.conf", SYNTAX_X },
	{ "/usr/share/X11/xorg.conf.d/*.conf", SYNTAX_X },
	{ "/etc/udev/rules.d/*.rules", SYNTAX_UDEV },
	{ "/etc/rc.local", SYNTAX_SCRIPT },
	{ "/etc/profile", SYNTAX_SCRIPT },
	{ "/etc/profile.d/*.sh", SYNTAX_SCRIPT },
	{ "/home/*/.*profile", SYNTAX_SCRIPT },
	{ "/home/*/.bashrc", SYNTAX_SCRIPT },
	{ "/home/*/.x*rc", SYNTAX_SCRIPT },
	{ "/root/.*profile", SYNTAX_SCRIPT },
	{ "/root/.bashrc", SYNTAX_SCRIPT },
	{ "/opt/retropie/configs/all/autostart.sh", SYNTAX_SCRIPT },
	{ "/home/*/.config/sway/config", SYNTAX_SWAY },
	{ "/home/*/.config/labwc/rc.xml", SYNTAX_XML },
};

/* A line does harm if it matches the first expression, and not the second. */
static const struct rule {
	enum syntax syntax;
	const char *is, *is_not, *harm;
} rules[] = {
	{ SYNTAX_X, "^[^#]*\"/dev/fb1\"", NULL, AIMS_AT_FB1 },
	{ SYNTAX_X,
	  "^\\s*Option\\s+\"((Calibration|Transformation)Matrix|Calibration|SwapAxes|Invert[XY])\"",
	  "\"(1 0 0 0 1 0 0 0 1|0|off|false|no)\"", TURNS_TOUCH },
	{ SYNTAX_UDEV, "^[^#]*LIBINPUT_CALIBRATION_MATRIX",
	  "\\{(name|id[a-z/]*)\\}==|ID_(VENDOR|MODEL|PATH)|(KERNELS|DRIVERS|SUBSYSTEMS)==|\"1 0 0 "
	  "0 1 0",
	  TURNS_TOUCH },
	{ SYNTAX_SCRIPT, "^[^#]*(/dev/fb1\\b|\\bcon2fbmap +[0-9]+ +1)",
	  "^\\s*(if|elif|while|until) ", AIMS_AT_FB1 },
	{ SYNTAX_SCRIPT, "^([^#]*[;&|(])?\\s*" FBCP_COMMAND, NULL, RUNS_FBCP },
	{ SYNTAX_SWAY, "^\\s*input +\"?(type:touch|\\*)\"? +calibration_matrix", NULL,
	  TURNS_TOUCH },
	{ SYNTAX_XML, "<calibrationMatrix>", "<!--|>1 0 0 0 1 0<", TURNS_TOUCH },
};

static bool matches(const char *expression, const char *text)
{
	regex_t compiled;

	if (!expression ||
	    regcomp(&compiled, expression, REG_EXTENDED | REG_ICASE | REG_NOSUB | REG_NEWLINE) != 0)
		return false;

	bool does = regexec(&compiled, text, 0, NULL, 0) == 0;

	regfree(&compiled);
	return does;
}

/* Whether the section of X's that has this line is for other devices than paneld's. */
static bool is_for_others(const char *text, const char *line)
{
	const char *start = text, *end = strcasestr(line, "EndSection");
	char section[4096];

	for (const char *at = text; (at = strcasestr(at, "EndSection")) && at < line;)
		start = ++at;
	text_format(section, sizeof(section), "%.*s", end ? (int)(end - start) : (int)strlen(start),
		    start);
	return matches("^\\s*Match(Product|Vendor|USBID|PnPID|Is(Keyboard|Touchpad|Tablet|Joystick)"
		       ")",
		       section) &&
	       !matches("^\\s*MatchProduct\\s+\"([^\"]*\\|)?touch(screen)?[\"|]", section);
}

static const char *harm_of(enum syntax syntax, const char *text, const char *at, const char *line)
{
	/* What names paneld was meant for it. */
	if (strstr(line, "paneld") ||
	    !(strstr(line, "fb") || strcasestr(line, "matrix") || strcasestr(line, "option")))
		return NULL;
	for (const struct rule *rule = rules; rule < rules + ARRAY_LENGTH(rules); rule++)
		if (rule->syntax == syntax && matches(rule->is, line) &&
		    !matches(rule->is_not, line) &&
		    !(syntax == SYNTAX_X && is_for_others(text, at)))
			return rule->harm;
	return NULL;
}

/* As a comment, such a line would take others with it, or break them. */
static bool is_entangled(enum syntax syntax, const char *text, const char *at, const char *line)
{
	return syntax == SYNTAX_XML || (at - text > 1 && at[-2] == '\\') ||
	       matches("(\\\\|&&|;;)\\s*$", line) ||
	       (syntax == SYNTAX_SCRIPT && !matches(LONE_COMMAND, line));
}

static enum syntax syntax_of(const char *path)
{
	struct path pattern;
	size_t i = 0;

	for (; i < ARRAY_LENGTH(places) - 1; i++) {
		text_format(pattern.text, sizeof(pattern.text), "*%s", places[i].pattern);
		if (fnmatch(pattern.text, path, 0) == 0)
			break;
	}
	return places[i].syntax;
}

struct findings {
	struct content old;
	char *text; /* with those lines off, or on */
	const char *harm, *harm_by_hand;
};

static void rewrite(struct findings *findings, enum syntax syntax, bool off, FILE *out)
{
	const char *text = findings->old.bytes,
		   *mark = syntax == SYNTAX_SCRIPT ? SCRIPT_MARK : MARK;

	for (const char *at = text; *at;) {
		const char *start = text_starts_with(at, mark) ? at + strlen(mark) : at;
		size_t length = strcspn(start, "\n");
		char line[1024];

		text_format(line, sizeof(line), "%.*s", (int)length, start);
		length += start[length] == '\n';

		const char *harm = harm_of(syntax, text, at, line);

		if (harm && is_entangled(syntax, text, at, line)) {
			findings->harm_by_hand = harm;
		} else if (harm) {
			findings->harm = harm;
			fputs(off ? mark : "", out);
		}
		fwrite(start, 1, length, out);
		at = start + length;
	}
}

/* In a user's home root has only that user's rights, since the links there are the user's to set.
 */
static bool act_as_owner(const char *path)
{
	struct path folder = printable(path);
	struct stat status;
	char *home = strstr(folder.text, "/home/");

	if (!home || geteuid() != 0)
		return true;
	home += strlen("/home/");
	home[strcspn(home, "/")] = '\0';
	return stat(folder.text, &status) < 0 ||
	       (setegid(status.st_gid) == 0 && seteuid(status.st_uid) == 0);
}

static bool examine(struct findings *findings, const char *path, bool off, bool writes,
		    struct error *error)
{
	uid_t user = geteuid();
	gid_t group = getegid();
	size_t size = 0;

	*findings = (struct findings){ 0 };

	bool done = (act_as_owner(path) || FAIL(error, errno, "cannot act as the owner of %s: %s",
						path, strerror(errno))) &&
		    content_read(&findings->old, path, error);
	bool is_text = findings->old.bytes && strlen(findings->old.bytes) == findings->old.size;
	FILE *out = is_text ? open_memstream(&findings->text, &size) : NULL;

	if (out) {
		rewrite(findings, syntax_of(path), off, out);
		done = fclose(out) == 0 || FAIL(error, ENOMEM, "out of memory");
	}
	if (out && done && writes && strcmp(findings->text, findings->old.bytes) != 0)
		done = content_write(path, findings->text, size, error);
	return seteuid(user) == 0 && setegid(group) == 0 && done;
}

/* Returns whether the file is as examine() would have it. */
static bool finish(struct findings *findings)
{
	bool is_same = !findings->text || strcmp(findings->text, findings->old.bytes) == 0;

	free(findings->old.bytes);
	free(findings->text);
	return is_same;
}

bool leftovers_are_off(const char *path)
{
	struct findings findings;
	struct error ignored;

	examine(&findings, path, true, false, &ignored);
	return finish(&findings);
}

bool leftovers_switch(const char *path, bool off, struct error *error)
{
	struct findings findings;
	bool done = examine(&findings, path, off, true, error);

	finish(&findings);
	return done;
}

static void add(struct leftovers *leftovers, enum leftover_kind kind, const char *subject,
		const char *harm, bool is_off)
{
	if (harm && leftovers->count < LEFTOVERS_MAX &&
	    strcmp(subject, printable(subject).text) == 0)
		leftovers->list[leftovers->count++] =
			(struct leftover){ kind, printable(subject), harm, is_off };
}

static void find_lines(struct leftovers *leftovers, const struct host *host, const char *pattern)
{
	glob_t files = host_glob(host, pattern);
	struct findings findings;
	struct error ignored;

	for (size_t i = 0; i < files.gl_pathc; i++) {
		examine(&findings, files.gl_pathv[i], true, false, &ignored);
		add(leftovers, LEFTOVER_BY_HAND, host_match(host, &files, i), findings.harm_by_hand,
		    false);

		const char *harm = findings.harm;

		add(leftovers, LEFTOVER_LINES, host_match(host, &files, i), harm,
		    finish(&findings));
	}
	globfree(&files);
}

static void find_units(struct leftovers *leftovers, struct host *host, const char *pattern)
{
	glob_t units = host_glob(host, pattern);
	char text[4096];

	for (size_t i = 0; i < units.gl_pathc; i++) {
		const char *unit = strrchr(units.gl_pathv[i], '/') + 1;

		host_read(host, host_match(host, &units, i), text, sizeof(text));
		if (matches("^ExecStart=.*(fbcp|con2fbmap)", text))
			add(leftovers, LEFTOVER_UNIT, unit,
			    strstr(text, "fbcp") ? RUNS_FBCP : AIMS_AT_FB1,
			    !host_unit_is_enabled(host, unit) && !host_unit_is_active(host, unit));
	}
	globfree(&units);
}

static void find_running_fbcp(struct leftovers *leftovers, const struct host *host)
{
	glob_t names = host_glob(host, "/proc/[0-9]*/comm");
	char name[CONFIG_NAME_SIZE];

	for (size_t i = 0; i < names.gl_pathc; i++) {
		host_read(host, host_match(host, &names, i), name, sizeof(name));
		if (text_starts_with(name, "fbcp")) {
			add(leftovers, LEFTOVER_BY_HAND, "the running fbcp (sudo pkill fbcp)",
			    RUNS_FBCP, false);
			break;
		}
	}
	globfree(&names);
}

void leftovers_find(struct leftovers *leftovers, struct host *host)
{
	leftovers->count = 0;
	for (size_t i = 0; i < ARRAY_LENGTH(places); i++)
		find_lines(leftovers, host, places[i].pattern);
	find_units(leftovers, host, "/etc/systemd/system/*.service");
	find_units(leftovers, host, "/lib/systemd/system/*fb*.service");
	find_running_fbcp(leftovers, host);
}
