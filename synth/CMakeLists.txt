file(GLOB sources CONFIGURE_DEPENDS *.cpp captions/*.cpp variations/*.cpp)
add_library(ancscope_synth STATIC ${sources})
ancscope_unity(ancscope_synth variations)
target_link_libraries(ancscope_synth PUBLIC ancscope_core)
if(ANCSCOPE_FUZZ)
  # The fuzzer should spend its time in the parsers, and be steered by them alone. Only captions/ reads a user's file.
  set(encoders ${sources})
  list(FILTER encoders EXCLUDE REGEX "/captions/[^/]*$")
  set_source_files_properties(${encoders} PROPERTIES COMPILE_OPTIONS
                              "-fno-sanitize=all;-fno-coverage-mapping;-fno-profile-instr-generate")
elseif(ANCSCOPE_SANITIZE)
  # Unoptimised, the encoders would take most of the time of the longest tests.
  target_compile_options(ancscope_synth PRIVATE -O1)
endif()

ancscope_tests(synth ancscope_rules)
if(ANCSCOPE_TESTS)
  # A second opinion on what a caption decoder shows.
  pkg_check_modules(zvbi REQUIRED IMPORTED_TARGET zvbi-0.2)
  target_link_libraries(synth_tests PRIVATE PkgConfig::zvbi)
endif()
