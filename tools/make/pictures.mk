# The manual's pictures. They are kept in the repository, so that the pages show them anywhere.

$(BUILD)/pictures: $(call objects,tools/dev/pictures/main.c tools/dev/demo/scene.c) $(TOOL_LIBRARIES)
	$(call SAY,LD)$(LINK)

.PHONY: pictures
pictures: $(BUILD)/pictures
	$(BUILD)/pictures docs/pictures
	tools/dev/pictures/wiring docs/wiring.md >docs/pictures/wiring.svg

$(BUILD)/save-panel: $(call objects,tools/dev/pictures/save_panel.c) $(TOOL_LIBRARIES)
	$(call SAY,LD)$(LINK)

# A target of its own, since it installs a desktop, whose appearance changes with Debian's release.
.PHONY: desktop-picture
desktop-picture: deps-pictures
	@+$(MAKE) $(JOBS) $(addprefix $(BUILD)/,paneld panelctl modules save-panel)
	tools/dev/pictures/desktop $(BUILD) docs/pictures/desktop.png

# The benchmark's film, on its fast board.
.PHONY: motion-picture
motion-picture: bench-board
	cp $(BUILD)/vm/bench/fast/07.png docs/pictures/motion.png
