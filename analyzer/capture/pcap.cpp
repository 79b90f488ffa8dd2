// Classic pcap. Its records have no check of their own, so each is believed only if what follows it fits.
#include "analyzer/capture/file_format.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kPcapHeaderSize = 24;
constexpr std::uint32_t kMicroseconds = 0xA1B2C3D4, kNanoseconds = 0xA1B23C4D;
// With eight more bytes in each record's header, as some old Linux tools write it.
constexpr std::uint32_t kModified = 0xA1B2CD34;
// The header's own snap length is no guide, since some writers get it wrong.
constexpr std::uint32_t kLargestPacket = 262144;

struct RecordHeader {
  std::uint32_t seconds = 0;
  std::uint32_t fraction = 0;
  std::uint32_t captured = 0;
  std::uint32_t length = 0;

  bool zero() const { return (seconds | fraction | captured | length) == 0; }
  bool within_a_day_of(std::uint32_t other) const { return !zero() && seconds - other + 86400 <= 2 * 86400; }
};

class Pcap final : public FileFormat {
 public:
  Pcap(ByteWindow& in, Flaws& flaws) : FileFormat(in, flaws), little_endian_(in.view()[0] != 0xA1) {
    const std::uint32_t magic = u32(0);
    tick_ = magic == kNanoseconds ? 1 : 1000;
    header_size_ = magic == kModified ? 24 : 16;
    // The high bits may give the size of an FCS.
    linktype_ = u32(20) & 0xFFFF;
    link_ = link_type_of(linktype_);
    in_.skip(kPcapHeaderSize);
  }

  bool next(CapturedFrame& frame) override {
    while (in_.fill(header_size_) || !in_.view().empty()) {
      if (begins_file(in_.view())) return false;
      const RecordHeader header = header_at(0);
      const std::size_t size = header_size_ + header.captured;
      if (!plausible(header, last_seconds_.value_or(header.seconds)) || !is_intact(header, size)) {
        pass_over("a record is damaged", well_formed(header) ? size : largest_, "record");
        continue;
      }
      last_seconds_ = header.seconds;
      largest_ = std::max(largest_, size);
      frame = {0,
               CaptureTime{time_from(header.seconds, std::uint64_t{header.fraction} * tick_)},
               Duration{tick_},
               0,
               link_,
               in_.view().subspan(header_size_, header.captured)};
      frame.linktype = static_cast<std::uint16_t>(linktype_);
      frame.sent_size = header.length;
      in_.skip(size);
      if (linktype_ == kErfLinkType) unwrap_erf(frame, flaws_);
      return true;
    }
    return false;
  }

 private:
  static bool begins_file(Bytes bytes) { return begins_pcap(bytes) || begins_pcapng(bytes); }

  std::uint32_t u32(std::size_t at) const {
    return little_endian_ ? le32(in_.view(), at) : be32(in_.view(), at);
  }

  // Zero if it is not all in view.
  RecordHeader header_at(std::size_t at) const {
    if (at + header_size_ > in_.view().size()) return {};
    return {u32(at), u32(at + 4), u32(at + 8), u32(at + 12)};
  }

  bool well_formed(const RecordHeader& header) const {
    return header.captured > 0 && header.captured <= std::min(header.length, kLargestPacket) &&
           header.length <= 64 * kLargestPacket && std::int64_t{header.fraction} * tick_ < kNanosPerSecond;
  }

  // A clock may jump, and a writer may be careless, but not both at once.
  bool plausible(const RecordHeader& header, std::uint32_t seconds_before) const {
    return header.captured <= kLargestPacket &&
           (header.within_a_day_of(seconds_before) || well_formed(header));
  }

  // Damage that begins within a record shows only in the header after it.
  bool is_intact(const RecordHeader& header, std::size_t size) {
    if (!in_.fill(size + header_size_)) return in_.view().size() >= size;
    const RecordHeader next = header_at(size);
    if (next.within_a_day_of(header.seconds) || well_formed(next) || begins_file(in_.view().subspan(size)))
      return true;
    if (next.zero()) {
      // A disk loses whole sectors.
      const std::size_t in_last_sector = std::min<std::size_t>((in_.offset() + size) % 512, size);
      const Bytes end = in_.view().subspan(size - in_last_sector, in_last_sector);
      return end.empty() || std::ranges::any_of(end, [](std::uint8_t byte) { return byte != 0; });
    }
    // A few bytes may have been added to a whole file.
    return header.captured == header.length && !in_.fill(size + 256) && !holds_file_header(size);
  }

  bool holds_file_header(std::size_t size) const {
    for (std::size_t at = 1; at < size; ++at) {
      if (begins_file(in_.view().subspan(at))) return true;
    }
    return false;
  }

  bool at_record() override {
    std::optional<std::uint32_t> seconds = last_seconds_;
    std::size_t at = 0;
    for (int records = 0; records < 3; ++records) {
      if (!in_.fill(at + header_size_) || begins_file(in_.view().subspan(at)))
        return records > 1 || (records == 1 && last_seconds_ && in_.view().size() >= at);
      const RecordHeader header = header_at(at);
      if (!well_formed(header) || !header.within_a_day_of(seconds.value_or(header.seconds)))
        return records > 1 && last_seconds_;
      // The damage may have reached into the first one's time.
      if (records < 2 && seconds > header.seconds) return false;
      seconds = header.seconds;
      at += header_size_ + header.captured;
    }
    return true;
  }

  bool little_endian_;
  // In nanoseconds.
  std::uint32_t tick_ = 1;
  std::size_t header_size_ = 0;
  std::uint32_t linktype_ = 0;
  LinkType link_ = LinkType::unknown;
  std::optional<std::uint32_t> last_seconds_;
  std::size_t largest_ = 24;
};

}  // namespace

bool begins_pcap(Bytes bytes) {
  if (bytes.size() < 6) return false;
  const bool little_endian = bytes[0] != 0xA1;
  const std::uint32_t magic = little_endian ? le32(bytes, 0) : be32(bytes, 0);
  return (magic == kMicroseconds || magic == kNanoseconds || magic == kModified) &&
         be16(bytes, 4) == (little_endian ? 0x0200 : 2);
}

std::unique_ptr<FileFormat> open_pcap(ByteWindow& in, Flaws& flaws) {
  return in.fill(kPcapHeaderSize) ? std::make_unique<Pcap>(in, flaws) : nullptr;
}

}  // namespace ancscope
