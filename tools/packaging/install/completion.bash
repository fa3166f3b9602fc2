# shellcheck shell=bash
# Completion for panelctl and paneld.

# The options and fixed arguments of a command.
_panelctl_words() {
	case $1 in
	'') echo --config --help --version modules overlay setup doctor report status pattern screenshot \
		brightness sleep wake reload calibrate touch record view force-output admit import grant ;;
	overlay) echo --config-txt --rgb666-padhi "$(_panelctl_modules)" ;;
	setup) echo --module --bus --device --chip --dc --reset --backlight --cs --touch-cs --spi-mode --touch --te --sync --motion --touch-mode --screen-size --rotation \
		--touch-type --touch-device \
		--invert --bgr --mirror-x --mirror-y --speed-hz --replace --source --yes --dry-run \
		--ask-all --needed-only --undo --keep-config ;;
	import) echo --width --height --x-offset --y-offset --rotate --speed-hz --parameters ;;
	force-output) echo --off ;;
	status) echo --json ;;
	view) echo --256-colours ;;
	pattern) echo off ;;
	calibrate) echo --timeout --tolerance --import --swap-xy ;;
	touch) echo --replay ;;
	record) echo --frames --seconds ;;
	esac
}

_panelctl_modules() {
	"${COMP_WORDS[0]}" modules 2>/dev/null | awk '/^[a-z0-9]/ { print $1 }'
}

_paneld_offer_files() {
	compopt -o filenames 2>/dev/null || true
	mapfile -t COMPREPLY < <(compgen -f -- "$1")
}

_panelctl() {
	local current=$2 previous=$3 command='' words i

	for ((i = 1; i < COMP_CWORD; i++)); do
		case ${COMP_WORDS[i]} in
		--config) i=$((i + 1)) ;;
		-*) ;;
		*) command=${command:-${COMP_WORDS[i]}} ;;
		esac
	done
	case $previous in
	--config | --import | --replay | --device | --touch-device | screenshot)
		_paneld_offer_files "$current"
		return
		;;
	--module) words=$(_panelctl_modules) ;;
	--bus) words='spi4 spi3 spi-shift16 i8080 dpi' ;;
	--source) words='fbdev auto drm wayland file' ;;
	--touch-type) words='xpt2046 stmpe610 tsc2007 evdev' ;;
	--width | --height | --[xy]-offset) words= ;;
	--rotation | --rotate) words='0 90 180 270' ;;
	--invert | --bgr | --mirror-[xy]) words='yes no' ;;
	--cs | --touch-cs | --spi-mode | --parameters | --chip | --dc | --reset | --backlight | --touch | --te | --speed-hz) words= ;;
	--sync) words='off scanline te' ;;
	--touch-mode) words='touchscreen pointer' ;;
	--screen-size) words='960x640 none' ;;
	--motion) words='whole fluid' ;;
	--timeout | --tolerance | --frames | --seconds) words= ;;
	*) words=$(_panelctl_words "$command") ;;
	esac
	COMPREPLY=()
	[[ $previous != import ]] || _paneld_offer_files "$current"
	mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$words" -- "$current")
}

_paneld() {
	if [[ $3 == --config ]]; then
		_paneld_offer_files "$2"
	else
		mapfile -t COMPREPLY < <(compgen -W '--config --check --wait --help --version' -- "$2")
	fi
}

complete -F _panelctl panelctl
complete -F _paneld paneld
