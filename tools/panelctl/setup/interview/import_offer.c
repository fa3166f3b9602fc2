#include "tools/panelctl/setup/interview/import_offer.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/import/import.h"
#include "tools/panelctl/setup/changes/content.h"
#include "tools/panelctl/setup/changes/ledger.h"
#include "tools/panelctl/setup/interview/question.h"

static struct path module_path(const char *overlay)
{
	struct path path;

	text_format(path.text, sizeof(path.text), "/etc/paneld/modules/%s.conf", overlay);
	return path;
}

/* By the names that the sellers' overlays give their parameters. The rest are added to `unused`. */
static struct import_options options_of(const char *parameters, char unused[CONFIG_TEXT_SIZE])
{
	struct import_options options = { 0 };
	char copy[CONFIG_TEXT_SIZE], *place;

	text_copy(copy, sizeof(copy), parameters);
	unused[0] = '\0';
	for (const char *word = strtok_r(copy, ",:", &place); word;
	     word = strtok_r(NULL, ",:", &place)) {
		double value = strchr(word, '=') ? strtod(strchr(word, '=') + 1, NULL) : -1;

		if (text_starts_with(word, "rotate=") && config_allows("rotation", value)) {
			options.has_rotate = true;
			options.rotate = (int)value;
		} else if (text_starts_with(word, "speed=") &&
			   config_allows("bus.speed_hz", value)) {
			options.speed_hz = (int)value;
		} else if (text_starts_with(word, "width=") &&
			   config_allows("panel.width", value)) {
			options.width = (int)value;
		} else if (text_starts_with(word, "height=") &&
			   config_allows("panel.height", value)) {
			options.height = (int)value;
		} else {
			text_append(unused, CONFIG_TEXT_SIZE, " %s", word);
		}
	}
	return options;
}

/* Where a Raspberry Pi's firmware looks, by both of its spellings, and where Armbian keeps the
 * user's. */
static bool find_file(const struct boot *boot, const char *overlay, struct path *file)
{
	static const char *const places[][2] = { { "overlays", ".dtbo" },
						 { "overlays", "-overlay.dtb" },
						 { "overlay-user", ".dtbo" } };

	for (size_t i = 0; i < ARRAY_LENGTH(places) && !strchr(overlay, '/'); i++) {
		text_format(file->text, sizeof(file->text), "%s/%s/%s%s", boot->files.folder,
			    places[i][0], overlay, places[i][1]);
		if (access(file->text, R_OK) == 0)
			return true;
	}
	return false;
}

void import_offer_find(struct survey *survey, const struct host *host)
{
	const struct boot *boot = &survey->boot;

	for (int i = 0; i < boot->overlay_count && !survey->overlay[0]; i++) {
		const char *overlay = boot->overlays[i];
		struct error ignored; /* most overlays are for something else */
		struct path file;
		char unused[CONFIG_TEXT_SIZE];
		char *text = find_file(boot, overlay, &file)
				     ? import_file(file.text,
						   options_of(boot->overlay_parameters[i], unused),
						   &ignored)
				     : NULL;

		if (!text)
			continue;
		free(text);
		text_copy(survey->overlay, sizeof(survey->overlay), overlay);
		survey->overlay_index = i;
		if (host_has(host, module_path(overlay).text))
			text_copy(survey->overlays_module, sizeof(survey->overlays_module),
				  overlay);
		else
			survey->overlay_file = file;
	}
}

static bool write_module(struct host *host, const char *path, const char *text, struct error *error)
{
	struct path rooted = host_path(host, path);
	struct ledger ledger;
	bool written = ledger_open(&ledger, host, error) &&
		       ledger_note_change(&ledger, rooted.text, text, error) &&
		       content_write(rooted.text, text, strlen(text), error);

	ledger_close(&ledger);
	if (written)
		printf("Wrote %s. Its comments say what was left out, and panelctl setup --undo "
		       "removes it.\n\n",
		       path);
	return written;
}

bool import_offer(struct survey *survey, struct host *host, struct job_options options,
		  struct error *error)
{
	struct path path = module_path(survey->overlay);
	char question[2 * CONFIG_PATH_SIZE], unused[CONFIG_TEXT_SIZE];

	text_format(question, sizeof(question), "Import the overlay %s now, as the module %s?",
		    survey->overlay, path.text);

	int answer = options.asks ? CHOOSE(error, question, "yes", "no") : 0;

	if (answer != 0)
		return answer > 0;

	char *text = import_file(
		survey->overlay_file.text,
		options_of(survey->boot.overlay_parameters[survey->overlay_index], unused), error);
	bool done = text && (options.is_dry_run || write_module(host, path.text, text, error));

	if (done && unused[0])
		printf("These parameters of its dtoverlay line, or after it, are not in the "
		       "module:%s.\n",
		       printable(unused).text);
	if (done && options.is_dry_run) {
		printf("It would import that as %s:\n\n", path.text);
		print_lines(text);
		puts("\nThat was a dry run: nothing was changed. With that file in place, a dry "
		     "run lists the rest.");
	}
	if (done)
		text_copy(survey->overlays_module, sizeof(survey->overlays_module),
			  survey->overlay);
	free(text);
	return done;
}
