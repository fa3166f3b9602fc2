/* The framing of the three SPI buses, and of SPI made of GPIO lines. */
#include <inttypes.h>
#include <string.h>

#include "sim/panel/module.h"

/* Under a judge, pixels reach the memory in pieces that are short against a line of the scan. */
enum { BATCH_BYTES = 768, JUDGED_BATCH_BYTES = 48 };

static size_t batch_bytes(const struct sim_module *module)
{
	return module->controller.scanline.judge ? JUDGED_BATCH_BYTES : BATCH_BYTES;
}

static uint8_t tx_byte(const struct sim_transfer *transfer, size_t index)
{
	return transfer->tx ? transfer->tx[index] : 0;
}

static uint64_t byte_end_ns(const struct sim_transfer *transfer, size_t index)
{
	return transfer->start_ns +
	       (transfer->end_ns - transfer->start_ns) * (index + 1) / transfer->length;
}

/* An opcode or a parameter. Only pixels may go faster than the rated clock. */
static void take_command_byte(struct sim_module *module, bool is_data, uint8_t byte,
			      uint32_t speed_hz, uint64_t at_ns)
{
	struct sim_controller *controller = &module->controller;
	int rated_hz = module->interface->rated_hz;

	if (rated_hz > 0 && speed_hz > (uint32_t)rated_hz && !module->takes_nops)
		sim_fault(controller->faults,
			  "%scommand %02X was clocked at %" PRIu32 " Hz, above the rated %d",
			  is_data ? "a parameter of " : "", is_data ? controller->opcode : byte,
			  speed_hz, rated_hz);
	sim_scanline_advance(controller, at_ns);
	if (is_data)
		sim_controller_parameter(controller, byte);
	else
		sim_controller_opcode(controller, byte, at_ns);
	sim_rgb_judge(module);
}

/* The rest of the transfer. */
static void take_pixels(struct sim_module *module, const struct sim_transfer *transfer, size_t from)
{
	static const uint8_t zeros[BATCH_BYTES];

	if (transfer->tx && !module->controller.scanline.judge) {
		sim_memory_write(&module->controller, transfer->tx + from, transfer->length - from);
		return;
	}
	for (size_t count; from < transfer->length; from += count) {
		count = (size_t)min_u64(transfer->length - from, batch_bytes(module));
		sim_scanline_advance(&module->controller, byte_end_ns(transfer, from + count / 2));
		sim_memory_write(&module->controller, transfer->tx ? transfer->tx + from : zeros,
				 count);
	}
}

static void give_reply(struct sim_module *module, const struct sim_transfer *transfer, size_t from)
{
	struct sim_controller *controller = &module->controller;

	if (transfer->speed_hz > (uint32_t)module->interface->read_hz)
		sim_fault(controller->faults,
			  "read %02X was clocked at %" PRIu32 " Hz, above the rated %d",
			  controller->opcode, transfer->speed_hz, module->interface->read_hz);

	bool is_memory = controller->opcode == SIM_OP_READ;
	bool is_heard = module->sdo_wired && !(is_memory && module->hides_memory) &&
			controller->scanline.fault != SIM_SCANLINE_MISO_LOW;

	for (size_t i = from; i < transfer->length; i++, controller->reply <<= 8) {
		uint8_t byte = is_memory ? sim_memory_read(controller)
					 : (uint8_t)(controller->reply >> 56);

		if (controller->scanline.fault == SIM_SCANLINE_MISO_HIGH)
			byte = 0xff;
		if (transfer->rx)
			transfer->rx[i] = is_heard ? byte : 0;
	}
}

/* Returns how many bytes came before a reply. */
static size_t take_spi4(struct sim_module *module, const struct sim_transfer *transfer)
{
	bool is_data = sim_module_pin(module, SIM_PIN_DC);

	for (size_t i = 0; i < transfer->length; i++) {
		if (module->controller.phase == SIM_PHASE_REPLY) {
			give_reply(module, transfer, i);
			return i;
		}
		if (is_data && sim_controller_wants_pixels(&module->controller)) {
			take_pixels(module, transfer, i);
			break;
		}
		take_command_byte(module, is_data, tx_byte(transfer, i), transfer->speed_hz,
				  byte_end_ns(transfer, i));
	}
	return transfer->length;
}

/* Each word is D/C and then eight bits; words pay no heed to the ends of bytes or transfers. */
static void take_spi3(struct sim_module *module, const struct sim_transfer *transfer)
{
	struct sim_controller *controller = &module->controller;
	const struct sim_transfer local = *transfer; /* so that the loop need not reload it */
	bool wants_pixels = sim_controller_wants_pixels(controller);
	uint32_t word = module->word;
	int bits = module->word_bits;
	uint32_t word_hz =
		bits && module->word_hz > local.speed_hz ? module->word_hz : local.speed_hz;
	uint8_t pixels[BATCH_BYTES];
	size_t count = 0, count_max = batch_bytes(module);

	for (size_t i = 0; i < local.length; i++) {
		word = word << 8 | tx_byte(&local, i);
		bits += 8;
		if (bits < 9)
			continue;
		bits -= 9;

		bool is_data = word >> bits & 0x100;
		bool is_pixel = is_data && wants_pixels;
		uint8_t byte = (uint8_t)(word >> bits);

		if (is_pixel)
			pixels[count++] = byte;
		if (count == count_max || (count > 0 && !is_pixel)) {
			sim_scanline_advance(controller, byte_end_ns(transfer, i));
			sim_memory_write(controller, pixels, count);
			count = 0;
		}
		if (!is_pixel) {
			take_command_byte(module, is_data, byte, word_hz, byte_end_ns(transfer, i));
			wants_pixels = sim_controller_wants_pixels(controller);
		}
		word_hz = local.speed_hz;
	}
	sim_scanline_advance(controller, local.end_ns);
	if (count > 0)
		sim_memory_write(controller, pixels, count);
	module->word = word;
	module->word_bits = bits;
	module->word_hz = word_hz;
}

/* Shift registers make one 16-bit strobe of every two bytes. */
static void take_shift16(struct sim_module *module, const struct sim_transfer *transfer)
{
	struct sim_controller *controller = &module->controller;
	bool is_data = sim_module_pin(module, SIM_PIN_DC);

	if (transfer->length % 2) {
		sim_fault(controller->faults, "a transfer of %zu bytes to the 16-bit bridge",
			  transfer->length);
		return;
	}
	for (size_t i = 0; i < transfer->length; i += 2) {
		if (is_data && sim_controller_wants_pixels(controller)) {
			take_pixels(module, transfer, i);
			return;
		}
		if (tx_byte(transfer, i) != 0)
			sim_fault(controller->faults,
				  "the %s word %02X %02X does not start with 00",
				  is_data ? "parameter" : "command", tx_byte(transfer, i),
				  tx_byte(transfer, i + 1));
		take_command_byte(module, is_data, tx_byte(transfer, i + 1), transfer->speed_hz,
				  byte_end_ns(transfer, i + 1));
	}
}

/* No clock is too fast for a data line that never moves: whatever is sampled is a NOP. */
static bool is_run_of_nops(const struct sim_module *module, const struct sim_transfer *transfer)
{
	enum { RUN_BYTES_MIN = 18 };

	if (transfer->length < RUN_BYTES_MIN || module->word_bits ||
	    (module->command_bus != BUS_SPI3 && sim_module_pin(module, SIM_PIN_DC)))
		return false;
	for (size_t i = 0; i < transfer->length; i++)
		if (tx_byte(transfer, i))
			return false;
	return true;
}

static bool is_overclocked(const struct sim_module *module, const struct sim_transfer *transfer)
{
	/* The times are whole nanoseconds, rounded down. */
	return module->clean_hz &&
	       transfer->length * 8 * NS_PER_S >
		       (transfer->end_ns - transfer->start_ns + 1) * (uint64_t)module->clean_hz;
}

void sim_module_transfer(struct sim_module *module, const struct sim_transfer *transfer)
{
	size_t silent = transfer->length;

	if (transfer->length == 0 || module->is_out_of_step)
		return;
	module->bytes += transfer->length;
	module->controller.is_overclocked = is_overclocked(module, transfer);
	module->takes_nops = is_run_of_nops(module, transfer);
	if (module->command_bus == BUS_SPI4)
		silent = take_spi4(module, transfer);
	else if (module->command_bus == BUS_SPI3)
		take_spi3(module, transfer);
	else if (module->command_bus == BUS_SPI_SHIFT16)
		take_shift16(module, transfer);
	module->takes_nops = false;
	if (transfer->rx)
		memset(transfer->rx, 0, silent);
}

void sim_module_deselect(struct sim_module *module)
{
	if (module->word_bits)
		sim_fault(module->controller.faults, "CS rose after %d bits of a 9-bit word",
			  module->word_bits);
	module->word_bits = 0;
	if (module->controller.phase == SIM_PHASE_REPLY)
		module->controller.phase = SIM_PHASE_DISCARD;
}

void sim_module_bitbang(struct sim_module *module, uint32_t changed, uint64_t at_ns)
{
	struct sim_controller *controller = &module->controller;
	bool three_wire = module->command_bus == BUS_SPI3;

	if (sim_module_pin(module, SIM_PIN_CS)) {
		if (module->word_bits && !controller->cut_short)
			sim_fault(controller->faults, "CS rose after %d bits of a word",
				  module->word_bits);
		module->word_bits = 0;
		return;
	}
	if (!(changed & module->levels & SIM_PIN_BIT(SIM_PIN_SCLK)))
		return;
	if (changed != SIM_PIN_BIT(SIM_PIN_SCLK))
		sim_fault(controller->faults, "another pin changed as SCLK rose");

	uint64_t speed_hz = NS_PER_S / max_u64(at_ns - module->sclk_rose_ns, 1);

	module->sclk_rose_ns = at_ns;
	module->word_hz = (uint32_t)max_u64(speed_hz, module->word_bits ? module->word_hz : 0);
	module->word = module->word << 1 | sim_module_pin(module, SIM_PIN_MOSI);
	if (++module->word_bits < (three_wire ? 9 : 8))
		return;
	module->word_bits = 0;
	module->bytes++;
	take_command_byte(module,
			  three_wire ? module->word >> 8 & 1 : sim_module_pin(module, SIM_PIN_DC),
			  (uint8_t)module->word, module->word_hz, at_ns);
}
