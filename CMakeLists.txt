# The libraries FastFilters::ffconv and FastFilters::ffblur, for add_subdirectory and FetchContent.
# ff-cmake(7) is the manual. The Makefile builds the tools.
cmake_minimum_required(VERSION 3.18)
file(STRINGS pyproject.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(FastFilters VERSION ${version} LANGUAGES CXX)

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
  message(FATAL_ERROR "Fast Filters needs the vector extensions of g++ or clang, which "
    "${CMAKE_CXX_COMPILER_ID} lacks. With Visual Studio, choose clang-cl: cmake -T ClangCL")
endif()
if(NOT EMSCRIPTEN)
  find_package(Threads REQUIRED)
  set(threads Threads::Threads)
endif()

# Sets a variable to the .cpp files under a folder of lib/.
function(ff_sources variable folder)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/lib/${folder}/*.cpp")
  set(${variable} "${found}" PARENT_SCOPE)
endfunction()

function(ff_compile target)
  target_include_directories(${target} PRIVATE lib)
  target_compile_features(${target} PRIVATE cxx_std_17)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  # Whatever the user's flags: the kernels are useless unoptimised, and planning needs infinities.
  if(MSVC)
    target_compile_options(${target} PRIVATE /O2 /fp:precise)
  else()
    target_compile_options(${target} PRIVATE -O2 -fno-fast-math)
  endif()
  if(EMSCRIPTEN)
    target_compile_options(${target} PRIVATE -msimd128)
  elseif(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # g++ does not align the Windows stack for AVX.
    target_compile_options(${target} PRIVATE -Wa,-muse-unaligned-vector-move)
  endif()
endfunction()

function(ff_library name header)
  add_library(${name} ${ARGN})
  add_library(FastFilters::${name} ALIAS ${name})
  ff_compile(${name})
  string(TOUPPER ${name}_BUILD_DLL define)
  set_target_properties(${name} PROPERTIES DEFINE_SYMBOL ${define} SOVERSION 0
    EXCLUDE_FROM_ALL ${is_guest})
  # A copy, so that the headers beside it stay out of the user's sight.
  configure_file(${header} include/${name}.h COPYONLY)
  target_include_directories(${name} INTERFACE "$<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>")
  # A project that enables only C links with the C compiler, which knows no C++ library.
  target_link_libraries(${name} PRIVATE ${threads} ${runtime})
endfunction()

string(COMPARE NOTEQUAL "${PROJECT_SOURCE_DIR}" "${CMAKE_SOURCE_DIR}" is_guest)
set(runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER runtime INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")

ff_sources(conv conv)
ff_library(ffconv lib/conv/ffconv.h ${conv})

# The linker takes what ffblur needs out of an archive of ffconv.
set(engines ffconv)
if(BUILD_SHARED_LIBS)
  set(engines ffconv_archive)
  add_library(${engines} STATIC EXCLUDE_FROM_ALL ${conv})
  ff_compile(${engines})
endif()
ff_sources(blur blur)
ff_library(ffblur lib/blur/ffblur.h ${blur})
target_link_libraries(ffblur PRIVATE ${engines})
