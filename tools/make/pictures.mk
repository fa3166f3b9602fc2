# The manual's pictures. They are kept in the repository, so that the pages show them anywhere.

$(BUILD)/pictures: $(call objects,tools/dev/pictures/main.c tools/dev/demo/scene.c) $(TOOL_LIBRARIES)
	$(call SAY,LD)$(LINK)

.PHONY: pictures
pictures: $(BUILD)/pictures
	$(BUILD)/pictures docs/pictures
	tools/dev/pictures/wiring docs/wiring.md >docs/pictures/wiring.svg
