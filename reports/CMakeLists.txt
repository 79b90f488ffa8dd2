file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(ancscope_reports STATIC ${sources})
target_link_libraries(ancscope_reports PUBLIC ancscope_rules)
