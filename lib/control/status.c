#include "control/status.h"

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

const char *status_state(const struct engine *engine)
{
	const struct display *display = &engine->display;

	if (display->failures_in_a_row)
		return display->output ? "recovering" : "waiting";
	if (!display->wanted_on)
		return "asleep";
	if (display->lit && display->brightness_percent != engine->brightness_percent)
		return "dimmed";
	return display->lit ? "on" : "starting";
}

const char *status_problem(const struct engine *engine)
{
	const struct touch_input *touch = &engine->touch;

	if (engine->display.failures_in_a_row || engine->display.losses_in_a_row)
		return engine->display.trouble.last.text;
	if (!engine->mirror.has_picture)
		return engine->mirror.trouble.last.text;
	if (touch->sampler.failures_in_a_row)
		return touch->sampler.trouble.last.text;
	if (touch->sampler.silent)
		return "the touch chip does not answer";
	return touch->screen.device ? "" : touch->trouble.last.text;
}

void status_write(const struct engine *engine, bool json, FILE *out)
{
	static const char *const healths[] = { [HEALTH_UNKNOWN] = "pending",
					       [HEALTH_SILENT] = "silent",
					       [HEALTH_GOOD] = "good",
					       [HEALTH_LOST] = "wrong" };
	const struct config *config = engine->config;
	const struct display *display = &engine->display;
	const struct mirror *mirror = &engine->mirror;
	const struct frame *frame = &mirror->frame;
	bool has_source = mirror->has_picture;
	struct writer writer = { out, json, 0 };
	struct counters now = engine->counters;

	now.at_ns = os_now_ns(engine->os);

	struct rates rates = meter_rates(&engine->meter, &now);

	write_text(&writer, "state", status_state(engine));
	write_text(&writer, "module", config->module);
	write_text(&writer, "bus", bus_type_name(config->bus.type));
	write_flag(&writer, "simulated", config->simulate);
	write_number(&writer, "rotation", config->rotation, 0);
	write_number(&writer, "width", placement_view_width(&frame->placement), 0);
	write_number(&writer, "height", placement_view_height(&frame->placement), 0);
	write_text(&writer, "source", has_source ? mirror->logged_name : "");
	write_number(&writer, "source_width", has_source ? frame->geometry.source_width : 0, 0);
	write_number(&writer, "source_height", has_source ? frame->geometry.source_height : 0, 0);
	write_text(&writer, "source_format", has_source ? pixel_format_name(&frame->format) : "");
	write_flag(&writer, "pattern",
		   builtin_screen_is_open(&engine->builtin) && !engine->calibration.active);
	write_number(&writer, "brightness_percent", engine->brightness_percent, 0);
	write_text(&writer, "read_back",
		   config->power.read_back ? healths[display->health] : "off");
	write_flag(&writer, "touch", config->touch.enabled);
	write_flag(&writer, "calibrated", engine->touch.calibrated);
	write_number(&writer, "frames", (double)now.frames, 0);
	write_number(&writer, "bytes_sent", (double)display->bytes_sent, 0);
	write_number(&writer, "frames_per_s", rates.frames_per_s, 1);
	write_number(&writer, "bus_load_percent", rates.bus_load_percent, 1);
	write_number(&writer, "latency_ms", rates.latency_ms, 1);
	write_number(&writer, "errors", (double)(display->errors + engine->touch.sampler.errors),
		     0);
	write_number(&writer, "recoveries", (double)display->recoveries, 0);
	write_text(&writer, "problem", status_problem(engine));
	fputs(json ? "\n}\n" : "\n", out);
}

/* The bits that the panel lacks repeat the top ones, so that white is 255. */
static int full_range(uint32_t pixel, uint32_t mask, int shift)
{
	uint32_t kept = mask >> shift & 0xff, value = pixel >> shift & kept;

	return (int)(value | value >> __builtin_popcount(kept));
}

void status_write_image(const struct config *config, const uint32_t *pixels, int stride,
			uint32_t mask, FILE *out)
{
	struct placement placement = placement_of(config);
	int width = placement_view_width(&placement), height = placement_view_height(&placement);

	fprintf(out, "P6\n%d %d\n255\n", width, height);
	for (int y = 0; y < height; y++) {
		for (int x = 0; x < width; x++) {
			struct point at = placement_view_to_glass(
				&placement, (struct point){ x + 0.5, y + 0.5 });
			uint32_t pixel = pixels[(int)at.y * stride + (int)at.x];

			for (int shift = 16; shift >= 0; shift -= 8)
				putc_unlocked(full_range(pixel, mask, shift), out);
		}
	}
}
