file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(ancscope_reports STATIC ${sources})
ancscope_precompile(ancscope_reports)
target_link_libraries(ancscope_reports PUBLIC ancscope_rules)
