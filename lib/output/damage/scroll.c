/*
 * Each changed piece of a row votes for the shifts at which the panel has the same piece. Strips
 * vote apart, so a scrollbar or a cursor spoils only its own.
 */
#include "output/damage/scroll.h"

#include <stdlib.h>
#include <string.h>

#include "pixel/word.h"

enum {
	STRIP_PIXELS = 32,
	STRIPS = 3,
	BUCKETS = 1024,
	/* A piece that is as common as this says little, and would make the time quadratic. */
	MATCHES_MAX = 8,
	VOTES_MIN = 4,
	/* With this many, the other strips are not asked. */
	VOTES_DECISIVE = 24,
};

struct election {
	const struct picture *picture, *shadow;
	struct scroll scroll;
	int winner, most;
	uint16_t votes[2 * MEMORY_SIDE_MAX]; /* by shift + MEMORY_SIDE_MAX */
};

INLINE word mix_words(word sum, const uint8_t *bytes)
{
#pragma GCC unroll 16
	for (int i = 0; i < 2 * STRIP_PIXELS; i += (int)sizeof(word))
		sum = word_rotate(sum, 7) + word_load(bytes + i);
	return sum;
}

INLINE uint32_t hash_piece(const struct picture *picture, int x, int row)
{
	const word odd = (word)UINT64_C(0x9e3779b97f4a7c15);
	const uint8_t *bytes = picture_at(picture, x, row);
	word sum = mix_words(0, bytes) * odd;

	if (!picture_is_narrow(picture))
		sum = mix_words(sum, bytes + 2 * STRIP_PIXELS) * odd;
	/* The product's high bits are the well mixed ones. */
	return (uint32_t)(sum >> (WORD_BITS - 32) ^ sum >> (WORD_BITS - 16));
}

/* Of equals, the shortest move wins. */
static void vote(struct election *election, int shift)
{
	int votes = ++election->votes[MEMORY_SIDE_MAX + shift];

	if (votes > election->most ||
	    (votes == election->most && abs(shift) < abs(election->winner))) {
		election->most = votes;
		election->winner = shift;
	}
}

/* Every second row votes. A piece like the one above is left out: flat areas match anywhere. */
static void vote_in_strip(struct election *election, int x)
{
	int height = election->picture->height;
	uint32_t shown[MEMORY_SIDE_MAX], above = 0;
	uint16_t first[BUCKETS] = { 0 }, next[MEMORY_SIDE_MAX]; /* chains of rows; 0 ends one */

	for (int row = 0; row < height; row++) {
		shown[row] =
			hash_piece(election->shadow, x, scroll_memory_row(election->scroll, row));
		if (row > 0 && shown[row] != shown[row - 1]) {
			next[row] = first[shown[row] % BUCKETS];
			first[shown[row] % BUCKETS] = (uint16_t)row;
		}
	}
	for (int row = 0; row < height; row += 2) {
		uint32_t hash = hash_piece(election->picture, x, row);
		int match = hash != above && hash != shown[row] ? first[hash % BUCKETS] : 0;

		for (int tries = 0; match && tries < MATCHES_MAX; tries++, match = next[match])
			if (shown[match] == hash)
				vote(election, match - row);
		above = hash;
	}
}

/* Of the strips from first to before end, the one with the most changed rows; -1 with none. */
static int busiest_strip(const struct bitmap *changed, int height, int first, int end)
{
	int busiest = -1, most = 0;

	for (int strip = first; strip < end; strip++) {
		int rows = 0;

		for (int row = 0; row < height; row += 5)
			rows += (uint32_t)(changed->lines[row].words[strip / 2] >>
					   strip % 2 * 32) != 0;
		if (rows > most) {
			most = rows;
			busiest = strip;
		}
	}
	return busiest;
}

int scroll_detect(const struct picture *picture, const struct picture *shadow, struct scroll scroll,
		  const struct bitmap *changed)
{
	struct election election = { .picture = picture, .shadow = shadow, .scroll = scroll };
	int strips = divide_up(picture->width, STRIP_PIXELS);

	if (picture->stride < STRIP_PIXELS)
		return 0;
	for (int turn = 0; turn < STRIPS && election.most < VOTES_DECISIVE; turn++) {
		int part = (turn + STRIPS / 2) % STRIPS; /* the middle first */
		int strip = busiest_strip(changed, picture->height, strips * part / STRIPS,
					  strips * (part + 1) / STRIPS);

		if (strip >= 0)
			vote_in_strip(&election, min_int(strip * STRIP_PIXELS,
							 picture->stride - STRIP_PIXELS));
	}
	return election.most >= VOTES_MIN ? election.winner : 0;
}
