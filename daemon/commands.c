#include "daemon/commands.h"

#include "base/parts.h"
#include "config/places.h"
#include "control/status.h"
#include "touch/import.h"
#include "touch/recording.h"

static bool adopt_pointercal(struct session *session, const int *n, FILE *body, struct error *error)
{
	static const char *const remarks[] = {
		[IMPORT_UNCHECKED] =
			"This touchscreen's ranges are not known, so try a touch: if the "
			"axes are exchanged, import again with or without --swap-xy.",
		[IMPORT_FITS] = "It fits this touchscreen's ranges.",
		[IMPORT_FITS_SWAPPED] =
			"It fits this touchscreen's ranges only with the axes the other "
			"way round, and was taken so.",
	};
	struct pointercal pointercal = { n[0], n[1], n[2], n[3], n[4], n[5], n[6], n[7], n[8] };
	enum import_finding finding;
	struct calibration calibration;

	if (!import_pointercal(&calibration, &finding, &pointercal, &session->config, error) ||
	    !engine_set_calibration(session->engine, &calibration, error))
		return false;
	fprintf(body, "%s\nImported, and saved in %s\n", remarks[finding],
		place_of_calibration(&session->config).text);
	return true;
}

static bool run_on_touch(struct session *session, const struct request *request,
			 struct reply *reply, struct error *error)
{
	if (!session->config.touch.enabled)
		return FAIL(error, 0, "touch is off; add a touch group to %s",
			    session->config.path);
	if (request->command == COMMAND_POINTERCAL)
		return adopt_pointercal(session, request->numbers, reply->body, error);
	if (request->command == COMMAND_CALIBRATE) {
		reply->topic = TOPIC_CALIBRATION;
		return engine_calibrate(session->engine, request->numbers[0], request->numbers[1],
					error);
	}
	reply->topic = TOPIC_SAMPLES;
	recording_write_header(reply->body, session->config.touch.min_pressure);
	return true;
}

bool commands_run(struct daemon *daemon, const struct request *request, struct reply *reply,
		  struct error *error)
{
	struct session *session = daemon->session;
	struct engine *engine = session->engine;
	const struct picture *picture = engine_picture(engine);

	switch (request->command) {
	case COMMAND_STATUS:
	case COMMAND_STATUS_JSON:
		status_write(engine, &session->config, request->command == COMMAND_STATUS_JSON,
			     reply->body);
		return true;
	case COMMAND_SCREENSHOT:
		reply->screenshot = screenshot_of_picture(&session->config, picture, error);
		return reply->screenshot != NULL;
	case COMMAND_CONFIG_PATH:
		fputs(path_absolute(session->config.path).text, reply->body);
		return true;
	case COMMAND_PATTERN:
		return engine_show_pattern(engine, request->numbers[0], error);
	case COMMAND_BRIGHTNESS:
		return engine_set_brightness(engine, request->numbers[0], error);
	case COMMAND_SLEEP:
		engine_set_asleep(engine, true);
		return true;
	case COMMAND_WAKE:
		return engine_wake(engine, error);
	case COMMAND_RELOAD:
		reply->is_deferred = true;
		return daemon_begin_reload(daemon, error);
	case COMMAND_TOUCH:
	case COMMAND_CALIBRATE:
	case COMMAND_POINTERCAL:
		return run_on_touch(session, request, reply, error);
	default:
		return HAVE_SIMULATOR ? commands_run_on_simulator(session, request, reply, error)
				      : FAIL(error, 0,
					     "that request needs the simulator, " LEFT_OUT_BY(
						     "SIMULATOR"));
	}
}
