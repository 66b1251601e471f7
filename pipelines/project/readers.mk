# lib/target/containers loads these libraries only when a file needs one. The build finds their
# headers, and the file names that the linker would have recorded.
$(BUILD)/generated/reader_libraries.h: pipelines/project/reader-libraries.sh | packages-build
	@mkdir -p $(@D)
	@CXX='$(CXX)' $< cfitsio:fitsio.h hdf5:hdf5.h matio:matio.h libtiff-4:tiffio.h libzip:zip.h > $@
$(call units,lib/target) $(BUILD)/tidy/lib/target.ok: $(BUILD)/generated/reader_libraries.h
