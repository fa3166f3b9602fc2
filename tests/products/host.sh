# shellcheck shell=bash
# The host's side of a guest that has no judge of its own, and leaves its traces in $out instead.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin
: "${out:?}"

fail() {
	echo "FAIL  $*; see $out" >&2
	[[ ! -f $out/log ]] || tail -n 30 "$out/log" >&2
	exit 1
}

# copy_modules KERNEL ROOT MODULE...: with what they need, and an index for modprobe.
copy_modules() {
	local kernel=$1 root=$2 version module folder
	version=$(<"$kernel/version")
	folder=$root/lib/modules/$version
	mkdir -p "$folder"
	modprobe -C /dev/null -d "$kernel" -S "$version" -a --show-depends "${@:3}" |
		sed -En "s,^insmod .*/(lib/modules/[^ ]+).*,\1,p" | sort -u |
		while read -r module; do
			xz -dcf "$kernel/$module" >"$folder/$(basename "$module" .xz)"
		done
	cp "$kernel/lib/modules/$version"/modules.{order,builtin*} "$folder"
	depmod -b "$root" "$version"
}

# judge_trace BUILD NAME QUESTION...: see tests/vm/judge.c.
judge_trace() {
	local verdict
	verdict=$("$1/vm/judge" "$out/wiring.conf" conf/modules "$out/$2.trace" <<<"5 ${*:3}")
	[[ $verdict == ok ]] || fail "expected ${*:3} of $2, but $verdict"
}

# judge_guest BUILD MODULE: the guest passed, the panel showed each picture exactly, and ended dark.
judge_guest() {
	local name
	[[ -s $out/status ]] || tail -n 30 "$out/console" >&2
	[[ -s $out/status && $(<"$out/status") == 0 ]] || fail "the guest did not pass"
	echo "module = \"$2\"; gpio = { chip = \"pinctrl-bcm2711\"; dc = 25; reset = 24; backlight = 18; };" >"$out/wiring.conf"
	for name in first second; do
		judge_trace "$1" $name shows "$out/$name.ppm" 90
	done
	! cmp -s "$out"/{first,second}.ppm || fail "the picture did not change, so this proves nothing"
	judge_trace "$1" stopped dark
}
