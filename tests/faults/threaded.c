/*
 * Linked into the daemon, this gives the simulated board Linux's real worker thread. The simulator
 * stands for the kernel, so a lock is put round its calls, and a transfer sleeps outside that.
 */
#include <pthread.h>

#include "daemon/commands.h"
#include "os/linux/linux.h"

typedef struct sim *creator(const struct sim_setup *setup, struct os *real, struct error *error);
typedef void destroyer(struct sim *sim);
typedef bool commander(struct session *session, const struct request *request, struct reply *reply,
		       struct error *error);

creator real_create __asm__("__real_sim_create");
creator create_threaded __asm__("__wrap_sim_create");
destroyer real_destroy __asm__("__real_sim_destroy");
destroyer destroy_threaded __asm__("__wrap_sim_destroy");
commander real_command __asm__("__real_commands_run_on_simulator");
commander command_locked __asm__("__wrap_commands_run_on_simulator");

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static const struct os_ops *sim_ops;
static struct os *linux_os;
static _Thread_local uint64_t busy_until_ns;

static void put_off_sleep(struct os *os, uint64_t deadline_ns)
{
	(void)os;
	busy_until_ns = deadline_ns;
}

static void unlock_and_sleep(void)
{
	pthread_mutex_unlock(&lock);
	linux_os->ops->sleep_until_ns(linux_os, busy_until_ns);
}

/* Those that either thread may call while the other is at work. */
#define LOCKED(type, name, parameters, ...)                                                        \
	static type name parameters                                                                \
	{                                                                                          \
		pthread_mutex_lock(&lock);                                                         \
		type result = sim_ops->name(__VA_ARGS__);                                          \
		unlock_and_sleep();                                                                \
		return result;                                                                     \
	}

LOCKED(uint64_t, now_ns, (struct os * os), os)
LOCKED(int, spi_message,
       (struct os * os, int handle, const struct spi_ioc_transfer *transfers, int count), os,
       handle, transfers, count)
LOCKED(int, gpio_set, (struct os * os, struct gpio_lines *lines, uint32_t levels), os, lines,
       levels)
LOCKED(int, gpio_get, (struct os * os, struct gpio_lines *lines), os, lines)
LOCKED(int, input_create,
       (struct os * os, const struct touchscreen_description *description,
	struct input_device **device),
       os, description, device)
LOCKED(int, input_write,
       (struct os * os, struct input_device *device, const struct input_report *reports, int count),
       os, device, reports, count)

static void sleep_until_ns(struct os *os, uint64_t deadline_ns)
{
	pthread_mutex_lock(&lock);
	sim_ops->sleep_until_ns(os, deadline_ns);
	unlock_and_sleep();
}

struct sim *create_threaded(const struct sim_setup *setup, struct os *real, struct error *error)
{
	static struct os_ops clock_ops, locked_ops;
	static struct os clock;

	linux_os = real;
	clock = *real;
	clock_ops = *real->ops;
	clock_ops.sleep_until_ns = put_off_sleep;
	clock.ops = &clock_ops;

	struct sim *sim = real_create(setup, &clock, error);

	if (!sim)
		return NULL;
	sim_ops = sim_os(sim)->ops;
	locked_ops = *sim_ops;
	locked_ops.now_ns = now_ns;
	locked_ops.sleep_until_ns = sleep_until_ns;
	locked_ops.spi_message = spi_message;
	locked_ops.gpio_set = gpio_set;
	locked_ops.gpio_get = gpio_get;
	locked_ops.input_create = input_create;
	locked_ops.input_write = input_write;
	sim_os(sim)->ops = &locked_ops;
	sim_os(sim)->worker_ops = real->worker_ops;
	return sim;
}

void destroy_threaded(struct sim *sim)
{
	linux_worker_finish(sim_os(sim));
	real_destroy(sim);
}

bool command_locked(struct session *session, const struct request *request, struct reply *reply,
		    struct error *error)
{
	pthread_mutex_lock(&lock);

	bool succeeded = real_command(session, request, reply, error);

	unlock_and_sleep();
	return succeeded;
}
