#include "tools/panelctl/setup/interview/interview.h"

#include <string.h>

#include "base/text.h"
#include "board/wiring.h"
#include "config/places.h"
#include "config/touch_traits.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/commands/direct_pattern.h"
#include "tools/panelctl/doctor/busy.h"
#include "tools/panelctl/setup/interview/choice_table.h"
#include "tools/panelctl/setup/interview/clock_search.h"
#include "tools/panelctl/setup/interview/question.h"
#include "tools/panelctl/setup/interview/sync_offer.h"

struct interview {
	struct clock_judge judge; /* first, so that it can be cast to the whole */
	struct choices *choices;
	struct config *chosen;
	struct direct direct;
	struct error *error;
	char answer[CONFIG_PATH_SIZE];
};

static bool ask(struct interview *interview, const char *question, const char *usual)
{
	return question_ask(question, usual, interview->answer, interview->error);
}

/* An answer that is the present value changes nothing, so a line keeps its chip and polarity. */
static bool ask_for(struct interview *interview, const char *name, const char *question,
		    const char *present, const char *usual)
{
	char before[sizeof(interview->answer)];

	text_copy(before, sizeof(before), present);
	while (ask(interview, question, before[0] ? before : usual)) {
		if (strcmp(interview->answer, before) == 0 ||
		    choice_set(interview->chosen, name, interview->answer, interview->error))
			return true;
		puts(interview->error->text);
	}
	return false;
}

static bool ask_line(struct interview *interview, const char *name, const char *question,
		     const struct line_config *line, const char *usual)
{
	char present[CONFIG_NAME_SIZE];

	text_copy(present, sizeof(present), line->name);
	if (line->wired && !line->name[0])
		text_format(present, sizeof(present), "%d", line->offset);
	return ask_for(interview, name, question, present, usual);
}

static bool ask_wiring(struct interview *interview)
{
	const struct config *chosen = interview->chosen;
	const struct gpio_config *gpio = &chosen->gpio;
	/* Where the wiring is known, a line that it leaves out is not there. */
	bool is_known = gpio->dc.wired || gpio->reset.wired;

	if (!ask_for(interview, "bus", "Which bus?", bus_type_name(chosen->bus.type), ""))
		return false;
	if (!output_traits(chosen)->is_serial) {
		printf("The pins of this bus are not asked for: they are taken from %s.\n",
		       printable(interview->choices->draft.path).text);
		return true;
	}
	puts("Give each pin as a GPIO's offset (on a Raspberry Pi, its BCM number) or name, or as "
	     "none.");
	return ask_for(interview, "device", "The panel's spidev node?", chosen->bus.device, "") &&
	       ask_for(interview, "chip", "The GPIO chip (nothing on a Raspberry Pi)?", gpio->chip,
		       "") &&
	       (chosen->bus.type == BUS_SPI3 ||
		ask_line(interview, "dc", "D/C?", &gpio->dc, "24")) &&
	       ask_line(interview, "reset", "Reset?", &gpio->reset, is_known ? "none" : "25") &&
	       ask_line(interview, "backlight", "Backlight?", &gpio->backlight,
			is_known ? "none" : "18") &&
	       (touch_is_by(chosen, TOUCH_BY_KERNEL) ||
		ask_line(interview, "touch", "Touch: the PENIRQ pin, poll or none?",
			 &chosen->touch.irq, chosen->touch.enabled ? "poll" : "none"));
}

static bool show(struct interview *interview)
{
	struct config checked;

	return choices_check(interview->choices, &checked, interview->error) &&
	       direct_show_pattern(&interview->direct, &checked, interview->error);
}

/* The second answer means that the flag is wrong. */
static bool correct(struct interview *interview, bool *flag, int answer)
{
	if (answer == 1)
		*flag = !*flag;
	return answer == 0 || (answer == 1 && show(interview));
}

static bool ask_rotation(struct interview *interview)
{
	int quarters =
		CHOOSE(interview->error, "With the panel as it will be used, the arrow points",
		       "up", "right", "down", "left");

	if (quarters <= 0)
		return quarters == 0;
	interview->chosen->rotation = (interview->chosen->rotation + 360 - 90 * quarters) % 360;
	return show(interview);
}

static bool ask_picture(struct interview *interview)
{
	struct panel_config *panel = &interview->chosen->panel;
	int seen = show(interview)
			   ? CHOOSE(interview->error,
				    "Does the panel show bars, text and an arrow?", "yes", "no")
			   : -1;

	if (seen == 1)
		return FAIL(interview->error, 0,
			    "nothing was written. White: check D/C, chip select and reset, and try "
			    "the modules that look alike. "
			    "Dark: check the backlight. panelctl doctor checks the rest");
	if (seen < 0 ||
	    !correct(interview, &panel->invert,
		     CHOOSE(interview->error, "The background is", "black", "white")) ||
	    !correct(interview, &panel->bgr,
		     CHOOSE(interview->error, "The bar that says RED is", "red", "blue")) ||
	    !correct(interview, &panel->mirror_x,
		     CHOOSE(interview->error, "The text, turned upright, is", "readable",
			    "mirrored")))
		return false;

	return ask_rotation(interview);
}

static bool show_at(struct clock_judge *judge, int speed_hz)
{
	struct interview *interview = (struct interview *)judge;

	interview->chosen->bus.speed_hz = speed_hz;
	if (show(interview))
		return true;
	puts(interview->error->text);
	direct_let_go(&interview->direct);
	return false;
}

static bool ask_if_clean(struct clock_judge *judge, int speed_hz, bool is_expected, bool *is_clean)
{
	struct interview *interview = (struct interview *)judge;
	char question[128];

	text_format(question, sizeof(question),
		    "At %g MHz, is the pattern whole, with no specks or streaks?", speed_hz / 1e6);

	int answer = is_expected ? CHOOSE(interview->error, question, "yes", "no")
				 : CHOOSE(interview->error, question, "no", "yes");

	*is_clean = answer == (is_expected ? 0 : 1);
	direct_let_go(&interview->direct);
	return answer >= 0;
}

static void print_line(struct log *log, enum log_level level, const char *line)
{
	(void)log;
	(void)level;
	puts(line);
	fflush(stdout);
}

/* The file's clock stays where nothing can be learnt. */
static bool find_clock(struct interview *interview, int files_hz)
{
	struct bus_config *bus = &interview->chosen->bus;
	struct log log = { print_line };
	struct config usual;
	int found_hz;

	bus->speed_hz = 0;
	if (!choices_check(interview->choices, &usual, interview->error))
		return false;

	struct clock_search search = {
		.config = &usual,
		.os = direct_free_board(&interview->direct, &usual, interview->error),
		.board = usual.simulate ? board_clock_unknown()
					: board_clock_find(BOARD_COMPATIBLE_PATH),
		.judge = &interview->judge,
		.log = &log,
		.error = interview->error,
	};

	if (!search.os || !clock_search_run(&search, &found_hz))
		return false;
	if (!found_hz)
		bus->speed_hz = files_hz;
	else /* the module's default is not written */
		bus->speed_hz = found_hz == usual.bus.speed_hz ? 0 : found_hz;
	return true;
}

static bool ask_picture_and_clock(struct interview *interview)
{
	struct config *chosen = interview->chosen;
	int files_hz = chosen->bus.speed_hz;

	if (!output_traits(chosen)->is_serial)
		return ask_picture(interview);
	/* The picture is judged at the rated clock. */
	chosen->bus.speed_hz = config_interface(chosen)->rated_hz;
	return ask_picture(interview) && find_clock(interview, files_hz);
}

/* At the clock that will be used, and with the wire at its fastest. */
static bool show_while_busy(struct interview *interview)
{
	struct busy busy;

	if (!busy_start(&busy, interview->direct.board, interview->error))
		return false;

	bool shown = show(interview);

	busy_stop(&busy);
	return shown;
}

/* A hat's file is nearly always right, so one question stands for colours, mirror and clock. */
static bool confirm_picture(struct interview *interview)
{
	if (!show_while_busy(interview))
		return false;

	int answer = CHOOSE(interview->error,
			    "Does the panel show a clean pattern on black, with readable text and "
			    "RED on the red bar?",
			    "yes", "no");

	return answer == 0 ? ask_rotation(interview)
			   : answer == 1 && ask_picture_and_clock(interview);
}

/* A hat's pins are those of a Raspberry Pi's header, which another board does not have. */
static bool knows_wiring(struct interview *interview)
{
	struct config checked;
	struct wiring wiring;
	struct error ignored;

	return module_is_hat(&interview->choices->chosen) &&
	       choices_check(interview->choices, &checked, &ignored) &&
	       (checked.simulate ||
		wiring_resolve(&wiring, interview->direct.board, &checked, &ignored));
}

/* On success, call direct_finish(). */
static bool begin(struct interview *interview, struct choices *choices, struct os *board,
		  struct error *error)
{
	*interview = (struct interview){ .judge = { show_at, ask_if_clean },
					 .choices = choices,
					 .chosen = &choices->chosen,
					 .error = error };
	if (!direct_init(&interview->direct, error))
		return false;
	if (board)
		interview->direct.board = board;
	return true;
}

bool interview_wiring(struct choices *choices, struct os *board, bool *is_thorough,
		      struct error *error)
{
	struct interview interview;

	if (!begin(&interview, choices, board, error))
		return false;

	*is_thorough = *is_thorough || !knows_wiring(&interview);

	bool answered = !*is_thorough || ask_wiring(&interview);

	direct_finish(&interview.direct);
	return answered;
}

bool interview_picture(struct choices *choices, struct os *board, bool is_thorough,
		       struct error *error)
{
	struct interview interview;

	if (!begin(&interview, choices, board, error))
		return false;

	bool answered =
		is_thorough ? ask_picture_and_clock(&interview) : confirm_picture(&interview);

	answered = answered && sync_offer(choices, &interview.direct, error);
	direct_finish(&interview.direct);
	return answered;
}
