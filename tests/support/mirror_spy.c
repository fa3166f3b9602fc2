#include "tests/support/mirror_spy.h"

typedef bool initializer(struct mirror *mirror, const struct config *config, struct os *os,
			 struct log *log, struct error *error);

initializer real_mirror_init __asm__("__real_mirror_init");
initializer spy_on_mirror_init __asm__("__wrap_mirror_init");

static struct mirror *last;

bool spy_on_mirror_init(struct mirror *mirror, const struct config *config, struct os *os,
			struct log *log, struct error *error)
{
	last = mirror;
	return real_mirror_init(mirror, config, os, log, error);
}

struct mirror *spied_mirror(void)
{
	return last;
}
