/* Replies to the read commands (7.1.10, 8.2.3 to 8.2.7 and 8.2.37). */
#include "sim/panel/controller.h"

static uint64_t bit(bool set, int position)
{
	return (uint64_t)set << position;
}

/* The booster, in the highest bit of this and of the power mode, runs while the chip is awake. */
static uint64_t status(const struct sim_registers *registers)
{
	return bit(registers->awake, 31) | (uint64_t)(registers->madctl >> 2) << 25 |
	       (uint64_t)(registers->colmod & SIM_FORMAT_MASK) << 20 | bit(registers->idle, 19) |
	       bit(registers->partial, 18) | bit(registers->awake, 17) |
	       bit(!registers->partial, 16) | bit(registers->display_on, 10) |
	       bit(registers->tearing, 9);
}

static uint64_t power_mode(const struct sim_registers *registers)
{
	return bit(registers->awake, 7) | bit(registers->idle, 6) | bit(registers->partial, 5) |
	       bit(registers->awake, 4) | bit(!registers->partial, 3) |
	       bit(registers->display_on, 2);
}

bool sim_readback(struct sim_controller *controller, uint8_t opcode, uint64_t *reply)
{
	const struct sim_registers *registers = &controller->registers;
	uint64_t colmod_mask = controller->model->colmod_reads_low ? SIM_FORMAT_MASK : 0xff;

	/* Replies of more than a byte come after one dummy bit. */
	switch (opcode) {
	case SIM_OP_READ_ID:
		*reply = (uint64_t)controller->model->id << (64 - 1 - 24);
		return true;
	case SIM_OP_READ_STATUS:
		*reply = status(registers) << (64 - 1 - 32);
		return true;
	case SIM_OP_READ_SCANLINE:
		*reply = (uint64_t)sim_scanline_read_counter(controller) << (64 - 1 - 16);
		return true;
	case SIM_OP_READ_POWER:
		*reply = power_mode(registers) << (64 - 8);
		return true;
	case SIM_OP_READ_MADCTL:
		*reply = (uint64_t)registers->madctl_as_sent << (64 - 8);
		return true;
	case SIM_OP_READ_COLMOD:
		*reply = (registers->colmod & colmod_mask) << (64 - 8);
		return true;
	default:
		return false;
	}
}
