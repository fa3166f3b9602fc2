# shellcheck shell=bash
# For the cases that take a board with a 3.5-inch hat and no monitor through the package and
# panelctl setup. Source it after guest.sh, touch.sh and systemd.sh.

# The drivers load beside the rest of the boot, as udev would have them.
prepare_board() {
	cat >/etc/systemd/system/drivers.service <<-'END'
		[Unit]
		DefaultDependencies=no
		[Service]
		Type=oneshot
		ExecStart=modprobe -a spidev evdev drm_kms_helper drm_shmem_helper
		ExecStart=insmod /paneld/build/vm/card.ko
		[Install]
		WantedBy=sysinit.target
	END
	systemctl enable drivers
	# A login prompt would come and go on the console that is compared.
	touch /etc/systemd/system/getty@.service
}

watch_hat() {
	configure waveshare-3.5a 90
	echo 'module = "waveshare-3.5a";' >/tmp/wiring.conf
	start_judge
}

# readings_at X Y: the readings for a pixel. They are not the module file's, so taps need the calibration.
readings_at() {
	echo $((3700 - 3200 * $2 / 320)) $((500 + 3100 * $1 / 480))
}

# setup_said TEXT
setup_said() {
	grep -qF -- "$1" /out/setup.log
}

# press_target X Y NEXT: whether setup has gone on to say NEXT, after one more press if need be.
press_target() {
	! setup_said "$3" || return 0
	board touch "$(readings_at "$1" "$2")" 600 2100 0
	sleep 1
	board release
	for _ in {1..20}; do
		! setup_said "$3" || return 0
		sleep 0.1
	done
	return 1
}

# The answers: the hat's name, consent, a clean pattern, where its arrow points, and for a program
# that shows nothing, consent to its restart.
run_setup() {
	local pid
	[[ ! -e /dev/fb0 ]] || fail "there is a framebuffer already"
	grep -qx disconnected /sys/class/drm/card0-HDMI-A-1/status
	: >/out/setup.log
	printf '%s\n' waveshare35a yes yes up yes | panelctl setup &>/out/setup.log &
	pid=$!
	# A wait for each step, since systemd reloads itself for each unit, which is slow on a busy host.
	await setup_said 'the arrow points'
	await test -L /etc/systemd/system/multi-user.target.wants/paneld-output.service
	await setup_said 'This is now'
	await test -e /dev/fb0
	await setup_said 'target 1'
	await press_target 60 40 'target 2'
	await press_target 420 40 'target 3'
	await press_target 420 280 'target 4'
	await press_target 60 280 'target 5'
	await press_target 240 160 Calibrated
	wait "$pid" || fail "setup failed: $(tail -n 3 /out/setup.log)"
}

# status_has LINE
status_has() {
	[[ $'\n'$(panelctl status)$'\n' == *$'\n'$1$'\n'* ]]
}

# expect_source PATTERN: paneld mirrors that, unscaled.
expect_source() {
	await status_has "source: $1"
	await status_has 'source_width: 480'
	await status_has 'source_height: 320'
	expect_unit paneld-output ActiveState active
}

expect_console() {
	expect_source '*fb0*'
	echo "The console at $(date +%s.%N)" >/dev/tty1
	expect_mirror "the console"
}

# tap_right_button: left and right are the screen's halves.
tap_right_button() {
	watch_events
	# shellcheck disable=SC2046
	tap $(readings_at 360 100)
	released_at | expect_positions evdev 360,100
}
