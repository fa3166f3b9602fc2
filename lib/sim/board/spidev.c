/* spidev's nodes, its limits, and the time that a message takes. */
#include <errno.h>
#include <string.h>

#include "base/text.h"
#include "config/touch_traits.h"
#include "sim/board/board.h"

enum {
	TRANSFERS_MAX = 511,
	/* spidev rounds each transfer up to ARCH_DMA_MINALIGN, which is largest on arm64. */
	TRANSFER_ALIGN_BYTES = 128,
	NODE_SPEED_HZ = 500000, /* for a transfer that names none */
};

bool sim_spi_has_node(const struct sim *sim, enum sim_node node)
{
	const struct config *wiring = &sim->setup.wiring;

	if (node == SIM_NODE_ADC)
		return touch_spi_node(wiring)[0] != '\0';
	return output_spi_node(wiring)[0] != '\0';
}

/* Returns an enum sim_node, or -1. */
static int find_node(const struct sim *sim, const char *path)
{
	const struct config *wiring = &sim->setup.wiring;
	const char *panel = output_spi_node(wiring);

	if (sim_spi_has_node(sim, SIM_NODE_PANEL) && strcmp(path, panel) == 0)
		return SIM_NODE_PANEL;
	if (sim_spi_has_node(sim, SIM_NODE_ADC) && strcmp(path, wiring->touch.device) == 0)
		return SIM_NODE_ADC;
	return -1;
}

static void kill_handles(struct sim *sim, enum sim_node node)
{
	for (int i = 0; i < SIM_SPI_HANDLES_MAX; i++)
		if (sim->spi_handles[i].node == node)
			sim->spi_handles[i].dead = true;
}

void sim_spi_unplug(struct sim *sim)
{
	kill_handles(sim, SIM_NODE_PANEL);
	kill_handles(sim, SIM_NODE_ADC);
}

bool sim_bind_rival(struct sim *sim, const char *path, const char *driver)
{
	int node = find_node(sim, path);

	if (node < 0)
		return false;
	text_copy(sim->rivals[node], sizeof(sim->rivals[node]), driver ? driver : "");
	if (driver)
		kill_handles(sim, (enum sim_node)node);
	if (driver && node == SIM_NODE_PANEL)
		sim_module_interrupt(&sim->module, 0);
	return true;
}

bool sim_spi_rival(struct os *os, const char *path, char *driver, size_t size)
{
	struct sim *sim = sim_from_os(os);
	int node = find_node(sim, path);

	if (node < 0 || !sim->rivals[node][0])
		return false;
	text_copy(driver, size, sim->rivals[node]);
	return true;
}

int sim_spi_open(struct os *os, const char *path)
{
	struct sim *sim = sim_from_os(os);
	int node = find_node(sim, path);
	int failure = sim_begin_call(sim, 0);
	int unused = -EMFILE;

	if (failure)
		return failure;
	if (node < 0 || sim->unplugged || sim->rivals[node][0])
		return -ENOENT;
	for (int i = SIM_SPI_HANDLES_MAX - 1; i >= 0; i--) {
		const struct sim_spi_handle *handle = &sim->spi_handles[i];

		if (!handle->open)
			unused = i;
		else if (!handle->dead && handle->node == (enum sim_node)node)
			return -EWOULDBLOCK;
	}
	if (unused >= 0) {
		sim->spi_handles[unused] =
			(struct sim_spi_handle){ .open = true, .node = (enum sim_node)node };
		sim->open_handles++;
	}
	return unused;
}

static bool check_handle(struct sim *sim, int handle)
{
	if (handle >= 0 && handle < SIM_SPI_HANDLES_MAX && sim->spi_handles[handle].open)
		return true;
	sim_fault(&sim->faults, "SPI handle %d is not open", handle);
	return false;
}

void sim_spi_close(struct os *os, int handle)
{
	struct sim *sim = sim_from_os(os);

	if (!check_handle(sim, handle))
		return;
	sim->spi_handles[handle].open = false;
	sim->open_handles--;
}

int sim_spi_set_mode(struct os *os, int handle, int mode)
{
	struct sim *sim = sim_from_os(os);
	int failure = sim_begin_call(sim, 0);

	if (failure)
		return failure;
	if (!check_handle(sim, handle))
		return -EBADF;
	sim->spi_handles[handle].mode = mode;
	return sim->spi_handles[handle].dead ? -ESHUTDOWN : 0;
}

int sim_spi_bufsiz(struct os *os)
{
	return sim_from_os(os)->setup.bufsiz;
}

/* Returns what the kernel would refuse the message with, or 0. */
static int check_message(struct sim *sim, const struct spi_ioc_transfer *transfers, int count)
{
	uint32_t limit = (uint32_t)sim->setup.controller_limit_bytes;
	uint64_t tx_bytes = 0;
	uint64_t rx_bytes = 0;

	for (int i = 0; i < count; i++) {
		const struct spi_ioc_transfer *transfer = &transfers[i];
		uint64_t room = ((uint64_t)transfer->len + TRANSFER_ALIGN_BYTES - 1) /
				TRANSFER_ALIGN_BYTES * TRANSFER_ALIGN_BYTES;

		tx_bytes += transfer->tx_buf ? room : 0;
		rx_bytes += transfer->rx_buf ? room : 0;
		if (max_u64(tx_bytes, rx_bytes) > (uint64_t)sim->setup.bufsiz ||
		    (limit && transfer->len > limit))
			return -EMSGSIZE;
		if (transfer->bits_per_word != 0 && transfer->bits_per_word != 8) {
			sim_fault(&sim->faults, "words of %d bits; many controllers have only 8",
				  transfer->bits_per_word);
			return -EINVAL;
		}
	}
	return 0;
}

void sim_spi_selects_rose(struct sim *sim, uint32_t pins)
{
	if (pins & SIM_PIN_BIT(SIM_PIN_CS) && sim_spi_has_node(sim, SIM_NODE_PANEL))
		sim_module_deselect(&sim->module);
	if (pins & SIM_PIN_BIT(SIM_PIN_TOUCH_CS))
		sim_adc_deselect(&sim->adc);
}

enum selection { UNSELECTED, SELECTED_BY_NODE, SELECTED_BY_LINE };

static const char *path_of(const struct sim *sim, enum sim_node node)
{
	const struct config *wiring = &sim->setup.wiring;

	return node == SIM_NODE_PANEL ? output_spi_node(wiring) : wiring->touch.device;
}

/* Both chips are on one clock and MOSI, so a chip that is selected hears every node. */
static enum selection selection_of(struct sim *sim, enum sim_node chip, enum sim_node sender)
{
	static const char *const native_paths[] = { "/dev/spidev0.0", "/dev/spidev0.1" };
	enum sim_pin pin = chip == SIM_NODE_PANEL ? SIM_PIN_CS : SIM_PIN_TOUCH_CS;
	const char *path = path_of(sim, sender);

	if (!sim_spi_has_node(sim, chip))
		return UNSELECTED;
	if (!(sim->module.wired & SIM_PIN_BIT(pin)))
		return strcmp(path, path_of(sim, chip)) == 0 ? SELECTED_BY_NODE : UNSELECTED;
	for (size_t i = 0; i < ARRAY_LENGTH(native_paths); i++)
		if (sim->native_select_pins[i] & SIM_PIN_BIT(pin) &&
		    strcmp(path, native_paths[i]) == 0)
			return SELECTED_BY_NODE;
	if (!(sim_gpio_driven_pins(sim) & SIM_PIN_BIT(pin)))
		sim->floating_select_messages++;
	return sim_module_pin(&sim->module, pin) ? UNSELECTED : SELECTED_BY_LINE;
}

static void move_clock_to_rest(struct sim *sim, int mode, enum selection panel, enum selection adc)
{
	bool rests_high = mode & SPI_RESTS_HIGH;

	if (rests_high == sim->clock_rests_high)
		return;
	sim->clock_rests_high = rests_high;
	if (panel == SELECTED_BY_LINE || adc == SELECTED_BY_LINE)
		sim_fault(&sim->faults, "the clock moved to its rest while a chip was selected");
	sim->module.is_out_of_step |= sim->setup.lacks_chip_select;
}

/* Returns when the transfer ends. */
static uint64_t run_transfer(struct sim *sim, enum selection panel, enum selection adc,
			     const struct spi_ioc_transfer *request, bool is_last, int mode,
			     uint64_t start_ns)
{
	struct sim_transfer transfer = {
		.tx = (const uint8_t *)(uintptr_t)request->tx_buf,
		.rx = (uint8_t *)(uintptr_t)request->rx_buf,
		.length = request->len,
		.speed_hz = request->speed_hz ? request->speed_hz : NODE_SPEED_HZ,
		.start_ns = start_ns,
	};
	bool deselect = is_last || request->cs_change;

	if (!request->speed_hz)
		sim_fault(&sim->faults, "a transfer with speed_hz 0 has an unknown clock");
	if (is_last && request->cs_change)
		sim_fault(&sim->faults, "cs_change on the last transfer leaves CS asserted");
	transfer.speed_hz =
		(uint32_t)((uint64_t)transfer.speed_hz * (uint64_t)sim->setup.wire_percent / 100);
	transfer.end_ns = start_ns + (uint64_t)request->len * 8 * NS_PER_S / transfer.speed_hz;
	if (panel) {
		sim_module_transfer(&sim->module, &transfer);
		if (deselect && panel == SELECTED_BY_NODE)
			sim_module_deselect(&sim->module);
	} else if (adc) {
		sim_touch_transfer(sim, &transfer, mode);
		if (deselect && adc == SELECTED_BY_NODE)
			sim_adc_deselect(&sim->adc);
	} else if (transfer.rx) {
		memset(transfer.rx, 0, transfer.length);
	}
	return transfer.end_ns + request->delay_usecs * NS_PER_US;
}

int sim_spi_message(struct os *os, int handle, const struct spi_ioc_transfer *transfers, int count)
{
	struct sim *sim = sim_from_os(os);
	int failure = sim_begin_call(sim, 0);

	if (failure)
		return failure;
	if (sim->worker.step && !sim->worker.in_step && !sim->worker.pauses)
		sim_fault(&sim->faults, "both threads are on the SPI bus at once");
	if (!check_handle(sim, handle))
		return -EBADF;
	if (sim->spi_handles[handle].dead)
		return -ESHUTDOWN;
	if (count > TRANSFERS_MAX) {
		/* The ioctl's size field overflows to 0, so the kernel succeeds in doing nothing.
		 */
		sim_fault(&sim->faults, "a message of %d transfers; spidev takes %d", count,
			  TRANSFERS_MAX);
		return 0;
	}

	enum sim_node node = sim->spi_handles[handle].node;
	enum selection panel = selection_of(sim, SIM_NODE_PANEL, node);
	enum selection adc = selection_of(sim, SIM_NODE_ADC, node);

	if (panel && adc)
		sim_fault(&sim->faults, "the panel and the ADC are selected at once");
	failure = check_message(sim, transfers, count);
	if (failure && panel)
		sim_module_interrupt(&sim->module, 0);
	if (failure)
		return failure;

	int mode = sim->spi_handles[handle].mode;

	move_clock_to_rest(sim, mode, panel, adc);
	if (panel && mode != sim->setup.wiring.bus.mode) {
		sim_fault(&sim->faults, "a message in SPI mode %d; the panel needs %d", mode,
			  sim->setup.wiring.bus.mode);
		panel = UNSELECTED;
	}

	uint64_t start_ns = sim_now_ns(sim);
	uint64_t end_ns = start_ns + sim->setup.message_cost_ns;
	int total = 0;

	for (int i = 0; i < count; i++) {
		end_ns = run_transfer(sim, panel, adc, &transfers[i], i == count - 1, mode, end_ns);
		total += (int)transfers[i].len;
	}
	if (panel) {
		sim->module.messages++;
		sim->bus_ns += end_ns - start_ns;
	} else if (adc) {
		sim->adc.messages++;
		sim_gpio_forward_edge(sim);
	}
	sim_busy_until(sim, end_ns);
	return total;
}
