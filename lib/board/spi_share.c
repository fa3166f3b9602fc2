#include "board/spi_share.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* Counts one more user of the share that was found, or else of a new one. */
static struct spi_share *take(struct spi_share *found, struct os *os, struct error *error)
{
	struct spi_share *share = found ? found : allocate(1, sizeof(*share), error);

	if (share && !found) {
		*share = (struct spi_share){ .next = os->spi_shares,
					     .is_stale = true,
					     .handle = -1 };
		os->spi_shares = share;
	}
	if (share)
		share->users++;
	return share;
}

static void close_device(struct spi_share *share, struct os *os)
{
	if (share->handle >= 0)
		os->ops->spi_close(os, share->handle);
	share->handle = -1;
	pins_release(&share->pins);
}

int spi_share_node(struct spi_share **share, struct os *os, const char *path, bool may_share)
{
	struct spi_share *node = may_share ? os->spi_shares : NULL;
	struct error ignored;

	while (node && !(node->may_be_joined && strcmp(node->path, path) == 0))
		node = node->next;
	node = take(node, os, &ignored);
	if (!node)
		return -ENOMEM;
	if (node->is_stale) {
		close_device(node, os);
		text_copy(node->path, sizeof(node->path), path);
		node->may_be_joined = may_share;
		node->handle = os->ops->spi_open(os, path);
		node->mode = 0;
		node->is_stale = node->handle < 0;
	}

	int result = min_int(node->handle, 0);

	if (result < 0)
		spi_share_drop(node, os);
	else
		*share = node;
	return result;
}

static bool is_on_line(const struct spi_share *share, const struct line *line)
{
	return share->line.offset == line->offset &&
	       !strcmp(share->line.chip.path, line->chip.path);
}

bool spi_share_select(struct spi_share **share, struct os *os, const struct line *line,
		      struct error *error)
{
	struct spi_share *select = os->spi_shares;

	*share = NULL;
	if (!line->wired)
		return true;
	while (select && !is_on_line(select, line))
		select = select->next;
	select = take(select, os, error);
	if (!select)
		return false;
	if (select->is_stale) {
		close_device(select, os);
		select->line = *line;
		select->is_stale =
			!pins_request_output(&select->pins, os, &select->line, true, error);
	}
	if (select->is_stale)
		spi_share_drop(select, os);
	else
		*share = select;
	return *share != NULL;
}

void spi_share_drop(struct spi_share *share, struct os *os)
{
	struct spi_share **link = &os->spi_shares;

	if (!share || --share->users)
		return;
	close_device(share, os);
	while (*link != share)
		link = &(*link)->next;
	*link = share->next;
	free(share);
}
