#include "tools/panelctl/system/access_list.h"

#include <acl/libacl.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"

static const struct {
	int right;
	acl_perm_t permission;
} permissions[] = { { R_OK, ACL_READ }, { W_OK, ACL_WRITE }, { X_OK, ACL_EXECUTE } };

/* A socket can be opened only with O_PATH, and such a descriptor takes no attributes itself. */
struct link {
	char text[32];
};

static struct link link_of(int fd)
{
	struct link link;

	text_format(link.text, sizeof(link.text), "/proc/self/fd/%d", fd);
	return link;
}

static bool find_entry(acl_t list, struct grantee grantee, acl_entry_t *entry)
{
	for (int which = ACL_FIRST_ENTRY; acl_get_entry(list, which, entry) == 1;
	     which = ACL_NEXT_ENTRY) {
		acl_tag_t tag = ACL_UNDEFINED_TAG;

		acl_get_tag_type(*entry, &tag);

		id_t *id = tag == (grantee.is_group ? ACL_GROUP : ACL_USER)
				   ? acl_get_qualifier(*entry)
				   : NULL;
		bool is_found = id && *id == grantee.id;

		if (id)
			acl_free(id);
		if (is_found)
			return true;
	}
	return false;
}

int access_list_rights(int fd, struct grantee grantee)
{
	acl_t list = acl_get_file(link_of(fd).text, ACL_TYPE_ACCESS);
	acl_permset_t set;
	acl_entry_t entry;
	int rights = 0;

	if (!list)
		return 0;
	if (find_entry(list, grantee, &entry) && acl_get_permset(entry, &set) == 0)
		for (size_t i = 0; i < ARRAY_LENGTH(permissions); i++)
			rights |= acl_get_perm(set, permissions[i].permission) == 1
					  ? permissions[i].right
					  : 0;
	acl_free(list);
	return rights;
}

static bool add_entry(acl_t *list, struct grantee grantee, int rights)
{
	acl_permset_t set;
	acl_entry_t entry;
	bool is_added = acl_create_entry(list, &entry) == 0 &&
			acl_set_tag_type(entry, grantee.is_group ? ACL_GROUP : ACL_USER) == 0 &&
			acl_set_qualifier(entry, &grantee.id) == 0 &&
			acl_get_permset(entry, &set) == 0;

	for (size_t i = 0; is_added && i < ARRAY_LENGTH(permissions); i++)
		is_added = !(rights & permissions[i].right) ||
			   acl_add_perm(set, permissions[i].permission) == 0;
	return is_added;
}

/* A chmod narrows the mask, so that is worked out again even where the entry is there. */
bool access_list_set(int fd, struct grantee grantee, int rights, const char *name,
		     struct error *error)
{
	acl_t old = acl_get_file(link_of(fd).text, ACL_TYPE_ACCESS),
	      list = old ? acl_dup(old) : NULL;
	acl_entry_t entry;
	bool has_entry = list && find_entry(list, grantee, &entry);
	bool is_set = list && ((!has_entry && !rights) ||
			       ((!has_entry || acl_delete_entry(list, entry) == 0) &&
				(!rights || add_entry(&list, grantee, rights)) &&
				acl_calc_mask(&list) == 0 &&
				(acl_cmp(old, list) == 0 ||
				 acl_set_file(link_of(fd).text, ACL_TYPE_ACCESS, list) == 0)));
	int code = errno;

	if (old)
		acl_free(old);
	if (list)
		acl_free(list);
	return is_set ||
	       FAIL(error, code, "cannot set the ACL of %s: %s; its file system must have ACLs",
		    name, strerror(code));
}
