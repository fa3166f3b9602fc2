#include "source/sigbus.h"

#include <setjmp.h>
#include <signal.h>
#include <stddef.h>

/* The library's one variable outside an object: a signal handler takes no argument. */
static _Thread_local sigjmp_buf *volatile way_out;

static void on_bus_error(int number)
{
	if (way_out)
		siglongjmp(*way_out, 1);
	signal(number, SIG_DFL);
	raise(number);
}

void sigbus_install_handler(void)
{
	/* With SA_NODEFER there is no mask to restore, which saves a system call a frame. */
	struct sigaction action = { .sa_handler = on_bus_error, .sa_flags = SA_NODEFER };

	sigaction(SIGBUS, &action, NULL);
}

bool sigbus_try_call(void (*function)(void *context), void *context)
{
	sigjmp_buf here;

	if (sigsetjmp(here, 0)) {
		way_out = NULL;
		return false;
	}
	way_out = &here;
	function(context);
	way_out = NULL;
	return true;
}
