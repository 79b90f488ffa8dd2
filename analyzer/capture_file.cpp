#include "analyzer/capture_file.hpp"

#include <pcap/pcap.h>
#include <stdio_ext.h>

#include <array>
#include <vector>

#include "rules/inputs.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kPcapHeaderSize = 24;

// Classic pcap, in all its variants, through libpcap.
class PcapFile final : public CaptureFile {
 public:
  PcapFile(std::unique_ptr<ByteSource> source, const std::string& name, Duration resolution)
      : CaptureFile(std::move(source)), buffer_(std::size_t{256} << 10), resolution_(resolution) {
    cookie_io_functions_t functions{};
    functions.read = [](void* cookie, char* buffer, std::size_t size) {
      return static_cast<ssize_t>(
          static_cast<ByteSource*>(cookie)->read({reinterpret_cast<std::uint8_t*>(buffer), size}));
    };
    std::FILE* file = fopencookie(source_.get(), "rb", functions);
    if (file == nullptr) throw InputError(name, std::strerror(errno));
    // libpcap makes two small reads a packet; a large buffer without locking more than halves its time.
    setvbuf(file, buffer_.data(), _IOFBF, buffer_.size());
    __fsetlocking(file, FSETLOCKING_BYCALLER);
    std::array<char, PCAP_ERRBUF_SIZE> error{};
    pcap_ = pcap_fopen_offline_with_tstamp_precision(file, PCAP_TSTAMP_PRECISION_NANO, error.data());
    if (pcap_ == nullptr) {
      std::fclose(file);
      throw InputError(name, error.data());
    }
    link_ = link_type_of(static_cast<std::uint32_t>(pcap_datalink(pcap_)));
  }
  ~PcapFile() override { pcap_close(pcap_); }

  bool next(Frame& frame) override {
    pcap_pkthdr* header = nullptr;
    const std::uint8_t* data = nullptr;
    const int status = pcap_next_ex(pcap_, &header, &data);
    if (status != 1) {
      if (status == PCAP_ERROR)
        damage_ = std::feof(pcap_file(pcap_)) != 0 ? "it ends inside a record" : pcap_geterr(pcap_);
      return false;
    }
    frame.time = CaptureTime{time_from(static_cast<std::uint32_t>(header->ts.tv_sec),
                                       static_cast<std::uint64_t>(header->ts.tv_usec))};
    frame.resolution = resolution_;
    frame.interface = 0;
    frame.link = link_;
    frame.bytes = {data, header->caplen};
    return true;
  }

 private:
  std::vector<char> buffer_;
  Duration resolution_;
  pcap_t* pcap_ = nullptr;
  LinkType link_ = LinkType::unknown;
};

}  // namespace

std::unique_ptr<CaptureFile> open_capture(std::unique_ptr<ByteSource> source, const std::string& name) {
  auto peeked = std::make_unique<Peeked>(std::move(source), kPcapHeaderSize);
  const auto head = peeked->head();
  if (head.size() < 4 && !peeked->damage().empty()) throw InputError(name, peeked->damage());
  if (head.empty()) throw InputError(name, "it is empty");
  const std::uint32_t magic = head.size() >= 4 ? be32(head, 0) : 0;
  if (magic == 0x0A0D0D0A) return open_pcapng(std::move(peeked), name);
  if (magic >> 16 != 0xA1B2 && (magic & 0xFFFF) != 0xB2A1) {
    const bool sdp = as_text(head).starts_with("v=0");
    throw InputError(name,
                     sdp ? "it is SDP, not a capture; give it with --sdp, or to 'ancscope sdp'"
                         : "it is not a pcap or pcapng capture; 'editcap -F pcapng' converts other formats");
  }
  if (head.size() < kPcapHeaderSize) throw InputError(name, "it ends inside the file header");
  // libpcap cuts each packet to the header's snap length, which some writers get wrong. 0 means the largest.
  std::ranges::fill(head.subspan(16, 4), 0);
  return std::make_unique<PcapFile>(std::move(peeked), name,
                                    magic == 0xA1B23C4D || magic == 0x4D3CB2A1 ? 1ns : 1us);
}

}  // namespace ancscope
