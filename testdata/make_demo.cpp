// Writes the demo capture and its SDP into the folder given.
#include <cstdio>

#include "testdata/files.hpp"
#include "testdata/senders.hpp"

int main(int argc, char** argv) {
  using namespace ancscope;
  using namespace ancscope::testdata;
  if (argc != 2) {
    std::fputs("usage: make-demo FOLDER\n", stderr);
    return 2;
  }
  const std::string folder = argv[1];
  const AncSender sender{.frames = 50};
  write_file(folder + "/demo.pcap", as_pcap(sender.packets()));
  write_file(folder + "/demo.sdp", as_bytes(sender.sdp()));
  return 0;
}
