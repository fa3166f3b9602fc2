#include "touch/sampler.h"

#include "touch/stages.h"

#define SAMPLE_INTERVAL_NS (4 * NS_PER_MS)
/* After a burst the plates recharge through 50 kohm, and hold PENIRQ low until they have. */
#define RECHARGE_NS (2 * NS_PER_MS)
#define RETRY_NS (500 * NS_PER_MS)

/* A stuck I2C bus fails only after a second. The picture then gets so many times as long. */
#define SLOW_FAILURE_NS (50 * NS_PER_MS)
enum { PAUSE_PER_BLOCKED = 30 };

/* So many failures in a row are retried at the usual rate; then the devices are opened afresh. */
enum { QUICK_RETRIES = 8 };

void sampler_init(struct sampler *sampler, const struct config *config, struct os *os,
		  struct log *log)
{
	*sampler = (struct sampler){ .config = config, .os = os, .log = log };
}

static void close_devices(struct sampler *sampler)
{
	pins_release(&sampler->irq);
	if (sampler->chip)
		sampler->chip->ops->close(sampler->chip);
	sampler->chip = NULL;
}

void sampler_finish(struct sampler *sampler)
{
	struct sample sample;
	struct error ignored;

	/* A message that failed half way may have left PENIRQ disabled. */
	if (sampler->chip && sampler->failures_in_a_row)
		sampler->chip->ops->read(sampler->chip, TOUCH_READ_PRESSURE, &sample, &ignored);
	close_devices(sampler);
}

static bool open_devices(struct sampler *sampler, struct error *error)
{
	struct wiring *wiring = &sampler->wiring;

	if (!wiring_resolve_touch(wiring, sampler->os, sampler->config, error))
		return false;
	sampler->chip = touch_chip_open(sampler->config, wiring, sampler->os, error);
	if (!sampler->chip ||
	    !pins_request_input(&sampler->irq, sampler->os, &wiring->lines[LINE_IRQ], error)) {
		close_devices(sampler);
		return false;
	}
	if (!sampler->was_open) {
		line_warn_if_undriven(&wiring->lines[LINE_TOUCH_CS], sampler->log);
		pins_warn_if_polled(&sampler->irq, sampler->log);
	}
	sampler->was_open = true;
	return true;
}

/* Reading the line also clears its edges, those that sampling caused among them. */
static bool read_penirq(struct sampler *sampler, enum penirq *penirq, struct error *error)
{
	bool high = false;

	*penirq = PENIRQ_UNWIRED;
	if (!pins_are_wired(&sampler->irq))
		return true;
	if (!pins_get(&sampler->irq, &high, error))
		return false;
	*penirq = high ? PENIRQ_HIGH : PENIRQ_LOW;
	return true;
}

static bool convert(struct sampler *sampler, enum touch_reading reading, struct sample *sample,
		    struct error *error)
{
	enum touch_result result = sampler->chip->ops->read(sampler->chip, reading, sample, error);

	sampler->is_pending = result == TOUCH_CHIP_PENDING;
	sampler->silent = result == TOUCH_CHIP_SILENT;
	if (sampler->silent && !sampler->hinted)
		log_line(sampler->log, LEVEL_WARNING, "%s", error->text);
	sampler->hinted |= sampler->silent;
	return result != TOUCH_CHIP_FAILED;
}

/* Keeps to a grid, so that a sample which had to wait for the bus does not delay the next. */
static void schedule(struct sampler *sampler, uint64_t started_ns, uint64_t interval_ns)
{
	uint64_t now_ns = os_now_ns(sampler->os);
	uint64_t due_ns = !sampler->awaiting_edge && started_ns - sampler->next_ns < interval_ns
				  ? sampler->next_ns
				  : started_ns;

	/*
	 * However slow the chip's clock, the picture gets half of the bus. The burst's time is
	 * worked out, not measured: a stall of ours must not be followed by a pause as long.
	 */
	sampler->next_ns = max_u64(due_ns + interval_ns, now_ns + sampler->chip->read_ns);
	sampler->awaiting_edge = false;
}

static uint64_t next_poll_ns(const struct sampler *sampler, uint64_t now_ns)
{
	return min_u64(sampler->reread_ns,
		       sampler->irq.must_be_polled ? now_ns + TOUCH_USUAL_POLL_NS : NEVER_NS);
}

/* The chip is also read now and then, in case a glitch has disabled PENIRQ. */
static void await_edge(struct sampler *sampler, uint64_t now_ns, bool line_is_settling)
{
	uint64_t period_ns = (uint64_t)sampler->config->power.refresh_s * NS_PER_S;

	sampler->reread_ns = period_ns ? now_ns + period_ns : NEVER_NS;
	sampler->next_ns = line_is_settling ? now_ns + RECHARGE_NS : next_poll_ns(sampler, now_ns);
	sampler->awaiting_edge = true;
	sampler->line_is_settling = line_is_settling;
}

static bool take_sample(struct sampler *sampler, bool full_rate, struct sample *sample,
			struct error *error)
{
	enum penirq afterwards;

	if ((!sampler->chip && !open_devices(sampler, error)) ||
	    !read_penirq(sampler, &sample->penirq, error))
		return false;
	if (touch_traits(sampler->config)->latches_irq)
		sample->penirq = PENIRQ_UNWIRED;
	if (!full_rate) {
		if (!convert(sampler, TOUCH_READ_PRESSURE, sample, error))
			return false;
		full_rate = sample->penirq != PENIRQ_HIGH && pressure_is_possible(sample);
	}
	if ((full_rate && !convert(sampler, TOUCH_READ_ALL, sample, error)) ||
	    !read_penirq(sampler, &afterwards, error))
		return false;
	if (full_rate || sampler->is_pending)
		schedule(sampler, sample->at_ns, SAMPLE_INTERVAL_NS);
	else if ((afterwards == PENIRQ_HIGH || sample->penirq == PENIRQ_HIGH) &&
		 !(sampler->silent && touch_traits(sampler->config)->latches_irq))
		await_edge(sampler, os_now_ns(sampler->os), afterwards == PENIRQ_LOW);
	else
		schedule(sampler, sample->at_ns,
			 sampler->silent ? RETRY_NS : sampler->chip->poll_ns);
	return true;
}

static void note_failure(struct sampler *sampler, uint64_t started_ns, const struct error *error)
{
	uint64_t now_ns = os_now_ns(sampler->os), blocked_ns = now_ns - started_ns;
	bool was_slow = blocked_ns >= SLOW_FAILURE_NS && touch_is_by(sampler->config, TOUCH_BY_I2C);

	error_log_report_recurring(&sampler->error_log, sampler->log, error, now_ns);
	sampler->errors++;
	if (++sampler->failures_in_a_row > QUICK_RETRIES || was_slow)
		close_devices(sampler);
	sampler->next_ns = started_ns + (sampler->chip ? SAMPLE_INTERVAL_NS : RETRY_NS);
	sampler->awaiting_edge = false;
	if (was_slow) {
		sampler->next_ns = now_ns;
		sampler->shunned_until_ns = now_ns + PAUSE_PER_BLOCKED * blocked_ns;
	}
}

/* Whether a wake-up is a pen that has just landed. */
static bool has_landed(struct sampler *sampler, uint64_t now_ns)
{
	enum penirq penirq;
	struct error error;

	if (read_penirq(sampler, &penirq, &error))
		return sampler->awaiting_edge && penirq == PENIRQ_LOW;
	close_devices(sampler); /* edges that cannot be cleared would wake us without end */
	note_failure(sampler, now_ns, &error);
	return false;
}

/* One report at a time, so that each meets the guard. A failure lifts every finger. */
static bool relay(struct sampler *sampler, bool woken, uint64_t now_ns, struct sample *sample)
{
	struct error error;

	if (now_ns < sampler->next_ns && !(woken && sampler->chip))
		return false;
	*sample = (struct sample){ .at_ns = now_ns, .penirq = PENIRQ_KERNELS };
	if ((sampler->chip || open_devices(sampler, &error)) &&
	    convert(sampler, TOUCH_READ_ALL, sample, &error)) {
		sampler->failures_in_a_row = 0;
		sampler->next_ns = sampler->is_pending ? NEVER_NS : now_ns;
		return !sampler->is_pending;
	}
	close_devices(sampler); /* a dead one would wake us without end */
	note_failure(sampler, now_ns, &error);
	return true;
}

static bool poll_chip(struct sampler *sampler, bool woken, bool full_rate, uint64_t now_ns,
		      struct sample *sample)
{
	bool was_settling = sampler->awaiting_edge && sampler->line_is_settling;
	bool has_settled = was_settling && now_ns >= sampler->next_ns;
	bool polls = sampler->irq.must_be_polled && sampler->awaiting_edge && !was_settling &&
		     now_ns >= sampler->next_ns;
	bool landed = (woken || has_settled || polls) && has_landed(sampler, now_ns) &&
		      has_settled == was_settling;
	struct error error;

	if (has_settled && !landed && sampler->awaiting_edge)
		await_edge(sampler, now_ns, false);
	if (polls && !landed && sampler->awaiting_edge)
		sampler->next_ns = next_poll_ns(sampler, now_ns);
	if (!landed && !(full_rate && sampler->awaiting_edge) && now_ns < sampler->next_ns)
		return false;
	*sample = (struct sample){ .at_ns = now_ns };
	if (take_sample(sampler, full_rate, sample, &error)) {
		sampler->failures_in_a_row = 0;
		return !sampler->is_pending;
	}
	*sample = (struct sample){ .at_ns = now_ns };
	note_failure(sampler, now_ns, &error);
	return true;
}

bool sampler_step(struct sampler *sampler, bool woken, bool full_rate, struct sample *sample)
{
	uint64_t now_ns = os_now_ns(sampler->os);

	if (touch_is_by(sampler->config, TOUCH_BY_KERNEL))
		return relay(sampler, woken, now_ns, sample);
	/* One more empty sample, since the filter bridges a single gap. */
	if (now_ns < sampler->shunned_until_ns) {
		bool is_due = now_ns >= sampler->next_ns;

		*sample = (struct sample){ .at_ns = now_ns };
		sampler->next_ns = sampler->shunned_until_ns;
		return is_due;
	}
	return poll_chip(sampler, woken, full_rate, now_ns, sample);
}
