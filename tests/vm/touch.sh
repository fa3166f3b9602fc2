# shellcheck shell=bash
# For the cases that press the touchscreen. Source it after guest.sh.

# The event node of the daemon's touchscreen.
touch_node() {
	input_node 'paneld touchscreen'
}

# input_node START: that of the device whose name starts so.
input_node() {
	local name
	for name in /sys/class/input/event*/device/name; do
		if [[ $(<"$name") == "$1"* ]]; then
			name=${name%/device/name}
			echo "/dev/input/${name##*/}"
			return
		fi
	done
	return 1
}

# has_lines COUNT PATTERN FILE
has_lines() {
	(($(grep -cE -- "$2" "$3") >= $1))
}

# watch_events: evtest's account of the device goes to /tmp/evtest.
watch_events() {
	await touch_node
	: >/tmp/evtest # here, or an earlier account could be read for this one
	stdbuf -oL evtest "$(touch_node)" >/tmp/evtest &
	await grep -q '^Testing' /tmp/evtest
	taps=0
}

# tap RAW_X RAW_Y [NOISE]: holds until the press has been read, then lifts until the release has.
tap() {
	taps=$((taps + 1))
	board touch "$1" "$2" 600 2100 "${3:-0}"
	await has_lines "$taps" 'BTN_TOUCH\), value 1' /tmp/evtest
	board release
	await has_lines "$taps" 'BTN_TOUCH\), value 0' /tmp/evtest
}

# The position at each release, a line each.
released_at() {
	awk '/^Event.*\(ABS_X\)/ { x = $NF } /^Event.*\(ABS_Y\)/ { y = $NF }
		/BTN_TOUCH\), value 0/ { print x + 0, y + 0 }' /tmp/evtest
}

# expect_positions WHO X,Y...: standard input has these positions, each within a pixel.
expect_positions() {
	local who=$1 wanted x y
	shift
	for wanted; do
		read -r x y || fail "$who reported no touch for $wanted"
		(((x - ${wanted%,*}) ** 2 <= 1 && (y - ${wanted#*,}) ** 2 <= 1)) ||
			fail "$who reported $x,$y for $wanted"
	done
	! read -r x y || fail "$who reported a touch too many, at $x,$y"
}

# plug_in NAME: see fingers.c, whose input is descriptor 7.
plug_in() {
	exec 7> >(exec fingers "$1")
	fingers_pid=$!
	await input_node "$1"
}

unplug() {
	kill "$fingers_pid"
	exec 7>&-
}

# These two are for a 320x240 picture at rotation 90, on a touchscreen of the default ranges.

# press_pixel X Y
press_pixel() {
	board touch $((3900 - 3700 * $2 / 240)) $((200 + 3700 * $1 / 320)) 600 2100 0
}

# tap_pixel X Y
tap_pixel() {
	tap $((3900 - 3700 * $2 / 240)) $((200 + 3700 * $1 / 320))
}

# wake_by_contact X Y: the finger stays until the panel is lit, and no program learns of it.
wake_by_contact() {
	local before
	before=$(wc -l </tmp/evtest)
	press_pixel "$@"
	expect lit
	board release
	sleep 0.5
	(($(wc -l </tmp/evtest) == before)) || fail "the waking contact was passed on"
}
