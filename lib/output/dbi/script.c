#include "output/dbi/script.h"

#include <assert.h>

#include "output/dbi/dbi.h"

/* The datasheets ask for 10 us, 5 ms and 120 ms. The margins cover a slow edge or clock. */
#define RESET_PULSE_NS (1 * NS_PER_MS)
#define QUIET_NS (6 * NS_PER_MS)
#define SETTLING_NS (122 * NS_PER_MS)

void script_clear(struct script *script, enum script_mode mode)
{
	script->mode = mode;
	script->count = script->next = 0;
	script->pause_until_ns = 0;
}

void script_add_action(struct script *script, enum script_action action)
{
	assert(script->count < (int)ARRAY_LENGTH(script->steps));
	script->steps[script->count++] = (struct script_step){ .action = action };
}

void script_add_step(struct script *script, struct dbi_command command)
{
	script_add_action(script, SCRIPT_COMMAND);
	script->steps[script->count - 1].command = command;
}

void script_add_command(struct script *script, int opcode)
{
	script_add_step(script, (struct dbi_command){ .opcode = (uint8_t)opcode });
}

void script_add_from(struct script *script, const struct init_sequence *sequence, int index)
{
	struct init_step step = sequence->steps[index];

	script_add_step(script, (struct dbi_command){
					step.opcode, step.parameter_count, { 0 }, step.wait_ms });
	script->steps[script->count - 1].table_parameters = init_parameters(sequence, index);
}

void script_add_reset(struct script *script, const struct config *config)
{
	/*
	 * The first message raises a clock that rests high. A panel with no chip select takes that
	 * for a bit, and only its reset puts it in step again.
	 */
	if (config->bus.mode & SPI_RESTS_HIGH && output_spi_node(config)[0])
		script_add_command(script, config->panel.commands.nop);
	script_add_action(script, SCRIPT_RESET);
	if (config->panel.commands.dcs)
		script_add_command(script, DBI_SOFT_RESET);
}

void script_add_sequence(struct script *script, const struct init_sequence *sequence)
{
	for (int i = 0; i < sequence->count; i++)
		script_add_from(script, sequence, i);
}

static int count_opcode(const struct init_sequence *sequence, int end, int opcode)
{
	int count = 0;

	for (int i = 0; i < end; i++)
		count += sequence->steps[i].opcode == opcode;
	return count;
}

/* The index of the change that has so many with its opcode before it, or else the last; or -1. */
static int find_change(const struct init_sequence *changes, int opcode, int before)
{
	int found = -1;

	for (int i = 0; i < changes->count && before >= 0; i++)
		if (changes->steps[i].opcode == opcode) {
			found = i;
			before--;
		}
	return found;
}

/* The rate takes the place of any other, which each replay would bring back for a moment. */
static void add_init_step(struct script *script, const struct panel_config *panel,
			  const struct init_sequence *sequence, int index, int least_wait_ms)
{
	const struct init_sequence *rates = &panel->refresh_rates.commands;
	int rate = config_refresh_rate(panel);
	bool is_rate = rate >= 0 && sequence->steps[index].opcode == rates->steps[rate].opcode;

	script_add_from(script, is_rate ? rates : sequence, is_rate ? rate : index);
	script->steps[script->count - 1].command.wait_ms =
		max_int(sequence->steps[index].wait_ms, least_wait_ms);
}

void script_add_init(struct script *script, const struct panel_config *panel,
		     const struct init_sequence *left_out)
{
	const struct init_sequence *init = &panel->init, *changes = &panel->init_changes;
	const struct init_sequence *rates = &panel->refresh_rates.commands;
	int rate = left_out ? -1 : config_refresh_rate(panel);

	for (int i = 0; i < init->count; i++) {
		int opcode = init->steps[i].opcode,
		    change = find_change(changes, opcode, count_opcode(init, i, opcode));

		if (!left_out || !count_opcode(left_out, left_out->count, opcode))
			add_init_step(script, panel, change < 0 ? init : changes,
				      change < 0 ? i : change, init->steps[i].wait_ms);
	}
	for (int i = 0; i < changes->count; i++)
		if (count_opcode(changes, i, changes->steps[i].opcode) >=
		    count_opcode(init, init->count, changes->steps[i].opcode))
			add_init_step(script, panel, changes, i, 0);
	if (rate >= 0 && !count_opcode(init, init->count, rates->steps[rate].opcode))
		script_add_from(script, rates, rate);
}

static bool changes_power(const struct script_step *step)
{
	uint8_t opcode = step->command.opcode;

	return step->action == SCRIPT_COMMAND &&
	       (opcode == DBI_SOFT_RESET || opcode == DBI_SLEEP_IN || opcode == DBI_SLEEP_OUT);
}

static uint64_t earliest_ns(const struct script *script)
{
	const struct script_step *step = &script->steps[script->next];
	uint64_t free_ns = max_u64(script->quiet_until_ns, script->pause_until_ns);

	if (script->next < script->count &&
	    (changes_power(step) || (step->command.opcode == DBI_DISPLAY_ON && !step->hurried)))
		return max_u64(free_ns, script->settling_until_ns);
	return free_ns;
}

uint64_t script_due_ns(const struct script *script)
{
	if (os_now_ns(script->bus->os) < earliest_ns(script))
		return earliest_ns(script);
	return script->next < script->count ? 0 : NEVER_NS;
}

static bool pulse_reset(struct script *script, struct error *error)
{
	struct os *os = script->bus->os;

	if (!pins_set(script->reset, 0, error))
		return false;
	os->ops->sleep_until_ns(os, os_now_ns(os) + RESET_PULSE_NS);
	return pins_set(script->reset, 1, error);
}

static bool send(struct bus *bus, const struct script_step *step, struct error *error)
{
	const struct dbi_command *command = &step->command;

	return bus->ops->command(bus, command->opcode,
				 step->table_parameters ? step->table_parameters
							: command->parameters,
				 command->parameter_count, error) &&
	       (!bus->ops->flush || bus->ops->flush(bus, error));
}

static bool run_step(struct script *script, const struct script_step *step, struct error *error)
{
	struct bus *bus = script->bus;
	uint64_t wait_ns = (uint64_t)step->command.wait_ms * NS_PER_MS;
	bool done;

	if (step->action == SCRIPT_MEASURE)
		done = bus->ops->measure(bus, error);
	else if (step->action == SCRIPT_RESET)
		done = pulse_reset(script, error);
	else
		done = send(bus, step, error);

	/* A step that failed may have reached the panel all the same. */
	uint64_t now_ns = os_now_ns(bus->os);

	/*
	 * A reset that finds the panel awake takes the longer time. With no reset line the wait is
	 * owed too: a daemon that ran a moment ago may have just changed the panel's sleep.
	 */
	if (step->action == SCRIPT_RESET || step->command.opcode == DBI_SOFT_RESET)
		wait_ns = SETTLING_NS;
	/* An ST7789 has lost what it was sent 20 ms after waking. */
	if (script->mode == SCRIPT_WAKING && step->command.opcode == DBI_SLEEP_OUT) {
		wait_ns = max_u64(wait_ns, SETTLING_NS);
		script->mode = SCRIPT_FOREGROUND;
	}
	if (script->mode == SCRIPT_BACKGROUND) {
		script->pause_until_ns = now_ns + wait_ns;
		wait_ns = 0;
	}
	if (changes_power(step)) {
		wait_ns = max_u64(wait_ns, QUIET_NS);
		script->settling_until_ns = now_ns + SETTLING_NS;
	}
	script->quiet_until_ns = now_ns + wait_ns;
	return done;
}

bool script_run(struct script *script, uint64_t until_ns, uint64_t *next_ns, struct error *error)
{
	for (bool first = true;; first = false) {
		uint64_t now_ns = os_now_ns(script->bus->os);

		*next_ns = earliest_ns(script);
		if (now_ns < *next_ns && script->mode == SCRIPT_BACKGROUND) {
			*next_ns =
				now_ns < script->quiet_until_ns ? script->quiet_until_ns : NEVER_NS;
			return true;
		}
		if (now_ns < *next_ns)
			return true;
		if (script->next == script->count) {
			*next_ns = NEVER_NS;
			return true;
		}
		if (now_ns >= until_ns && !first)
			return true;
		if (!run_step(script, &script->steps[script->next++], error))
			return false;
	}
}
