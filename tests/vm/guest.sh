# shellcheck shell=bash
# What the cases are written with. Any command that fails, fails the case.
set -eEuo pipefail

readonly ili9341=pv02419y0140u ili9488=pv035hv-cira5007-r
readonly board_lines='dc = 25; reset = 24; backlight = 18;'
# Only a failing case waits this long.
readonly wait_limit_s=60
export ili9341 ili9488

fail() {
	echo "$*" >&2
	exit 1
}

finish() {
	local status=$? warned_or_died=$((1 << 9 | 1 << 7))
	if (($(</proc/sys/kernel/tainted) & warned_or_died)); then
		dmesg --level=emerg,alert,crit,err,warn
		status=1
	fi
	if ((status != 0)); then
		[[ ! -f /tmp/paneld.log ]] || sed 's/^/paneld said: /' /tmp/paneld.log
		[[ ! -S /run/systemd/private ]] || journalctl --no-pager -u 'paneld*' || true
		busybox top -b -n 1 | sed -n '1,12s/^/top: /p' || true
		dd if=/dev/board of=/out/trace bs=1M status=none
		cp /tmp/*.{conf,ppm} /out 2>/dev/null || true
	fi
	exit "$status"
}
trap finish EXIT
trap 'echo "${BASH_SOURCE[0]}:$LINENO: $BASH_COMMAND failed" >&2' ERR

# await COMMAND...: until it succeeds.
await() {
	local deadline_s=$((SECONDS + wait_limit_s))
	until "$@"; do
		((SECONDS < deadline_s)) || fail "gave up waiting for: $*"
		sleep 0.1
	done
}

# board ORDER...: see board/board.c.
board() {
	echo "$*" >/dev/board
}

# load_vfb WIDTH HEIGHT BITS [VIRTUAL_WIDTH VIRTUAL_HEIGHT]
load_vfb() {
	modprobe vfb vfb_enable=1 videomemorysize=$((8 << 20))
	fb mode "$@"
}

# load_card [PARAMETER...]: see board/card.c.
load_card() {
	modprobe -a drm_kms_helper drm_shmem_helper
	insmod /paneld/build/vm/card.ko "$@"
}

# make_memory_root PROGRAM...: /tmp/root, with the modules too. On the instruction clock, time races
# while the host reads a file, or even a link.
make_memory_root() {
	local folder
	for folder in dev proc run sys; do
		mkdir -p /tmp/root/$folder
		mount --bind /$folder /tmp/root/$folder
	done
	cp -r "$@" conf/modules /tmp/root
	ldd "$@" | grep -o '/[^ ]*\.so[^ ]*' | sort -u | xargs cp -L --parents -t /tmp/root
}

# configure MODULE ROTATION [SETTINGS [GPIO_SETTINGS]]: writes the daemon's configuration. The
# judge gets the board's true wiring, whatever the daemon is told.
configure() {
	rotation=$2
	echo "configuration: $*"
	echo "module = \"$1\"; rotation = $2; gpio = { ${4:-$board_lines} }; ${3:-}" >/tmp/paneld.conf
	echo "module = \"$1\"; gpio = { chip = \"pinctrl-bcm2711\"; $board_lines };" >/tmp/wiring.conf
}

start_judge() {
	coproc judge { exec judge /tmp/wiring.conf /paneld/conf/modules /dev/board; }
	judge_pid=$!
	: >/tmp/previous.ppm
}

# Starts the daemon, and a judge whose panel has just been given power.
start_paneld() {
	board clear
	start_judge
	: >/tmp/paneld.log
	paneld --config /tmp/paneld.conf 2>>/tmp/paneld.log &
	paneld_pid=$!
}

# logged TEXT: whether the daemon's log has it.
logged() {
	grep -qF -- "$1" /tmp/paneld.log
}

# ask_judge QUESTION...: see judge.c. Succeeds on "ok", and leaves the answer in $verdict.
ask_judge() {
	echo "$*" >&"${judge[1]}"
	read -r verdict <&"${judge[0]}" || fail "the judge has gone"
	[[ $verdict == ok ]]
}

# expect QUESTION...
expect() {
	ask_judge "$wait_limit_s" "$@" || fail "expected $*, but $verdict"
}

# expect_mirror WHAT [STEP]: the lit panel comes to show what fb0 does, to the last pixel.
expect_mirror() {
	echo "checking $1"
	fb dump "${2:-1}" >/tmp/expected.ppm
	! cmp -s /tmp/expected.ppm /tmp/previous.ppm || fail "fb0 has not changed, so this proves nothing"
	expect shows /tmp/expected.ppm "$rotation"
	cp /tmp/expected.ppm /tmp/previous.ppm
}

paneld_has_exited() {
	! kill -0 "$paneld_pid" 2>/dev/null
}

# expect_exit STATUS
expect_exit() {
	local status=0
	await paneld_has_exited
	wait "$paneld_pid" || status=$?
	((status == $1)) || fail "paneld exited with $status, not $1"
}

stop_judge() {
	kill "$judge_pid"
	wait "$judge_pid" || true
}

# stop_paneld [SIGNAL]: it has to exit 0 and leave the panel dark and asleep.
stop_paneld() {
	kill -s "${1:-TERM}" "$paneld_pid"
	expect_exit 0
	expect dark
	stop_judge
}

# expect_refusal TEXT...: the daemon exits 1 with all these in its log, and has sent nothing.
expect_refusal() {
	local text
	start_paneld
	expect_exit 1
	for text; do
		logged "$text" || fail "the message lacks \"$text\""
	done
	expect longest-transfer 0 0
	stop_judge
}

# A whole run: the first frame, a partial update, and the stop.
expect_good_run() {
	fb noise $((++seed))
	start_paneld
	expect_mirror "the first frame"
	fb patches $((++seed))
	expect_mirror "a partial update"
	stop_paneld TERM
}
seed=0
