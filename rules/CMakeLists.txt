file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/tests/[^/]*$")
add_library(ancscope_rules STATIC ${sources})
ancscope_unity(ancscope_rules checks exhibits)
ancscope_hot_path(ancscope_rules intake host)
# It reads one small file, through a library of templates that is slow to optimise. See analyzer/CMakeLists.txt.
set_source_files_properties(catalogue/profile.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

# The built-in profiles are compiled in, so that the analyzer is one file.
file(GLOB profiles CONFIGURE_DEPENDS catalogue/profiles/*.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${profiles})
foreach(profile ${profiles})
  get_filename_component(name "${profile}" NAME_WE)
  file(READ "${profile}" text)
  string(APPEND built_in "{\"${name}\", R\"json(${text})json\"},\n")
endforeach()
file(CONFIGURE OUTPUT built_in_profiles.inc CONTENT "@built_in@" @ONLY)
target_include_directories(ancscope_rules PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(ancscope_rules PUBLIC ancscope_core ancscope_platform)

ancscope_tests(rules ancscope_rules)
if(ANCSCOPE_TESTS)
  # A second opinion on what a caption decoder shows.
  pkg_check_modules(zvbi REQUIRED IMPORTED_TARGET zvbi-0.2)
  target_link_libraries(rules_tests PRIVATE PkgConfig::zvbi)
endif()
