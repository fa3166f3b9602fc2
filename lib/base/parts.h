/* The parts that a build may leave out. tools/make/parts.mk defines each HAVE_PART as 1 or 0. */
#ifndef PANELD_BASE_PARTS_H
#define PANELD_BASE_PARTS_H

#define LEFT_OUT_BY(flag)                                                                          \
	"which this build left out with " flag "=no; build paneld again with " flag "=yes"

/* What to do where the service's user or group is missing. */
#if HAVE_ACL
#define NO_ACCOUNT_FIX "install paneld first"
#else
#define NO_ACCOUNT_FIX "this also needs libacl, " LEFT_OUT_BY("ACL")
#endif

#if HAVE_SYSTEMD
#define SERVICE_COMMAND(verb) "systemctl " verb " paneld"
#define SERVICE_LOG "journalctl -u paneld"
#define ACCESS_FIX "run as root, or give it to the service with sudo panelctl grant"
#else
#define SERVICE_COMMAND(verb) "/etc/init.d/S50paneld " verb
#define SERVICE_LOG "the system's log"
#define ACCESS_FIX "run as root, or give paneld's user access to it"
#endif

#endif
