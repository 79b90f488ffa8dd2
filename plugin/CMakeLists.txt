pkg_check_modules(wireshark IMPORTED_TARGET wireshark>=4.0)
if(NOT wireshark_FOUND)
  message(STATUS "The headers of Wireshark 4.0 or later were not found, so only the analyzer is built")
  return()
endif()
string(REGEX MATCH "^[0-9]+\\.[0-9]+" ANCSCOPE_WIRESHARK_RELEASE "${wireshark_VERSION}")

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(ancscope_plugin MODULE ${sources})
ancscope_unity(ancscope_plugin)
target_link_libraries(ancscope_plugin PRIVATE ancscope_reports PkgConfig::wireshark wiretap)
# Wireshark's TRY macro uses volatile in a way that C++20 deprecates.
target_compile_options(ancscope_plugin PRIVATE $<IF:$<CXX_COMPILER_ID:GNU>,-Wno-volatile,-Wno-deprecated-volatile>)
target_link_options(ancscope_plugin PRIVATE LINKER:-z,defs LINKER:--exclude-libs,ALL LINKER:--as-needed)
set_target_properties(ancscope_plugin PROPERTIES PREFIX "" OUTPUT_NAME ancscope
                      LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/plugins/${ANCSCOPE_WIRESHARK_RELEASE}/epan")

# Below Wireshark's own prefix, these are its global folders. Below ~/.local, the first is the personal one.
install(TARGETS ancscope_plugin COMPONENT plugin
        DESTINATION "${CMAKE_INSTALL_LIBDIR}/wireshark/plugins/${ANCSCOPE_WIRESHARK_RELEASE}/epan")
install(DIRECTORY profile/ DESTINATION "${CMAKE_INSTALL_DATADIR}/wireshark/profiles/ancscope" COMPONENT plugin)
install(FILES "${PROJECT_SOURCE_DIR}/LICENSE" RENAME copyright COMPONENT plugin
        DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/ancscope-wireshark")

ancscope_tests(plugin ancscope_reports)
if(ANCSCOPE_TESTS)
  # It calls nothing in Wireshark, so it can be tested without.
  add_library(ancscope_file_store OBJECT file_store.cpp)
  target_link_libraries(ancscope_file_store PRIVATE ancscope_reports)
  target_link_libraries(plugin_tests PRIVATE ancscope_file_store)
  add_dependencies(plugin_tests ancscope ancscope_plugin)
endif()
