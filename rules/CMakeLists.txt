file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(ancscope_rules STATIC ${sources})
target_link_libraries(ancscope_rules PUBLIC ancscope_core)

ancscope_tests(rules ancscope_rules)
