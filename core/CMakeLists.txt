file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(tests|payloads)/[^/]*$")
add_library(ancscope_core STATIC ${sources})
ancscope_unity(ancscope_core)
ancscope_hot_path(ancscope_core net st2110)
target_include_directories(ancscope_core PUBLIC "${PROJECT_SOURCE_DIR}")
target_compile_definitions(ancscope_core PUBLIC ANCSCOPE_VERSION="${PROJECT_VERSION}")
target_link_libraries(ancscope_core PUBLIC fmt::fmt nlohmann_json::nlohmann_json ZLIB::ZLIB)

# Each decoder is a unit of its own, free to call its fields what its standard does. They share one compiled header.
file(GLOB decoders CONFIGURE_DEPENDS payloads/*.cpp)
add_library(ancscope_payloads OBJECT ${decoders})
include("${PROJECT_SOURCE_DIR}/cmake/euc_kr.cmake")
ancscope_write_euc_kr("${CMAKE_CURRENT_BINARY_DIR}/euc_kr.inc")
target_include_directories(ancscope_payloads PRIVATE "${PROJECT_SOURCE_DIR}" "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(ancscope_payloads PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
target_precompile_headers(ancscope_payloads PRIVATE payloads/common.hpp)
# A compiled header holds the full paths of the clone that made it, so ccache must not give it to another.
set_target_properties(ancscope_payloads PROPERTIES CXX_COMPILER_LAUNCHER "")
target_sources(ancscope_core PRIVATE $<TARGET_OBJECTS:ancscope_payloads>)

ancscope_tests(core)
if(ANCSCOPE_TESTS)
  # A second opinion on the character sets.
  pkg_check_modules(zvbi REQUIRED IMPORTED_TARGET zvbi-0.2)
  target_link_libraries(core_tests PRIVATE PkgConfig::zvbi)
endif()
