# A user's project in plain C. WAY is `installed`, `subdirectory` or `fetch`, from SOURCES.
cmake_minimum_required(VERSION 3.18)
project(User C)

if(WAY STREQUAL "installed")
  find_package(FastFilters 0.2 REQUIRED COMPONENTS ffconv ffblur)
elseif(WAY STREQUAL "subdirectory")
  add_subdirectory("${SOURCES}" fast-filters)
else()
  include(FetchContent)
  FetchContent_Declare(FastFilters GIT_REPOSITORY "file://${SOURCES}" GIT_TAG origin/HEAD)
  FetchContent_MakeAvailable(FastFilters)
endif()

add_executable(user main.c)
target_link_libraries(user PRIVATE FastFilters::ffconv FastFilters::ffblur)
