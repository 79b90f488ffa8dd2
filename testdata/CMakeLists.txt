if(NOT ANCSCOPE_TESTS)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp scenarios/*.cpp)
list(FILTER sources EXCLUDE REGEX "/make_demo\\.cpp$")
add_library(ancscope_testdata STATIC ${sources})
target_link_libraries(ancscope_testdata PUBLIC ancscope_core)

add_executable(make-demo make_demo.cpp)
target_link_libraries(make-demo PRIVATE ancscope_testdata)

add_library(ancscope_testing STATIC support/main.cpp support/testing.cpp)
target_link_libraries(ancscope_testing PUBLIC ancscope_testdata Catch2::Catch2)
target_compile_definitions(ancscope_testing PUBLIC ANCSCOPE_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           ANCSCOPE_BUILD_DIR="${PROJECT_BINARY_DIR}")

# Tests spend their time in the product and the encoders, so the rest is built for a quick build.
file(GLOB quick scenarios/*.cpp support/*.cpp)
set_source_files_properties(${quick} PROPERTIES COMPILE_OPTIONS "-O0;-fno-sanitize=all")
