cmake_minimum_required(VERSION 3.20)
project(ancscope VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Conformance analyzer and Wireshark plugin for SMPTE ST 2110-40 and ST 2110-41")

option(ANCSCOPE_PLUGIN "Build the Wireshark plugin, if Wireshark's headers are installed" ON)
option(ANCSCOPE_TESTS "Build the tests" OFF)
option(ANCSCOPE_WERROR "Treat warnings as errors" OFF)
option(ANCSCOPE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(ANCSCOPE_FUZZ "Build the fuzzer, which needs Clang, ANCSCOPE_SANITIZE and ANCSCOPE_TESTS" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# Without contraction, floating-point results are the same on every processor.
add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wno-missing-field-initializers -ffp-contract=off)
if(ANCSCOPE_WERROR)
  add_compile_options(-Werror)
endif()
if(ANCSCOPE_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1")
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
                      -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
if(ANCSCOPE_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)

if(ANCSCOPE_TESTS)
  enable_testing()
  find_package(Catch2 REQUIRED)
  include(Catch)
endif()

# Most of the time of a build would go on reading these again for each file.
function(ancscope_precompile target)
  target_precompile_headers(${target} PRIVATE <algorithm> <array> <chrono> <functional> <map> <memory> <optional> <set>
                            <span> <string> <vector> <fmt/format.h> ${ARGN})
endfunction()

# Builds the tests/ folder of the calling directory into one program, with a CTest test for each case.
function(ancscope_tests name)
  if(NOT ANCSCOPE_TESTS)
    return()
  endif()
  file(GLOB sources CONFIGURE_DEPENDS tests/*.cpp)
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE ancscope_testing ${ARGN})
  target_compile_options(${name}_tests PRIVATE -O0)
  ancscope_precompile(${name}_tests "${PROJECT_SOURCE_DIR}/testdata/support/testing.hpp")
  set_target_properties(${name}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests")
  catch_discover_tests(${name}_tests TEST_PREFIX "${name}: " PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

add_subdirectory(testdata)
add_subdirectory(core)
add_subdirectory(rules)
add_subdirectory(reports)
add_subdirectory(analyzer)
if(ANCSCOPE_PLUGIN)
  add_subdirectory(plugin)
endif()
if(ANCSCOPE_TESTS)
  add_subdirectory(bench)
  add_subdirectory(fuzz)
endif()

include(cmake/packaging.cmake)

# What a user runs, without the tests.
add_custom_target(product DEPENDS ancscope $<TARGET_NAME_IF_EXISTS:ancscope_plugin>)
