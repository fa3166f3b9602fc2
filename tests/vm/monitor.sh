# shellcheck shell=bash
# Screen dumps by QEMU, for a case that wires the second serial port to its monitor, as dpi does.
# Source it after guest.sh.

dumps=0
stty -F /dev/ttyS1 raw -echo clocal 115200
cat /dev/ttyS1 >/out/monitor.log &

# dump_screen FILE. Each dump has a new name, so that an old one cannot pass.
# The empty line ends whatever the port echoed of the monitor's greeting.
dump_screen() {
	local name=screen-$((++dumps)).ppm
	printf '\nscreendump %s\n' "$name" >/dev/ttyS1
	await test -s "/out/$name"
	sleep 0.5
	mv "/out/$name" "$1"
}
