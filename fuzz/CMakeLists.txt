add_library(ancscope_fuzz STATIC file_seeds.cpp mishaps.cpp plant.cpp promises.cpp seeds.cpp sides.cpp targets.cpp)
target_link_libraries(ancscope_fuzz PUBLIC ancscope_analyzer ancscope_testdata)

# Without libFuzzer, its entry points are only compiled.
add_library(fuzz_main OBJECT main.cpp)
target_link_libraries(fuzz_main PUBLIC ancscope_fuzz)
if(ANCSCOPE_FUZZ)
  add_executable(fuzzer)
  target_link_libraries(fuzzer PRIVATE fuzz_main)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
endif()

ancscope_tests(fuzz ancscope_fuzz)
