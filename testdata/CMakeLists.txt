if(NOT ANCSCOPE_TESTS)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(make_demo|live_sender)\\.cpp$")
add_library(ancscope_testdata STATIC ${sources})
ancscope_unity(ancscope_testdata)
target_link_libraries(ancscope_testdata PUBLIC ancscope_synth)
if(ANCSCOPE_FUZZ)
  # The fuzzer should spend its time in the product, and be steered by that alone.
  target_compile_options(ancscope_testdata PRIVATE -fno-sanitize=all -fno-coverage-mapping -fno-profile-instr-generate)
elseif(ANCSCOPE_SANITIZE)
  # Unoptimised, the encoders would take most of the time of the longest tests.
  target_compile_options(ancscope_testdata PRIVATE -O1)
endif()

file(GLOB scenarios CONFIGURE_DEPENDS scenarios/*.cpp)
add_library(ancscope_scenarios OBJECT ${scenarios})
ancscope_unity(ancscope_scenarios)
target_link_libraries(ancscope_scenarios PRIVATE ancscope_core)
target_sources(ancscope_testdata PRIVATE $<TARGET_OBJECTS:ancscope_scenarios>)

add_executable(make-demo make_demo.cpp)
target_link_libraries(make-demo PRIVATE ancscope_testdata)

add_executable(live-sender live_sender.cpp)
target_link_libraries(live-sender PRIVATE ancscope_testdata ancscope_analyzer)

add_library(ancscope_testing STATIC support/main.cpp support/testing.cpp)
target_link_libraries(ancscope_testing PUBLIC ancscope_testdata Catch2::Catch2)
target_compile_definitions(ancscope_testing PUBLIC ANCSCOPE_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           ANCSCOPE_BUILD_DIR="${PROJECT_BINARY_DIR}")

# Tests spend their time in the product and the encoders, so the rest is built for a quick build.
foreach(target ancscope_scenarios ancscope_testing live-sender)
  target_compile_options(${target} PRIVATE -O0 -fno-sanitize=all)
endforeach()
