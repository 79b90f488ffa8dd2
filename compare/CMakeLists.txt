file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(ancscope_compare STATIC ${sources})
ancscope_unity(ancscope_compare)
target_link_libraries(ancscope_compare PUBLIC ancscope_rules)

ancscope_tests(compare ancscope_compare)
