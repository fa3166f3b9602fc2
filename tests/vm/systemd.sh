# shellcheck shell=bash
# For the cases that need systemd as process 1. Source it after guest.sh.
[[ -c /dev/board ]] || fail "this changes the system, so it runs only in the guest"

# The installed programs, not those of the build.
PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin:/paneld/build/vm

# boot_systemd COMMAND...: runs COMMAND on the system that is yet to boot, and then the case
# again from its top, as a service. There this function returns, once the boot is over.
boot_systemd() {
	if [[ $(</proc/1/comm) == systemd ]]; then
		systemctl is-system-running --wait || true # the host's units may fail here
		return
	fi
	has_rebooted || forget_host
	shorten_boot
	has_rebooted || "$@"
	mkdir -p /run/systemd/system/multi-user.target.wants
	ln -s ../case.service /run/systemd/system/multi-user.target.wants
	cat >/run/systemd/system/case.service <<-'END'
		[Unit]
		# It has to outlast a shutdown.
		DefaultDependencies=no
		After=basic.target
		[Service]
		WorkingDirectory=/paneld
		ExecStart=bash -c 'bash /out/script >>/out/log 2>&1; echo $? >/out/status; busybox poweroff -f'
	END
	exit
}

# reboot_guest: stops the services as a shutdown does. A new guest then boots from the files as they
# are, and runs the case from its top, where has_rebooted tells the two apart. Once in a case.
reboot_guest() {
	# The shutdown stops short of the mounts and the power.
	printf '[Unit]\nDefaultDependencies=no\nRequires=shutdown.target\nAfter=shutdown.target\n' \
		>/run/systemd/system/poweroff.target
	systemctl daemon-reload
	systemctl start poweroff.target
	tar --xattrs --xattrs-include='*' --exclude ./var/log/journal -cf /out/changes.tar -C /layers/changes .
	exit 0
}

has_rebooted() {
	[[ -f /out/first-log ]]
}

# The host may be a container, and has disks and services of its own, perhaps even paneld.
forget_host() {
	rm -rf /.dockerenv /usr/sbin/policy-rc.d /etc/{fstab,crypttab} /etc/rc?.d/* /etc/systemd/system/*
	rm -rf /etc/paneld /var/lib/paneld
	ln -s /lib/systemd/system/multi-user.target /etc/systemd/system/default.target
	# With none, systemd takes this for a first boot and enables every unit.
	systemd-id128 new >/etc/machine-id
	# Rebuilding caches takes minutes under emulation.
	touch /etc/.updated /var/.updated
	rm -f /var/lib/man-db/auto-update
}

# Leaves out drivers, mounts and services that paneld and its units have nothing to do with.
shorten_boot() {
	printf 'blacklist %s\n' kvm_{amd,intel} ata_{generic,piix} floppy psmouse serio_raw pcspkr \
		i2c_piix4 qemu_fw_cfg aesni_intel {crct10dif,crc32}_pclmul {crc32c,ghash_clmulni}_intel \
		sha{1,256,512}_ssse3 >/etc/modprobe.d/emulated-pc.conf
	# An empty unit is a masked one.
	touch /etc/systemd/system/{modprobe@{configfs,dm_mod,efi_pstore,fuse,loop},getty-static}.service \
		/etc/systemd/system/systemd-{binfmt,random-seed,update-utmp,update-utmp-runlevel}.service \
		/etc/systemd/system/{dev-hugepages,dev-mqueue,sys-kernel-tracing}.mount \
		/etc/systemd/system/proc-sys-fs-binfmt_misc.automount
	# They run again at each daemon-reload.
	rm -f /lib/systemd/system-generators/*
}

install_package() {
	local version
	version=$(/paneld/build/deb/paneld --version)
	dpkg --install "/paneld/build/paneld_${version#paneld }_amd64.deb"
}

# configure_service NAME MODULE ROTATION [SETTINGS]: as configure, for /etc/paneld/NAME.conf.
configure_service() {
	configure "${@:2}"
	install -m 644 /tmp/paneld.conf "/etc/paneld/$1.conf"
}

# is UNIT PROPERTY VALUE
is() {
	[[ $(systemctl show --value -p "$2" "$1") == "$3" ]]
}

# expect_unit UNIT PROPERTY VALUE
expect_unit() {
	is "$@" || fail "$1 has $(systemctl show -p "$2" "$1"), not $3"
}

main_pid() {
	systemctl show --value -p MainPID "$1"
}

# can_open USER NODE
can_open() {
	setpriv --reuid "$1" --regid "$(id -g "$1")" --init-groups sh -c "exec 3<>$2" 2>/dev/null
}
