/*
 * admit: runs as a desktop's user, and keeps that user's Wayland sockets open to the service. The
 * folder is a new mount at each login, and a socket is new at each start of the compositor.
 */
#include <stdlib.h>
#include <unistd.h>

#include "tools/common/interrupt.h"
#include "tools/panelctl/commands.h"
#include "tools/panelctl/system/admission.h"

int run_admit(struct invocation *invocation)
{
	struct host host = host_of_this_machine();

	if (invocation->count != 1 || invocation->arguments[0][0] != '/')
		return fail_usage(invocation, "/run/user/UID");

	struct admission admission = { .host = &host, .folder = invocation->arguments[0] };

	interrupt_catch();
	while (!interrupt_was_caught()) {
		if (!admission_renew(&admission, &invocation->error))
			fprintf(stderr, "panelctl: %s\n", invocation->error.text);
		sleep(1);
	}
	return admission_withdraw(&admission, &invocation->error) ? EXIT_SUCCESS : EXIT_FAILURE;
}
