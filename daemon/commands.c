#include "daemon/commands.h"

#include "control/status.h"
#include "touch/recording.h"

static bool import_pointercal(struct engine *engine, const int *n, FILE *body, struct error *error)
{
	struct pointercal pointercal = { n[0], n[1], n[2], n[3], n[4], n[5], n[6], n[7], n[8] };
	struct placement placement = placement_of(engine->config);
	struct calibration calibration;

	if (!calibration_from_pointercal(&calibration, &pointercal, &placement, error) ||
	    !touch_input_adopt(&engine->touch, &calibration, error))
		return false;
	fprintf(body, "Imported, and saved in %s\n", engine->touch.calibration_path.text);
	return true;
}

static bool run_on_touch(struct engine *engine, const struct request *request, struct reply *reply,
			 struct error *error)
{
	if (!engine->config->touch.enabled)
		return FAIL(error, 0, "touch is off; add a touch group to %s",
			    engine->config->path);
	if (request->command == COMMAND_POINTERCAL)
		return import_pointercal(engine, request->numbers, reply->body, error);
	if (request->command == COMMAND_CALIBRATE) {
		reply->topic = TOPIC_CALIBRATION;
		return engine_calibrate(engine, request->numbers[0], request->numbers[1], error);
	}
	reply->topic = TOPIC_SAMPLES;
	recording_write_header(reply->body, engine->config->touch.min_pressure);
	return true;
}

bool commands_run(struct daemon *daemon, const struct request *request, struct reply *reply,
		  struct error *error)
{
	struct engine *engine = daemon->session->engine;
	const struct picture *picture = &engine->display.picture;

	switch (request->command) {
	case COMMAND_STATUS:
	case COMMAND_STATUS_JSON:
		status_write(engine, request->command == COMMAND_STATUS_JSON, reply->body);
		return true;
	case COMMAND_SCREENSHOT:
		status_write_image(engine->config, picture->pixels, picture->stride, picture->mask,
				   reply->body);
		return true;
	case COMMAND_PATTERN:
		return engine_show_pattern(engine, request->numbers[0], error);
	case COMMAND_BRIGHTNESS:
		return engine_set_brightness(engine, request->numbers[0], error);
	case COMMAND_SLEEP:
	case COMMAND_WAKE:
		engine_set_asleep(engine, request->command == COMMAND_SLEEP);
		return true;
	case COMMAND_RELOAD:
		return daemon_reload(daemon, error);
	case COMMAND_TOUCH:
	case COMMAND_CALIBRATE:
	case COMMAND_POINTERCAL:
		return run_on_touch(engine, request, reply, error);
	default:
		return commands_run_on_simulator(daemon->session, request, reply->body, error);
	}
}
