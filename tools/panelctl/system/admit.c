/*
 * admit: runs as a desktop's user, and keeps that user's Wayland sockets open to the service. The
 * folder is a new mount at each login, and a socket is new at each start of the compositor.
 */
#include <pwd.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/parts.h"
#include "tools/common/interrupt.h"
#include "tools/panelctl/commands.h"
#include "tools/panelctl/system/admission.h"

int run_admit(struct invocation *invocation)
{
	const struct passwd *user = getpwnam("paneld");

	if (invocation->count != 1 || invocation->arguments[0][0] != '/')
		return fail_usage(invocation, "/run/user/UID");
	if (!user) {
		error_format(&invocation->error, 0, "there is no user paneld; " NO_ACCOUNT_FIX);
		return EXIT_FAILURE;
	}

	struct admission admission = { .folder = invocation->arguments[0], .user = user->pw_uid };

	interrupt_catch();
	while (!interrupt_was_caught()) {
		if (!admission_renew(&admission, &invocation->error))
			fprintf(stderr, "panelctl: %s\n", invocation->error.text);
		sleep(1);
	}
	return admission_withdraw(&admission, &invocation->error) ? EXIT_SUCCESS : EXIT_FAILURE;
}
