#include "os/admin.h"

#include <linux/capability.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { WORD = CAP_TO_INDEX(CAP_SYS_ADMIN), BIT = CAP_TO_MASK(CAP_SYS_ADMIN) };

struct capabilities {
	struct __user_cap_header_struct header;
	struct __user_cap_data_struct words[_LINUX_CAPABILITY_U32S_3];
};

/* All sets are empty if the call fails. */
static struct capabilities read_capabilities(void)
{
	struct capabilities own = { .header.version = _LINUX_CAPABILITY_VERSION_3 };

	syscall(SYS_capget, &own.header, own.words);
	return own;
}

static void set_effective(bool wanted)
{
	struct capabilities own = read_capabilities();
	struct __user_cap_data_struct *word = &own.words[WORD];

	if (!(word->permitted & BIT) || wanted == ((word->effective & BIT) != 0))
		return;
	word->effective ^= BIT;
	syscall(SYS_capset, &own.header, own.words);
}

bool admin_is_permitted(void)
{
	struct capabilities own = read_capabilities();

	return own.words[WORD].permitted & BIT;
}

void admin_raise(void)
{
	set_effective(true);
}

void admin_lower(void)
{
	set_effective(false);
}
