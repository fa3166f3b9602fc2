# The manual's pictures. They are kept in the repository, so that the pages show them anywhere.

$(BUILD)/pictures: $(call objects,tools/pictures/main.c tools/demo/scene.c) $(TOOL_LIBRARIES)
	$(call SAY,LD)$(LINK)

.PHONY: pictures
pictures: $(BUILD)/pictures
	$(BUILD)/pictures docs/pictures
	tools/pictures/wiring docs/wiring.md >docs/pictures/wiring.svg
