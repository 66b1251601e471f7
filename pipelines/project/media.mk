$(BUILD)/bin/ff-apply $(BUILD)/bin/ff-target: $(CONV_ARCHIVE)
