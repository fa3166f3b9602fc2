#include "sim/touch/adc.h"

#include <inttypes.h>

#include "sim/noise.h"

enum { CONTROL_8_BIT = 0x08, CONTROL_SINGLE_ENDED = 0x04, CONTROL_PD0 = 0x01 };

enum {
	CHANNEL_TEMPERATURE_0 = 0,
	CHANNEL_Y = 1,
	CHANNEL_Z1 = 3,
	CHANNEL_Z2 = 4,
	CHANNEL_X = 5,
	CHANNEL_TEMPERATURE_1 = 7,
};

enum {
	CLOCK_MAX_HZ = 2500000,
	FULL_SCALE = 4095,
	/* About 600 and 715 mV against the 2.5 V reference. */
	TEMPERATURE_0_COUNTS = 983,
	TEMPERATURE_1_COUNTS = 1171,
	UNSETTLED_COUNTS = 200,
	/* A start bit may come this near the end of a conversion: 15 clocks for 12 bits. */
	OVERLAP_CLOCKS = 6,
};

void sim_adc_init(struct sim_adc *adc, struct sim_faults *faults)
{
	*adc = (struct sim_adc){
		.faults = faults,
		.noise = SIM_NOISE_SEED,
		.channel = -1,
		.penirq_enabled = true,
	};
}

static bool drives_plates(int channel)
{
	return channel == CHANNEL_X || channel == CHANNEL_Y || channel == CHANNEL_Z1 ||
	       channel == CHANNEL_Z2;
}

bool sim_adc_penirq_level(const struct sim_adc *adc)
{
	return adc->penirq_enabled ? !adc->pressed : !drives_plates(adc->channel);
}

void sim_adc_set_contact(struct sim_adc *adc, const struct sim_contact *contact)
{
	bool before = sim_adc_penirq_level(adc);

	adc->pressed = contact != NULL;
	if (contact)
		adc->contact = *contact;
	adc->edge |= sim_adc_penirq_level(adc) != before;
}

static int random_up_to(struct sim_adc *adc, int most)
{
	return (int)(sim_noise(&adc->noise) % ((uint32_t)most + 1));
}

static int position(struct sim_adc *adc, int value)
{
	int noise = clamp_int(adc->contact.noise, 0, FULL_SCALE);

	if (!adc->pressed) /* the sensing plate floats */
		return random_up_to(adc, FULL_SCALE);
	return value - noise + random_up_to(adc, 2 * noise);
}

static int measure(struct sim_adc *adc, int channel)
{
	bool single_ended = adc->control & CONTROL_SINGLE_ENDED;

	switch (channel) {
	case CHANNEL_X:
		return position(adc, adc->contact.x);
	case CHANNEL_Y:
		return position(adc, adc->contact.y);
	case CHANNEL_Z1:
		return adc->pressed ? adc->contact.z1 : random_up_to(adc, 3);
	case CHANNEL_Z2:
		return adc->pressed ? adc->contact.z2 : FULL_SCALE - random_up_to(adc, 3);
	case CHANNEL_TEMPERATURE_0:
		return single_ended ? TEMPERATURE_0_COUNTS : 0;
	case CHANNEL_TEMPERATURE_1:
		return single_ended ? TEMPERATURE_1_COUNTS : 0;
	default: /* modules ground the battery and auxiliary inputs */
		return 0;
	}
}

struct sim_contact sim_adc_read_levels(struct sim_adc *adc)
{
	static const int channels[] = { CHANNEL_X, CHANNEL_Y, CHANNEL_Z1, CHANNEL_Z2 };
	int counts[ARRAY_LENGTH(channels)];

	for (size_t i = 0; i < ARRAY_LENGTH(channels); i++)
		counts[i] = clamp_int(measure(adc, channels[i]), 0, FULL_SCALE);
	return (struct sim_contact){ counts[0], counts[1], counts[2], counts[3], 0 };
}

static void start_conversion(struct sim_adc *adc)
{
	int channel = adc->control >> 4 & 7;
	int bits = adc->control & CONTROL_8_BIT ? 8 : 12;
	int value = clamp_int(measure(adc, channel), 0, FULL_SCALE);
	bool before = sim_adc_penirq_level(adc);

	if (channel != adc->channel && drives_plates(channel))
		value += value > FULL_SCALE / 2 ? -UNSETTLED_COUNTS : UNSETTLED_COUNTS;
	/* The result follows one busy bit. */
	adc->output = (uint16_t)(value >> (12 - bits) << (15 - bits));
	adc->clocks_left = 1 + bits;
	adc->power_down = !(adc->control & CONTROL_PD0);
	adc->channel = channel;
	adc->penirq_enabled = false;
	/* Switching the plates disturbs PENIRQ even while the pen holds it low. */
	adc->edge |= drives_plates(channel) || sim_adc_penirq_level(adc) != before;
}

static void end_conversion(struct sim_adc *adc)
{
	bool before = sim_adc_penirq_level(adc);

	adc->penirq_enabled = adc->power_down;
	adc->edge |= sim_adc_penirq_level(adc) != before;
}

static bool clock_bit(struct sim_adc *adc, bool in)
{
	bool out = adc->output & 0x8000;
	bool listening = adc->clocks_left <= OVERLAP_CLOCKS;

	adc->output = (uint16_t)(adc->output << 1);
	if (adc->clocks_left > 0 && --adc->clocks_left == 0)
		end_conversion(adc);
	if (in && !listening) {
		sim_fault(adc->faults, "a 1 bit went to the ADC early in a conversion");
	} else if (in || adc->control_bits > 0) {
		adc->control = (uint8_t)(adc->control << 1 | in);
		adc->control_bits = (adc->control_bits + 1) % 8;
		if (adc->control_bits == 0)
			start_conversion(adc);
	}
	return out;
}

void sim_adc_transfer(struct sim_adc *adc, const struct sim_transfer *transfer)
{
	if (transfer->speed_hz > CLOCK_MAX_HZ)
		sim_fault(adc->faults, "the ADC was clocked at %" PRIu32 " Hz, above its %d",
			  transfer->speed_hz, CLOCK_MAX_HZ);
	for (size_t i = 0; i < transfer->length; i++) {
		uint8_t in = transfer->tx ? transfer->tx[i] : 0;
		uint8_t out = 0;

		for (int bit = 7; bit >= 0; bit--)
			out = (uint8_t)(out << 1 | clock_bit(adc, in >> bit & 1));
		if (adc->state != SIM_ADC_WORKING)
			out = adc->state == SIM_ADC_MISO_HIGH ? 0xff : 0x00;
		if (transfer->rx)
			transfer->rx[i] = out;
	}
}

/* A conversion that is cut off never powers down, so PENIRQ stays disabled. */
void sim_adc_deselect(struct sim_adc *adc)
{
	adc->control_bits = 0;
	adc->clocks_left = 0;
	adc->output = 0;
}
