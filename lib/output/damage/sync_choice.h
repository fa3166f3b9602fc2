/*
 * Which plan to send when one refresh is to show all of it.
 *
 * A scroll towards the last row is the hard case: the rows that it brings in at the top are those
 * that the scan read last, so there is little more than the blanking to write them in. A shorter
 * scroll area lengthens that time by the rows that it leaves out, which are then sent plainly.
 */
#ifndef PANELD_OUTPUT_DAMAGE_SYNC_CHOICE_H
#define PANELD_OUTPUT_DAMAGE_SYNC_CHOICE_H

#include "output/damage/damage.h"
#include "output/damage/sync_fit.h"

/*
 * After damage_plan(): times the plan, or puts a dearer one that fits in its place. It returns
 * false where none does. The plan is then as it was, unless a shorter area will let the next ones
 * fit.
 */
bool sync_choose_plan(struct damage *damage, const struct picture *picture, struct address address,
		      const struct scanline_model *model, struct timetable *timetable);

#endif
