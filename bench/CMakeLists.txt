pkg_check_modules(pcap REQUIRED IMPORTED_TARGET libpcap)

add_executable(bench-count count.cpp)
target_link_libraries(bench-count PRIVATE PkgConfig::pcap)

add_executable(bench-workload workload.cpp watched.cpp)
target_link_libraries(bench-workload PRIVATE ancscope_testdata)
