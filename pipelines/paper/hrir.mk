# Both ears of the KEMAR dummy head, for one direction, from the set that libmysofa ships.
.PHONY: hrir
hrir: AZIMUTH ?= 30
hrir: ELEVATION ?= 0
hrir: FLOOR ?= 20
hrir: tools
	@sofa=$$(pipelines/project/unpack.sh libmysofa1 usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa $(DOWNLOADS)) && \
	  $(call search,$@,--file "$$sofa" --azimuth=$(AZIMUTH) --elevation=$(ELEVATION),2)
