#include "control/status.h"

#include <math.h>

#include "base/text.h"

struct writer {
	FILE *out;
	bool json;
	int fields;
};

static void begin_field(struct writer *writer, const char *name)
{
	if (writer->json)
		fprintf(writer->out, "%s\n  \"%s\": ", writer->fields++ ? "," : "{", name);
	else
		fprintf(writer->out, "%s%s: ", writer->fields++ ? "\n" : "", name);
}

static void write_text(struct writer *writer, const char *name, const char *value)
{
	char text[sizeof(struct error)];
	const char *quote = writer->json ? "\"" : "";

	text_copy(text, sizeof(text), value);
	text_make_printable(text);
	begin_field(writer, name);
	fputs(quote, writer->out);
	for (const char *at = text; *at; at++) {
		if (writer->json && (*at == '"' || *at == '\\'))
			fputc('\\', writer->out);
		fputc(*at, writer->out);
	}
	fputs(quote, writer->out);
}

static void write_number(struct writer *writer, const char *name, double value, int decimals)
{
	begin_field(writer, name);
	fprintf(writer->out, "%.*f", decimals, value);
}

static void write_flag(struct writer *writer, const char *name, bool value)
{
	begin_field(writer, name);
	fputs(value ? "true" : "false", writer->out);
}

const char *status_state_name(enum engine_state state)
{
	static const char *const names[] = {
		[ENGINE_STARTING] = "starting",	    [ENGINE_ON] = "on",
		[ENGINE_DIMMED] = "dimmed",	    [ENGINE_ASLEEP] = "asleep",
		[ENGINE_RECOVERING] = "recovering", [ENGINE_WAITING] = "waiting"
	};

	return names[state];
}

void status_write(const struct engine *engine, const struct config *config, bool json, FILE *out)
{
	static const char *const healths[] = { [HEALTH_UNKNOWN] = "pending",
					       [HEALTH_SILENT] = "silent",
					       [HEALTH_GOOD] = "good",
					       [HEALTH_LOST] = "wrong" };
	struct engine_status status = engine_status(engine);
	struct rates rates = engine_rates(engine);
	struct placement placement = placement_of(config);
	struct writer writer = { out, json, 0 };

	write_text(&writer, "state", status_state_name(status.state));
	write_text(&writer, "module", config->module);
	write_text(&writer, "bus", bus_type_name(config->bus.type));
	write_flag(&writer, "simulated", config->simulate);
	write_number(&writer, "rotation", config->rotation, 0);
	write_number(&writer, "width", placement_view_width(&placement), 0);
	write_number(&writer, "height", placement_view_height(&placement), 0);
	write_text(&writer, "source", status.source_name);
	write_number(&writer, "source_width", status.source_width, 0);
	write_number(&writer, "source_height", status.source_height, 0);
	write_text(&writer, "source_format",
		   status.source_width ? pixel_format_name(&status.source_format) : "");
	write_flag(&writer, "source_blanked", status.source_is_blanked);
	write_flag(&writer, "pattern", status.shows_pattern);
	write_number(&writer, "brightness_percent", status.brightness_percent, 0);
	write_text(&writer, "read_back", config->power.read_back ? healths[status.health] : "off");
	write_flag(&writer, "touch", config->touch.enabled);
	write_flag(&writer, "calibrated", status.is_calibrated);
	write_flag(&writer, "penirq_polled", status.polls_penirq);
	write_number(&writer, "wire_hz", status.wire_hz, 0);
	write_number(&writer, "refresh_hz", status.refresh_hz, 1);
	write_number(&writer, "fitted_percent",
		     100 * (double)status.fitted_updates / (double)max_u64(status.updates, 1), 0);
	write_number(&writer, "frames", (double)status.frames, 0);
	write_number(&writer, "bytes_sent", (double)status.bytes_sent, 0);
	write_number(&writer, "frames_per_s", rates.frames_per_s, 1);
	write_number(&writer, "bus_load_percent", rates.bus_load_percent, 1);
	write_number(&writer, "latency_ms", rates.latency_ms, 1);
	write_number(
		&writer, "waiting_percent",
		fmin(100.0 * status.waiting_pixels / (config->panel.width * config->panel.height),
		     100),
		1);
	write_number(&writer, "errors", (double)(status.panel_errors + status.touch_errors), 0);
	write_number(&writer, "recoveries", (double)status.recoveries, 0);
	write_text(&writer, "problem", status.problem);
	fputs(json ? "\n}\n" : "\n", out);
}
