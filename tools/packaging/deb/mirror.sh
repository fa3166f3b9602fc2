# shellcheck shell=bash
# Sets mirror and mirror_options, for mmdebstrap. The mirror is DEBIAN_MIRROR, or else the one that
# apt uses here.

find_mirror() {
	# shellcheck disable=SC2016 # apt expands it
	local list=(apt-get indextargets --format '$(REPO_URI)' 'Component: main') codename
	codename=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
	{
		"${list[@]}" 'Origin: Debian' 'Label: Debian'
		# Before the first `apt-get update` the origins are unknown.
		"${list[@]}" --no-release-info "Release: $codename"
	} | sed -n 1p
}

mirror=${DEBIAN_MIRROR:-$(find_mirror)}
if [[ ! $mirror ]]; then
	echo "apt's sources name no Debian mirror: set DEBIAN_MIRROR to one." >&2
	exit 1
fi
# mmdebstrap ignores this machine's apt.conf, which may hold the proxy.
mapfile -t mirror_options < <(apt-config dump --no-empty --format '%f "%v";%n' \
	Acquire::http Acquire::https Acquire::Check-Valid-Until Acquire::Check-Date | sed 's/^/--aptopt=/')
mirror_options+=(--keyring=/usr/share/keyrings/debian-archive-keyring.gpg)
