# shellcheck shell=bash
# For the cases that capture a DRM card. Source it after guest.sh.

# start_kms: a program becomes DRM master. Bash has room for one coprocess, which is the judge.
start_kms() {
	rm -f /tmp/orders /tmp/answers
	mkfifo /tmp/orders /tmp/answers
	kms </tmp/orders >/tmp/answers &
	kms_pid=$!
	exec {kms_orders}>/tmp/orders {kms_answers}</tmp/answers
}

# order ORDER...: see kms.c.
order() {
	echo "$*" >&"$kms_orders"
	read -r <&"$kms_answers" || fail "kms refused: $*"
}

# It is killed, so that it puts nothing back by itself.
stop_kms() {
	kill "$kms_pid"
	wait "$kms_pid" || true
	exec {kms_orders}>&- {kms_answers}<&-
}

# expect_picture WHAT: the panel comes to show /tmp/expected.ppm, which must be a new picture.
expect_picture() {
	echo "checking $1"
	! cmp -s /tmp/expected.ppm /tmp/previous.ppm || fail "the picture is the last one, so this proves nothing"
	expect shows /tmp/expected.ppm 90
	cp /tmp/expected.ppm /tmp/previous.ppm
}

# expect_order ORDER...: the panel follows it.
expect_order() {
	order "$@"
	order dump /tmp/expected.ppm
	expect_picture "$*"
}

# said_once TEXT
said_once() {
	await logged "$1"
	(($(grep -cF -- "$1" /tmp/paneld.log) == 1)) || fail "the log repeats \"$1\""
}

# admin_is Prm|Eff PID: whether CAP_SYS_ADMIN is in that set.
admin_is() {
	local bits
	bits=$(sed -n "s/^Cap$1:\t//p" "/proc/$2/status")
	((0x$bits >> 21 & 1))
}
