file(GLOB sources CONFIGURE_DEPENDS *.cpp annotate/*.cpp capture/*.cpp content/*.cpp extract/*.cpp generate/*.cpp
     unpack/*.cpp watch/*.cpp watch/save/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")

if(WIN32)
  list(APPEND sources generate/send/elsewhere.cpp record/elsewhere.cpp watch/live/elsewhere.cpp)
  # In the order that they must be linked in.
  set(unpackers ${ANCSCOPE_WINDOWS_UNPACKERS} ZLIB::ZLIB)
else()
  file(GLOB linux_only CONFIGURE_DEPENDS generate/send/*.cpp record/*.cpp watch/live/*.cpp)
  list(FILTER linux_only EXCLUDE REGEX "/elsewhere\\.cpp$")
  list(APPEND sources ${linux_only})
  find_package(CLI11 REQUIRED)
  find_package(BZip2 REQUIRED)
  pkg_check_modules(unpackers REQUIRED IMPORTED_TARGET libarchive liblz4 liblzma libzstd)
  pkg_check_modules(pcap REQUIRED IMPORTED_TARGET libpcap)
  set(unpackers PkgConfig::unpackers BZip2::BZip2)
  pkg_check_modules(isal IMPORTED_TARGET libisal)
endif()

file(GLOB status CONFIGURE_DEPENDS watch/status/*.cpp)
if(WIN32)
  list(FILTER status EXCLUDE REGEX "/server\\.cpp$")
else()
  list(FILTER status EXCLUDE REGEX "/elsewhere\\.cpp$")
  pkg_check_modules(http REQUIRED IMPORTED_TARGET libmicrohttpd>=0.9.71)
endif()
list(APPEND sources ${status})

if(isal_FOUND)
  list(FILTER sources EXCLUDE REGEX "/gzip\\.cpp$")
  list(APPEND unpackers PkgConfig::isal)
else()
  list(FILTER sources EXCLUDE REGEX "/gzip_isal\\.cpp$")
endif()

foreach(format zip zstd xz bzip2 lz4)
  string(TOUPPER "ANCSCOPE_HAS_${format}" name)
  if(format IN_LIST ANCSCOPE_LACKS)
    list(FILTER sources EXCLUDE REGEX "/${format}\\.cpp$")
    list(APPEND formats ${name}=false)
  else()
    list(APPEND formats ${name}=true)
  endif()
endforeach()

add_library(ancscope_analyzer STATIC ${sources})
ancscope_unity(ancscope_analyzer watch live save status)
ancscope_hot_path(ancscope_analyzer capture)
target_compile_definitions(ancscope_analyzer PRIVATE ${formats})
target_link_libraries(ancscope_analyzer PUBLIC ancscope_reports ancscope_synth ${unpackers} $<TARGET_NAME_IF_EXISTS:PkgConfig::pcap>)
target_link_libraries(ancscope_analyzer PRIVATE $<TARGET_NAME_IF_EXISTS:PkgConfig::http>)

add_executable(ancscope main.cpp)
# It only parses the command line, through a library of templates that is slow to optimise. With -O0,
# the linker would give the whole program this file's slow copies of the standard library's templates.
target_compile_options(ancscope PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(ancscope PRIVATE ancscope_analyzer CLI11::CLI11)

install(TARGETS ancscope COMPONENT analyzer)
install(FILES completion.bash RENAME ancscope DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions"
        COMPONENT analyzer)

ancscope_tests(analyzer ancscope_analyzer)
if(ANCSCOPE_TESTS)
  add_dependencies(analyzer_tests ancscope bench-workload live-sender)
  # What only other builds use must still compile, and be linted.
  add_library(ancscope_stand_ins OBJECT generate/send/elsewhere.cpp record/elsewhere.cpp unpack/gzip.cpp)
  target_sources(ancscope_stand_ins PRIVATE watch/live/elsewhere.cpp watch/status/elsewhere.cpp)
  target_link_libraries(ancscope_stand_ins PRIVATE ancscope_reports)
endif()
