# For find_package(FastFilters). Set FastFilters_USE_STATIC_LIBS first for the static libraries.
get_filename_component(_ff_prefix "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
get_filename_component(_ff_prefix "${_ff_prefix}/../../.." ABSOLUTE)

foreach(_ff_name ffconv ffblur)
  set(FastFilters_${_ff_name}_FOUND TRUE)
  if(TARGET FastFilters::${_ff_name})
    continue()
  elseif(FastFilters_USE_STATIC_LIBS)
    add_library(FastFilters::${_ff_name} STATIC IMPORTED)
    set_target_properties(FastFilters::${_ff_name} PROPERTIES
      IMPORTED_LOCATION "${_ff_prefix}/lib/lib${_ff_name}.a"
      INTERFACE_LINK_LIBRARIES "stdc++;m;-pthread")
  else()
    add_library(FastFilters::${_ff_name} SHARED IMPORTED)
    set_target_properties(FastFilters::${_ff_name} PROPERTIES
      IMPORTED_LOCATION "${_ff_prefix}/lib/lib${_ff_name}.so.0"
      IMPORTED_SONAME "lib${_ff_name}.so.0")
  endif()
  set_target_properties(FastFilters::${_ff_name} PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${_ff_prefix}/include")
endforeach()

foreach(_ff_name IN LISTS FastFilters_FIND_COMPONENTS)
  if(FastFilters_FIND_REQUIRED_${_ff_name} AND NOT FastFilters_${_ff_name}_FOUND)
    set(FastFilters_FOUND FALSE)
    set(FastFilters_NOT_FOUND_MESSAGE "The components are ffconv and ffblur, not ${_ff_name}.")
  endif()
endforeach()
unset(_ff_prefix)
