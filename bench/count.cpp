// The baseline: a plain libpcap loop that counts the packets of a file.
#include <pcap/pcap.h>

#include <array>
#include <cstdio>

int main(int argc, char** argv) {
  std::array<char, PCAP_ERRBUF_SIZE> error{"usage: bench-count FILE"};
  pcap_t* pcap = argc == 2 ? pcap_open_offline(argv[1], error.data()) : nullptr;
  if (pcap == nullptr) {
    std::fprintf(stderr, "%s\n", error.data());
    return 2;
  }
  pcap_pkthdr* header = nullptr;
  const unsigned char* data = nullptr;
  unsigned long count = 0;
  while (pcap_next_ex(pcap, &header, &data) == 1) ++count;
  std::printf("%lu\n", count);
  pcap_close(pcap);
}
