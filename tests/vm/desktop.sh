# shellcheck shell=bash
# For the cases that use a full desktop with one noisy finger. Source it after first-run.sh.
# The programs are X's under a compositor too, so that the same tools can look at their windows.
# Positions are in the pixels of the 960x640 screen, of which two make one of the panel's.
export DISPLAY=:0 HOME=/tmp/home NO_AT_BRIDGE=1 GDK_BACKEND=x11 GSETTINGS_BACKEND=memory
export DBUS_SESSION_BUS_ADDRESS=disabled:

# In ADC counts, so about 5 of the panel's pixels to either side.
readonly finger_noise=40

# Reading all of this machine's fonts would take minutes.
prepare_fonts() {
	echo '<fontconfig><dir>/usr/share/fonts/truetype/dejavu</dir><cachedir>/tmp/fonts</cachedir></fontconfig>' >/etc/fonts/fonts.conf
}

# pause SECONDS: starting `sleep` can take the emulator longer than a double tap may last.
exec {never}<> <(:)
pause() {
	read -rt "$1" -u "$never" || true
}

# finger_at X Y: the readings of readings_at, with no subshell.
finger_at() {
	board touch $((3700 - 3200 * $2 / 640)) $((500 + 3100 * $1 / 960)) 600 2100 $finger_noise
}

# press_for SECONDS X Y
press_for() {
	finger_at "$2" "$3"
	pause "$1"
	board release
}

# double_tap X Y: the second tap is 8 of the panel's pixels to the right.
double_tap() {
	press_for 0.1 "$1" "$2"
	pause 0.1
	press_for 0.1 $(($1 + 16)) "$2"
}

# drag X FROM_Y TO_Y
drag() {
	local y
	finger_at "$1" "$2"
	pause 0.2
	for ((y = $2; y <= $3; y += 10)); do
		finger_at "$1" "$y"
		pause 0.05
	done
	pause 0.3
	board release
}

# soon COMMAND...: as await, but it gives up sooner, and the case goes on.
soon() {
	local deadline_s=$((SECONDS + 10))
	until "$@"; do
		((SECONDS < deadline_s)) || return 1
		pause 0.3
	done
}

# try_until CHECK GESTURE...: a stall of the emulator can turn a tap into a hold, or lose it.
try_until() {
	local attempt
	for attempt in 1 2 3; do
		"${@:2}"
		! soon "$1" || return 0
		echo "attempt $attempt of \"${*:2}\" did nothing"
		! has_menu || close_menu
	done
	panelctl screenshot /out/panel.png
	fail "\"${*:2}\" never led to $1"
}

# find_window TITLE_PATTERN: sets window, and its left, top, right and bottom.
find_window() {
	window=$(xdotool search --onlyvisible --name "$1") || return 1
	read -r left top right bottom < <(xwininfo -id "$window" | awk '/Absolute.*X/ { x = $NF }
		/Absolute.*Y/ { y = $NF } /Width/ { w = $NF } /Height/ { print x, y, x + w, y + $NF }')
}

# The file manager's only other window is its menu.
has_menu() {
	(($(xdotool search --onlyvisible --class pcmanfm | wc -l) > 1))
}

has_no_menu() {
	! has_menu
}

close_menu() {
	xdotool key Escape
	await has_no_menu
}

# Sets folder to the number of the one that is open.
is_in_folder() {
	[[ $(xdotool getwindowname "$window") =~ ^folder-([0-9]+)$ ]] && folder=${BASH_REMATCH[1]}
}

# The panel has stopped changing, so the programs have drawn themselves.
is_settled() {
	panelctl screenshot /tmp/before.png >/dev/null
	pause 1.5
	panelctl screenshot /tmp/after.png >/dev/null
	cmp -s /tmp/before.png /tmp/after.png
}

open_file_manager() {
	mkdir -p /tmp/folders/folder-{100..299} "$HOME/.config/pcmanfm/default"
	printf '%s\n' '[ui]' win_width=600 win_height=450 view_mode=list 'side_pane_mode=hidden;places' \
		>"$HOME/.config/pcmanfm/default/pcmanfm.conf"
	pcmanfm /tmp/folders &>>/out/programs.log &
	file_manager_pid=$!
	await find_window '^folders$'
	await is_settled
	find_window '^folders$'
}

close_file_manager() {
	kill "$file_manager_pid"
	wait "$file_manager_pid" || true
}

# scrolls_from Y: the slider is short, and the noise or a stall can put the finger beside it. That
# scrolls by a few pages, and the drag by about 118 folders.
scrolls_from() {
	open_file_manager
	drag $((right - 8)) $((top + $1)) $((top + $1 + 200))
	await is_settled
	try_until is_in_folder double_tap $((left + 60)) $((top + 200))
	close_file_manager
	echo "folder $folder is where folder $unscrolled was"
	((folder > unscrolled + 100 && folder < unscrolled + 135))
}

dialog_has_closed() {
	! kill -0 "$dialog_pid" 2>/dev/null
}

expect_chosen_for_desktop() {
	setup_said 'touch.mode = "pointer"'
	setup_said 'source.screen_size = [ 960, 640 ]'
	await status_has 'source_width: 960'
	await status_has 'source_height: 640'
}

use_desktop() {
	local unscrolled

	echo "checking that a hold opens a context menu"
	open_file_manager
	has_no_menu
	try_until has_menu press_for 1.5 $((left + 100)) $((top + 200))
	close_menu

	echo "checking that two taps, 8 pixels apart, open a folder"
	try_until is_in_folder double_tap $((left + 60)) $((top + 200))
	unscrolled=$folder
	close_file_manager

	echo "checking that a drag moves the scroll bar"
	scrolls_from 88 || scrolls_from 84 || scrolls_from 88 || fail "the list did not follow the drag"

	echo "checking that a large dialog's Close button can be pressed"
	zenity --info --title Large --text 'A large dialog' --ok-label Close --width 608 --height 555 \
		&>>/out/programs.log &
	dialog_pid=$!
	await find_window '^Large$'
	await is_settled
	find_window '^Large$'
	((right - left >= 608 && bottom - top >= 555)) || fail "the dialog has shrunk"
	try_until dialog_has_closed press_for 0.2 $((right - 50)) $((bottom - 24))
	wait "$dialog_pid" || fail "the dialog ended, but not by its button"
}
