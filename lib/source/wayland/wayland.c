/*
 * A Wayland output as a source. While frames flow, all is driven by the compositor's answers.
 * After a fault, acquire() fails with the same text until there is a frame again, and each of its
 * calls makes one new try. So the caller sets the pace of retries, and logs the fault once.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "source/kinds.h"
#include "source/wayland/copier.h"

/* The time that a starting compositor has to admit paneld, and then to send a first frame. */
#define START_NS (5 * NS_PER_S)

/* Longer than any frame takes to send: the panel has slept, or shown something else. */
#define STALE_NS (1500 * NS_PER_MS)

struct wayland_source {
	struct source source;
	const struct source_config *config;
	struct os *os;
	struct socket_search search;
	struct connection connection;
	struct copier copier;

	bool has_output, is_transformed;
	uint32_t output_global;
	uint64_t polled_ns;
	bool lent; /* a view is being read */

	struct error fault;    /* the text is empty while there is none */
	bool fault_is_news;    /* acquire() has yet to return it */
	uint64_t deadline_ns;  /* for a first frame; NEVER_NS when none is awaited */
	uint64_t admission_ns; /* until then, a forbidden socket counts as none */
};

static void set_fault(struct wayland_source *wayland, const struct error *error)
{
	wayland->fault_is_news |= strcmp(wayland->fault.text, error->text) != 0;
	wayland->fault = *error;
	wayland->deadline_ns = NEVER_NS;
}

static void leave_output(struct wayland_source *wayland)
{
	copier_reset(&wayland->copier);
	wayland->has_output = false;
}

static void disconnect(struct wayland_source *wayland, struct error *cause)
{
	leave_output(wayland);
	connection_close(&wayland->connection);
	if (cause->code == EPIPE)
		socket_fail_as_absent(&wayland->search, cause);
	set_fault(wayland, cause);
	wayland->admission_ns = os_now_ns(wayland->os) + START_NS;
}

static void try_to_connect(struct wayland_source *wayland)
{
	uint64_t now_ns = os_now_ns(wayland->os);
	struct error error;

	if (connection_open(&wayland->connection, &wayland->search, wayland->os, &error)) {
		wayland->deadline_ns = now_ns + START_NS;
		return;
	}
	/* A new socket is there a moment before the session's start-up script opens it to us. */
	if (error.code != EACCES)
		wayland->admission_ns = now_ns + START_NS;
	else if (now_ns < wayland->admission_ns)
		socket_fail_as_absent(&wayland->search, &error);
	set_fault(wayland, &error);
}

static void follow_output(struct wayland_source *wayland, bool may_retry)
{
	struct connection *connection = &wayland->connection;
	struct copier *copier = &wayland->copier;
	struct error error;
	const struct wayland_output *output =
		connection_find_output(connection, wayland->config->connector, &error);

	if (!output) {
		leave_output(wayland);
		set_fault(wayland, &error);
		return;
	}
	if (!wayland->has_output || output->global != wayland->output_global) {
		leave_output(wayland);
		wayland->has_output = true;
		wayland->output_global = output->global;
		wayland->deadline_ns = os_now_ns(wayland->os) + START_NS;
		text_format(wayland->source.name, sizeof(wayland->source.name), "%s of %s",
			    output->name, connection->path);
	}
	wayland->is_transformed = output->is_transformed;
	if (copier->failed) {
		error_format(&error, copier->failure.code, "%s: %s", wayland->source.name,
			     copier->failure.text);
		set_fault(wayland, &error);
	} else if (copier->follows_front) {
		wayland->fault.text[0] = '\0';
		wayland->deadline_ns = NEVER_NS;
	}
	if (!copier->failed || may_retry)
		copier_request(copier, connection, output, wayland->config->cursor);
}

/* While a view is lent, its buffer must be neither freed nor filled, so answers are only noted. */
static void converse(struct wayland_source *wayland, bool may_retry)
{
	struct connection *connection = &wayland->connection;
	struct error error;

	if (connection->display) {
		bool alive = connection_receive(connection, &error);

		if (wayland->lent)
			return;
		if (alive && !connection->listing)
			follow_output(wayland, may_retry);
		if (!alive || !connection_send(connection, &error))
			disconnect(wayland, &error);
	}
	wayland->source.is_asking = wayland->copier.probe != NULL;
	/* Until the first frame, acquire() has a deadline to watch. */
	wayland->source.announces_changes = connection->display && wayland->deadline_ns == NEVER_NS;
}

static bool wake(struct source *source)
{
	struct wayland_source *wayland = (struct wayland_source *)source;
	bool announced = source->announces_changes;

	converse(wayland, false);
	return wayland->copier.untaken || wayland->fault_is_news ||
	       (announced && !source->announces_changes);
}

static enum source_result acquire(struct source *source, struct source_view *view,
				  struct error *error)
{
	struct wayland_source *wayland = (struct wayland_source *)source;

	if (!wayland->connection.display)
		try_to_connect(wayland);
	if (os_now_ns(wayland->os) > wayland->polled_ns + STALE_NS)
		copier_catch_up(&wayland->copier);
	wayland->polled_ns = os_now_ns(wayland->os);
	converse(wayland, true);
	if (copier_take(&wayland->copier, view)) {
		wayland->lent = true;
		return SOURCE_VIEW;
	}
	if (os_now_ns(wayland->os) >= wayland->deadline_ns) {
		error_format(error, ETIMEDOUT,
			     "the compositor at %s sends no picture; check that it is not stopped, "
			     "and that its session is the active one",
			     wayland->connection.path);
		set_fault(wayland, error);
	}
	wayland->fault_is_news = false;
	if (!wayland->fault.text[0])
		return SOURCE_NO_NEWS;
	*error = wayland->fault;
	return SOURCE_FAILED;
}

/* News that this brings is not lost: after a view, the caller always polls again. */
static void release(struct source *source)
{
	struct wayland_source *wayland = (struct wayland_source *)source;

	wayland->lent = false;
	converse(wayland, false);
}

static enum source_state state(struct source *source, const char **why)
{
	struct wayland_source *wayland = (struct wayland_source *)source;

	if (copier_finds_output_off(&wayland->copier)) {
		*why = "the compositor will not copy it; switch the output on, or see the "
		       "compositor's log";
		return SOURCE_BLANKED;
	}
	if (wayland->fault.text[0] || wayland->copier.is_behind)
		return SOURCE_MISLEADING;
	/* Whether the compositor turns a touch with the output is its own secret. */
	if (!wayland->is_transformed || wayland->config->trust_touch)
		return SOURCE_SHOWN;
	*why = "touch is held back, since the compositor turns or flips its output and a tap could "
	       "press another spot; set that transform to normal and turn with paneld's rotation, "
	       "or map the "
	       "touchscreen to the output and set source.trust_touch = true";
	return SOURCE_MISLEADING;
}

/* NULL while there is none. */
static const struct wayland_output *mirrored_output(const struct wayland_source *wayland)
{
	struct error ignored; /* the next exchange meets it again, as it does a failure to send */

	return wayland->has_output ? connection_find_output(&wayland->connection,
							    wayland->config->connector, &ignored)
				   : NULL;
}

static void ask(struct source *source)
{
	struct wayland_source *wayland = (struct wayland_source *)source;
	const struct wayland_output *output = mirrored_output(wayland);
	struct error ignored;

	if (!output || wayland->fault.text[0])
		return;
	copier_probe(&wayland->copier, &wayland->connection, output);
	source->is_asking =
		connection_send(&wayland->connection, &ignored) && wayland->copier.probe;
}

static bool unblank(struct source *source)
{
	struct wayland_source *wayland = (struct wayland_source *)source;
	const struct wayland_output *output = mirrored_output(wayland);
	struct error ignored;

	return output && connection_switch_on(&wayland->connection, output) &&
	       connection_send(&wayland->connection, &ignored);
}

static void destroy(struct source *source)
{
	struct wayland_source *wayland = (struct wayland_source *)source;

	leave_output(wayland);
	connection_close(&wayland->connection);
	free(wayland);
}

struct source *wayland_source_create(const struct source_config *config, struct os *os,
				     struct error *error)
{
	static const struct source_ops ops = { .acquire = acquire,
					       .release = release,
					       .wake = wake,
					       .state = state,
					       .ask = ask,
					       .unblank = unblank,
					       .destroy = destroy };
	struct wayland_source *wayland = allocate(1, sizeof(*wayland), error);

	if (!wayland)
		return NULL;
	wayland->source.ops = &ops;
	wayland->config = config;
	wayland->os = os;
	wayland->deadline_ns = NEVER_NS;
	socket_search_init(&wayland->search, config->device);
	return &wayland->source;
}
