/* Lines of text for whoever has asked to follow something as it happens. */
#ifndef PANELD_ENGINE_LISTENER_H
#define PANELD_ENGINE_LISTENER_H

#include <stdbool.h>

enum topic { TOPIC_NONE, TOPIC_SAMPLES, TOPIC_CALIBRATION };

struct listener {
	bool (*wants)(struct listener *listener, enum topic topic);
	/* After the last line, nobody wants the topic any more. */
	void (*hear)(struct listener *listener, enum topic topic, const char *line, bool last);
};

#endif
