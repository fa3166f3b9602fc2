#include "output/dbi/health.h"

#include "output/dbi/dbi.h"

enum { POWER_IDLE = 0x40, POWER_AWAKE = 0x10, POWER_DISPLAY_ON = 0x04, POWER_UNUSED = 0x03 };
enum { ADDRESS_MODE_USED = 0xfc, PIXEL_FORMAT_USED = 0x07 };

/* A stuck line gives all zeros or all ones; a controller sets a bit, and never the low two. */
static bool is_reply(uint8_t power)
{
	return power != 0 && !(power & POWER_UNUSED);
}

bool health_check(struct bus *bus, uint8_t address_mode, uint8_t pixel_format, enum health *health,
		  struct error *error)
{
	uint8_t power = 0, address = 0, format = 0;

	if (!bus->ops->read(bus, DBI_READ_POWER_MODE, &power, 1, error) ||
	    !bus->ops->read(bus, DBI_READ_ADDRESS_MODE, &address, 1, error) ||
	    !bus->ops->read(bus, DBI_READ_PIXEL_FORMAT, &format, 1, error))
		return false;

	bool as_set = (power & (POWER_IDLE | POWER_AWAKE | POWER_DISPLAY_ON)) ==
			      (POWER_AWAKE | POWER_DISPLAY_ON) &&
		      !((address ^ address_mode) & ADDRESS_MODE_USED) &&
		      !((format ^ pixel_format) & PIXEL_FORMAT_USED);

	*health = as_set ? HEALTH_GOOD : HEALTH_LOST;
	if (!is_reply(power))
		*health = HEALTH_SILENT;
	return true;
}

bool health_read_id(struct bus *bus, bool *answered, uint32_t *id, struct error *error)
{
	uint8_t power[2] = { 0 }, format = 0, bytes[4] = { 0 };

	if (!bus->ops->read(bus, DBI_READ_POWER_MODE, &power[0], 1, error) ||
	    !bus->ops->read(bus, DBI_READ_PIXEL_FORMAT, &format, 1, error) ||
	    !bus->ops->read(bus, DBI_READ_ID, bytes, sizeof(bytes), error) ||
	    !bus->ops->read(bus, DBI_READ_POWER_MODE, &power[1], 1, error))
		return false;
	/* A line that only echoes or floats does not give one reply twice with another between. */
	*answered = is_reply(power[0]) && power[0] == power[1] && format != power[0] &&
		    format & PIXEL_FORMAT_USED;
	/* One dummy bit comes before the ID's three bytes. */
	*id = (uint32_t)bytes[0] << 17 & 0xffffff;
	*id |= (uint32_t)bytes[1] << 9 | (uint32_t)bytes[2] << 1 | bytes[3] >> 7;
	return true;
}
