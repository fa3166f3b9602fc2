/* The XPT2046 and ADS7846. Every call is one message that ends with PENIRQ enabled. */
#ifndef PANELD_TOUCH_CHIPS_XPT2046_H
#define PANELD_TOUCH_CHIPS_XPT2046_H

#include "board/spi.h"
#include "touch/sample.h"

enum adc_burst {
	ADC_PRESSURE_ONLY, /* z1 and z2: a fifth of the bus time */
	ADC_EVERYTHING,
};

enum adc_result {
	ADC_READ,
	ADC_SILENT, /* every bit was the same, which no working chip gives */
	ADC_FAILED,
};

/* The time on the wire of ADC_EVERYTHING. */
uint64_t adc_burst_ns(int speed_hz);

/* The sample's counts are set only for ADC_READ, and the error only otherwise. */
enum adc_result adc_read(struct spi *spi, int speed_hz, enum adc_burst burst, struct sample *sample,
			 struct error *error);

#endif
