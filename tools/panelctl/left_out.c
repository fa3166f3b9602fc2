/* Takes the place of the parts that a build leaves out. */
#include <stdlib.h>

#include "base/parts.h"
#include "tools/common/image.h"
#include "tools/panelctl/commands.h"
#include "tools/panelctl/overlay/flat.h"
#include "tools/panelctl/system/access_list.h"

#if !HAVE_PNG
bool image_write_png(const struct image *image, const char *path, struct error *error)
{
	(void)image;
	return FAIL(error, 0,
		    "writing %s needs libpng, " LEFT_OUT_BY("PNG") ", or use panelctl view", path);
}
#endif

#if !HAVE_LZMA
int run_record(struct invocation *invocation)
{
	error_format(&invocation->error, 0, "record needs liblzma, " LEFT_OUT_BY("LZMA"));
	return EXIT_FAILURE;
}
#endif

#if !HAVE_FDT
bool flat_read(struct tree *tree, const void *bytes, size_t size, const char *path,
	       struct error *error)
{
	(void)tree, (void)bytes, (void)size;
	return FAIL(error, 0, "reading the overlay %s needs libfdt, " LEFT_OUT_BY("FDT"), path);
}

void *flat_copy(const struct tree *tree, const void *bytes, const char *const *statuses,
		size_t *size, struct error *error)
{
	(void)tree, (void)bytes, (void)statuses;
	*size = 0;
	error_format(error, 0, "writing an overlay needs libfdt, " LEFT_OUT_BY("FDT"));
	return NULL;
}
#endif

#if !HAVE_ACL
int access_list_rights(int fd, struct grantee grantee)
{
	(void)fd, (void)grantee;
	return 0;
}

bool access_list_set(int fd, struct grantee grantee, int rights, const char *name,
		     struct error *error)
{
	(void)fd, (void)grantee;
	return !rights ||
	       FAIL(error, 0, "opening %s to the service needs libacl, " LEFT_OUT_BY("ACL"), name);
}
#endif
