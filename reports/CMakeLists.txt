file(GLOB sources CONFIGURE_DEPENDS *.cpp content/*.cpp comparison/*.cpp)
add_library(ancscope_reports STATIC ${sources})
ancscope_unity(ancscope_reports)
target_link_libraries(ancscope_reports PUBLIC ancscope_compare)
