# shellcheck shell=bash
# For the cases with a panel on the 8080 bus. Source it after guest.sh.

export header_lines='wr = 27; data = [ 4, 5, 6, 12, 13, 16, 19, 20, 21, 22, 23, 26, 2, 3, 14, 15 ];'

# configure_parallel GPIO_SETTINGS: a panel of 48x32, driven through the registers.
configure_parallel() {
	configure cog-t280mtqi-04p 0 'bus = { access = "registers"; }; touch = false;
		panel = { width = 48; height = 32; };' \
		"chip = \"pinctrl-bcm2711\"; dc = 25; reset = 24; backlight = 18; $1"
	cp /tmp/paneld.conf /tmp/wiring.conf
}
