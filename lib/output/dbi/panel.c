#include "output/dbi/panel.h"

#include <stdlib.h>

#include "output/damage/sync_choice.h"
#include "output/dbi/dbi.h"
#include "output/dbi/health.h"
#include "output/dbi/painter.h"
#include "output/dbi/prices.h"
#include "output/dbi/scanline.h"
#include "output/dbi/script.h"
#include "output/dbi/sender.h"

/* From display-on until the panel shows the picture, as the makers' own sequences allow. */
enum { DISPLAY_ON_MS = 100 };

/* With motion = "fluid": the time for the band to cross the panel. */
#define SWEEP_NS NS_PER_S

enum refresh_stage {
	REFRESH_OVER,
	REFRESH_INIT,
	REFRESH_OWN_REGISTERS,
	REFRESH_ROWS,
	REFRESH_DISPLAY_ON,
	REFRESH_SCANLINE
};

struct panel {
	struct output output;
	const struct config *config;
	struct bus *bus;
	struct pins reset;
	struct script script;
	struct damage *damage;
	struct painter painter;
	struct sender sender;
	struct address address_after_frame;
	struct scanline_tracker scanline;
	bool plan_fits; /* the last that was made */
	struct timetable timetable;
	bool frame_is_unstarted; /* committed, but the scan has yet to be located */
	struct prices prices;
	uint64_t planned_ns,
		frame_price_ns; /* the bus time of the last plan, and of the last frame */
	uint64_t plan_made_ns, frame_made_ns; /* when each was planned */
	enum refresh_stage refresh;	      /* what comes when the script has ended */
	int refreshed_rows;
};

/* What comes after the module's own sequence. */
static void add_own_registers(struct panel *panel)
{
	const struct panel_config *module = &panel->config->panel;
	const struct command_set *commands = &module->commands;
	struct script *script = &panel->script;

	script_add_step(script, (struct dbi_command){ (uint8_t)commands->address_mode,
						      1,
						      { dbi_address_mode(module, true) },
						      0 });
	script_add_command(script, module->invert ? commands->invert_on : commands->invert_off);
	painter_forget(&panel->painter);
	if (!commands->dcs)
		return;
	script_add_command(script, DBI_IDLE_OFF);
	if (panel->config->sync == SYNC_TE)
		script_add_step(script, (struct dbi_command){ DBI_TEAR_ON, 1, { 0 }, 0 });
	painter_restore(&panel->painter, script);
	script_add_command(script, DBI_SLEEP_OUT);
}

static void add_set_up(struct panel *panel)
{
	script_add_init(&panel->script, &panel->config->panel, NULL);
	add_own_registers(panel);
	panel->damage->shadow_is_true = false;
}

static void request(struct output *output, enum output_request what)
{
	struct panel *panel = (struct panel *)output;
	const struct command_set *commands = &panel->config->panel.commands;
	struct script *script = &panel->script;

	sender_cancel(&panel->sender);
	output->free_ns = 0;
	output->waiting_pixels = 0;
	scanline_stop(&panel->scanline);
	panel->painter.busy = panel->frame_is_unstarted = false;
	panel->refresh = REFRESH_OVER;
	script_clear(script, what == OUTPUT_START || what == OUTPUT_WAKE ? SCRIPT_WAKING
									 : SCRIPT_FOREGROUND);
	switch (what) {
	case OUTPUT_START:
		script_add_reset(script, panel->config);
		if (panel->config->bus.message_cost_us < 0)
			script_add_action(script, SCRIPT_MEASURE);
		add_set_up(panel);
		break;
	case OUTPUT_WAKE:
	case OUTPUT_RESTORE:
		add_set_up(panel);
		break;
	case OUTPUT_SHOW:
		script_add_step(script,
				(struct dbi_command){ .opcode = (uint8_t)commands->display_on,
						      .wait_ms = DISPLAY_ON_MS });
		scanline_start_learning(&panel->scanline, true);
		break;
	case OUTPUT_RESHOW:
		script_add_command(script, commands->display_on);
		script->steps[0].hurried = true; /* frames would stand still for the wait */
		scanline_start_learning(&panel->scanline, false);
		break;
	case OUTPUT_SLEEP:
		script_add_command(script, commands->display_off);
		if (commands->dcs)
			script_add_command(script, DBI_SLEEP_IN);
		break;
	case OUTPUT_HALT:
		break;
	}
}

static void update_prices(struct panel *panel)
{
	panel->prices = prices_of(panel->bus, &panel->config->panel.commands,
				  panel->config->motion == MOTION_FLUID);
}

/* The band keeps to the clock, however long the rounds turn out. */
static struct round_limits round_limits_of(const struct panel *panel, uint64_t round_ns)
{
	uint64_t since_ns = panel->output.waiting_pixels
				    ? panel->plan_made_ns - panel->frame_made_ns
				    : round_ns;

	return (struct round_limits){
		.cost = prices_cost_of(&panel->prices, (double)round_ns),
		.sweep_rows = 1 + (int)(min_u64(since_ns, SWEEP_NS) *
					(uint64_t)panel->config->panel.height / SWEEP_NS),
		.most_cost = prices_cost_of(&panel->prices, 0.7 * SWEEP_NS),
	};
}

static struct output_plan plan(struct output *output, const struct picture *picture,
			       uint64_t round_ns)
{
	struct panel *panel = (struct panel *)output;
	struct damage *damage = panel->damage;
	struct address address =
		panel->sender.is_active ? panel->address_after_frame : panel->painter.address;

	if (!panel->sender.is_active)
		update_prices(panel);
	/* A frame that misses its refresh tears, which is worth more than the processor's time. */
	damage->planner.costs =
		panel->scanline.is_trusted ? panel->prices.bus_time : panel->prices.weighed;
	damage->round_limits = (struct round_limits){ 0 };
	if (panel->config->motion == MOTION_FLUID && round_ns) {
		panel->plan_made_ns = os_now_ns(panel->bus->os);
		damage->round_limits = round_limits_of(panel, round_ns);
	}
	damage_plan(damage, picture, address);
	panel->plan_fits = false;
	/* A whole frame follows a wake or a fault, when the scan may not be running. */
	if (panel->scanline.is_trusted && damage->shadow_is_true && damage->plan.cost > 0) {
		struct scanline_model model =
			scanline_model_of(&panel->scanline, panel->prices.pixel_ns / PIXEL_COST *
								    (1 + panel->sender.lateness));

		panel->plan_fits =
			sync_choose_plan(damage, picture, address, &model, &panel->timetable);
	}
	panel->planned_ns = prices_plan_ns(&panel->prices, &damage->planner.costs, &damage->plan,
					   address, picture->width);
	return (struct output_plan){ panel->planned_ns, damage_plan_is_partial(damage) };
}

static void start_frame(struct panel *panel, bool is_timed)
{
	struct output *output = &panel->output;
	uint64_t earliest_end_ns = 0;

	if (is_timed) {
		panel->painter.origin_ns = scanline_origin_for(&panel->scanline, &panel->timetable);
		panel->painter.scroll_not_before_ns = panel->timetable.scroll_not_before_ns;
		earliest_end_ns = panel->painter.origin_ns +
				  (uint64_t)(int64_t)panel->timetable.earliest_end_ns;
	}
	output->fitted_updates += is_timed;
	panel->frame_is_unstarted = false;
	sender_offer(&panel->sender, panel->frame_price_ns, earliest_end_ns);
	output->free_ns = panel->sender.is_active ? panel->sender.expected_end_ns : 0;
}

static void commit(struct output *output, struct picture *picture)
{
	struct panel *panel = (struct panel *)output;
	bool is_update = panel->damage->shadow_is_true;

	panel->frame_price_ns = panel->planned_ns;
	panel->frame_made_ns = panel->plan_made_ns;
	damage_commit(panel->damage, picture);
	output->waiting_pixels = panel->damage->sent_round.waiting_pixels;
	panel->address_after_frame = painter_start(&panel->painter);
	update_prices(panel); /* for a plan that is made while the worker has the bus */
	is_update &= panel->painter.busy && panel->scanline.sensor;
	output->updates += is_update;
	/* A scan that is not trusted is asked too, so that sync comes back by itself. */
	panel->frame_is_unstarted = is_update && (panel->plan_fits || !panel->scanline.is_trusted);
	if (!panel->frame_is_unstarted)
		start_frame(panel, false);
}

static bool work_on_frame(struct panel *panel, uint64_t until_ns, uint64_t *next_ns,
			  struct error *error)
{
	if (panel->frame_is_unstarted) {
		enum scanline_answer answer = scanline_locate(&panel->scanline, error);

		*next_ns = panel->scanline.next_ns;
		if (answer == SCANLINE_PENDING || answer == SCANLINE_BUS_FAILED)
			return answer == SCANLINE_PENDING;
		start_frame(panel, answer == SCANLINE_KNOWN && panel->plan_fits);
	}
	if (panel->sender.is_active)
		return sender_follow(&panel->sender, next_ns, error);

	bool worked = painter_run(&panel->painter, until_ns, error);

	*next_ns = panel->painter.busy ? panel->painter.resume_ns : NEVER_NS;
	return worked;
}

/* The scan is learnt during the script's last wait. */
static bool work_on_script(struct panel *panel, uint64_t until_ns, uint64_t *next_ns,
			   struct error *error)
{
	uint64_t scanline_ns = NEVER_NS;

	if (!script_run(&panel->script, until_ns, next_ns, error) ||
	    (panel->script.next == panel->script.count &&
	     !scanline_learn(&panel->scanline, &scanline_ns, error)))
		return false;
	*next_ns = min_u64(*next_ns, scanline_ns);
	return true;
}

static bool work(struct output *output, uint64_t until_ns, uint64_t *next_ns, struct error *error)
{
	struct panel *panel = (struct panel *)output;
	bool worked = panel->sender.is_active || panel->painter.busy
			      ? work_on_frame(panel, until_ns, next_ns, error)
			      : work_on_script(panel, until_ns, next_ns, error);

	output->refresh_hz = panel->scanline.is_trusted ? NS_PER_S / panel->scanline.period_ns : 0;
	if (panel->sender.is_active)
		return worked;
	output->bytes_sent = panel->bus->bytes_sent;
	output->wire_hz = bus_wire_hz(panel->bus);
	output->worker_busy_ns = panel->sender.busy_ns;
	output->free_ns = 0;
	return worked;
}

static void start_refresh(struct output *output)
{
	struct panel *panel = (struct panel *)output;

	panel->refresh = REFRESH_INIT;
	panel->refreshed_rows = 0;
}

static void repaint_next_rows(struct panel *panel)
{
	const struct panel_config *module = &panel->config->panel;
	int count = max_int(
		(int)((double)OUTPUT_REFRESH_PIECE_NS / (panel->prices.pixel_ns * module->width)),
		1);
	struct span rows = { panel->refreshed_rows,
			     min_int(panel->refreshed_rows + count, module->height) };

	painter_repaint(&panel->painter, rows);
	panel->refreshed_rows = rows.end;
	if (rows.end == module->height)
		panel->refresh = REFRESH_DISPLAY_ON;
}

/* Each stage is made up as it starts, since the frames in between change the scroll registers. */
static uint64_t continue_refresh(struct output *output)
{
	struct panel *panel = (struct panel *)output;
	struct script *script = &panel->script;
	uint64_t due_ns = script_due_ns(script);

	if (due_ns != NEVER_NS || panel->refresh == REFRESH_OVER)
		return due_ns;
	script_clear(script, SCRIPT_BACKGROUND);
	switch (panel->refresh) {
	case REFRESH_INIT:
		script_add_init(script, &panel->config->panel, NULL);
		panel->refresh = REFRESH_OWN_REGISTERS;
		break;
	case REFRESH_OWN_REGISTERS:
		add_own_registers(panel);
		/* It may be a real wake, after a brown-out. */
		script->steps[script->count - 1].command.wait_ms = DBI_SLEEP_OUT_MS;
		panel->refresh = REFRESH_ROWS;
		break;
	case REFRESH_ROWS:
		repaint_next_rows(panel);
		break;
	case REFRESH_DISPLAY_ON:
		script_add_command(script, panel->config->panel.commands.display_on);
		panel->refresh = REFRESH_SCANLINE;
		break;
	default:
		scanline_start_learning(&panel->scanline, false);
		panel->refresh = REFRESH_OVER;
	}
	return 0;
}

static bool check(struct output *output, enum health *health, struct error *error)
{
	struct panel *panel = (struct panel *)output;

	return health_check(panel->bus, dbi_address_mode(&panel->config->panel, true),
			    painter_pixel_format(&panel->painter), health, error);
}

static void destroy(struct output *output)
{
	struct panel *panel = (struct panel *)output;

	sender_cancel(&panel->sender);
	painter_finish(&panel->painter);
	damage_destroy(panel->damage);
	scanline_close(&panel->scanline);
	pins_release(&panel->reset);
	panel->bus->ops->destroy(panel->bus);
	free(panel);
}

struct output *panel_open(struct bus *bus, const struct config *config, const struct wiring *wiring,
			  struct log *log, struct error *error)
{
	static const struct output_ops ops = { .request = request,
					       .plan = plan,
					       .commit = commit,
					       .work = work,
					       .start_refresh = start_refresh,
					       .continue_refresh = continue_refresh,
					       .check = check,
					       .destroy = destroy };
	struct panel *panel = allocate(1, sizeof(*panel), error);

	if (!panel) {
		bus->ops->destroy(bus);
		return NULL;
	}
	panel->output.ops = &ops;
	panel->config = config;
	panel->bus = panel->script.bus = bus;
	panel->script.reset = &panel->reset;
	panel->sender.painter = &panel->painter;
	panel->damage = damage_create(config->panel.width, config->panel.height, error);
	if (!panel->damage ||
	    !painter_init(&panel->painter, bus, &config->panel, panel->damage, error) ||
	    !pins_request_output(&panel->reset, bus->os, &wiring->lines[LINE_RESET], true, error)) {
		destroy(&panel->output);
		return NULL;
	}
	scanline_open(&panel->scanline, config, wiring, bus, log);
	panel->damage->may_scroll = config->scroll && config->panel.has_scroll;
	panel->damage->may_use_three_bit = config->three_bit && bus->pixel_bits == 18;
	return &panel->output;
}
