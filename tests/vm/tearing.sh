# shellcheck shell=bash
# For the cases that play the benchmark's clips to an ILI9341 with a TE pin, on the instruction clock.
. tests/vm/guest.sh

readonly parameters=/sys/module/board/parameters programs=build/deb/vm/bench
declare -rA clip=([typing]=00 [log]=01 [chart]=02 [game]=03)
declare -rA turn=([typing]=90 [log]=0 [chart]=90 [game]=90)
declare -rA speed_hz=([typing]=32e6 [log]=32e6 [chart]=32e6 [game]=62.5e6)
# The first three are drawn at 11, 23 and 29 frames a second.
declare -rA least_fps=([typing]=10 [log]=22 [chart]=28 [game]=28)

echo 500000000 >$parameters/core_hz
echo 10000 >$parameters/message_ns
modprobe vfb vfb_enable=1 videomemorysize=$((8 << 20))
make_memory_root build/deb/paneld $programs/{play,tears}

# play SCENE SYNC OSCILLATOR_PERCENT: sets $changing, $torn and $fps.
play() {
	local verdict lag_ms
	echo "$3" >$parameters/oscillator_percent
	configure "$ili9341" "${turn[$1]}" "sync = \"$2\"; bus = { speed_hz = ${speed_hz[$1]}; };" \
		"$board_lines te = 23;" >/dev/null
	cp /tmp/paneld.conf /tmp/root
	[[ -f /tmp/root/$1 ]] || dd if="build/vm/clips/${clip[$1]}.clip" of="/tmp/root/$1" bs=1M status=none
	board clear
	chroot /tmp/root /play "/$1" /take /paneld --config /paneld.conf 2>/tmp/paneld.log
	verdict=$(chroot /tmp/root /tears /modules /paneld.conf "/$1" /take /dev/board "$3")
	read -r changing torn fps lag_ms <<<"$verdict"
	echo "$1, sync $2, oscillator $3 %: $torn of $changing torn, $fps whole frames a second, lag $lag_ms ms"
}

# expect_whole OSCILLATOR_PERCENT
expect_whole() {
	local scene missed=()
	for scene in typing log chart game; do
		play $scene te "$1"
		! logged 'warning: sync' && ((20 * torn <= changing && ${fps%.*} >= ${least_fps[$scene]})) ||
			missed+=("$scene")
	done
	((${#missed[@]} == 0)) || fail "torn, slow or unpaced: ${missed[*]}"
}

# expect_torn SCENE: without sync, so that the judge is seen to find tears.
expect_torn() {
	play "$1" off 100
	((5 * torn >= changing && changing > 0)) || fail "$1 should tear without sync"
}
