/* Replays the board's trace through the simulator's panel. Any failure ends the program. */
#ifndef PANELD_TESTS_VM_TRACE_H
#define PANELD_TESTS_VM_TRACE_H

#include <stdio.h>

#include "sim/replay.h"
#include "tests/vm/board/event.h"

struct trace {
	struct config wiring;
	struct sim_replay *replay;
	FILE *file;
	uint8_t payload[4 << 20]; /* of the event that was read last */
};

void trace_open(struct trace *trace, const char *wiring_path, const char *modules_folder,
		const char *path, struct log *log);
void trace_close(struct trace *trace);

/* The next event that reaches the panel; false when there is none yet. */
bool trace_read(struct trace *trace, struct board_event *event);
/* Gives the panel the event that was read last. */
void trace_replay(struct trace *trace, const struct board_event *event);

#endif
