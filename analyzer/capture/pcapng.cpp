// pcapng, with what it says of drops and of errors on the link.
#include "analyzer/capture/file_format.hpp"
#include "analyzer/capture/pcapng_codes.hpp"
#include "rules/point_facts.hpp"

namespace ancscope {
namespace {

using namespace pcapng;

constexpr std::size_t kSmallestBlock = 12;
constexpr std::size_t kLargestBlock = std::size_t{16} << 20;

struct Interface {
  std::uint32_t linktype = 0;
  std::uint32_t snap_length = 0;
  std::uint64_t units_per_second = 1'000'000;
  std::int64_t offset_seconds = 0;
  Duration resolution = 1us;
  std::string name;
  Stamper stamper = Stamper::unknown;
  // Its description could not be used.
  bool unusable = false;
  // As its packets have told, and as its statistics have. Both count the same packets.
  std::uint64_t dropped_by_packets = 0;
  std::uint64_t dropped_by_statistics = 0;

  CaptureTime time_of(std::uint64_t units) const {
    // The two usual cases come first, since division by a constant is cheap.
    if (offset_seconds == 0 && units_per_second == kNanosPerSecond)
      return CaptureTime{time_from(units / kNanosPerSecond, units % kNanosPerSecond)};
    if (offset_seconds == 0 && units_per_second == 1'000'000)
      return CaptureTime{time_from(units / 1'000'000, units % 1'000'000 * 1000)};
    __extension__ using Wide = __int128;
    const Wide seconds = std::clamp<Wide>(Wide{units / units_per_second} + offset_seconds, 0, 0xFFFFFFFF);
    const Wide nanoseconds = Wide{units % units_per_second} * kNanosPerSecond / units_per_second;
    return CaptureTime{
        time_from(static_cast<std::uint64_t>(seconds), static_cast<std::uint64_t>(nanoseconds))};
  }
};

class Pcapng final : public FileFormat {
 public:
  Pcapng(ByteWindow& in, Flaws& flaws) : FileFormat(in, flaws) {}

  bool next(CapturedFrame& frame) override {
    while (next_block()) {
      switch (type_) {
        case kEnhancedPacket:
        case kOldPacket:
          if (read_packet(frame)) return true;
          break;
        case kSimplePacket:
          if (read_simple_packet(frame)) return true;
          break;
        case kSectionHeader: start_section(); break;
        case kInterface: add_interface(); break;
        case kStatistics: read_statistics(); break;
        // Wireshark gives these a frame number.
        case kJournalExport:
        case kCustom:
        case kCustomNoCopy:
          frame = {0, last_time_, 1ns, 0, LinkType::unknown, {}};
          frame.linktype = kPrivateLinkType;
          return true;
        default: break;
      }
    }
    return false;
  }

  FileRemarks file_remarks() const override { return remarks_; }
  std::size_t described_interfaces() const override { return interfaces_before_ + interfaces_.size(); }

  std::vector<std::string> frame_comments() const override {
    std::vector<std::string> comments;
    if (type_ != kEnhancedPacket && type_ != kOldPacket) return comments;
    for_each_option(packet_options(), [&](std::uint16_t code, Bytes value) {
      if (code == kComment) comments.emplace_back(as_text(value));
    });
    return comments;
  }

  std::string interface_name() const override {
    return last_interface_ < interfaces_.size() ? interfaces_[last_interface_].name : "";
  }

 private:
  std::uint16_t u16(Bytes bytes, std::size_t at) const {
    return little_endian_ ? __builtin_bswap16(be16(bytes, at)) : be16(bytes, at);
  }
  std::uint32_t u32(Bytes bytes, std::size_t at) const {
    return little_endian_ ? le32(bytes, at) : be32(bytes, at);
  }
  std::uint64_t u64(Bytes bytes) const {
    return little_endian_ ? __builtin_bswap64(be64(bytes, 0)) : be64(bytes, 0);
  }

  // `visit` is given the code and the value of each.
  void for_each_option(Bytes options, const auto& visit) const {
    while (options.size() >= 4 && u16(options, 0) != 0) {
      const Bytes value = slice(options, 4, u16(options, 2));
      visit(u16(options, 0), value);
      options = slice(options, 4 + (value.size() + 3) / 4 * 4);
    }
  }

  // For the block that was last taken.
  bool refuse(const std::string& cause) {
    note_unread(in_.offset() - body_.size() - kSmallestBlock, body_.size() + kSmallestBlock, cause);
    return false;
  }

  // That which the block in view claims, or 0 if no block can have it.
  std::size_t claimed_size() const {
    const std::size_t size = in_.view().size() >= 8 ? (u32(in_.view(), 4) + std::size_t{3}) / 4 * 4 : 0;
    return size >= kSmallestBlock && size <= kLargestBlock ? size : 0;
  }

  bool is_whole(std::size_t size) {
    return size != 0 && in_.fill(size) && u32(in_.view(), size - 4) == u32(in_.view(), 4);
  }

  bool at_record() override {
    constexpr std::size_t kLargestUsual = std::size_t{1} << 19;
    if (in_.view().size() < kSmallestBlock) return false;
    const std::uint32_t type = u32(in_.view(), 0);
    return type >= kInterface && type <= kEnhancedPacket && claimed_size() <= kLargestUsual &&
           is_whole(claimed_size());
  }

  bool next_block() {
    while (in_.fill(kSmallestBlock) || !in_.view().empty()) {
      if (begins_pcap(in_.view())) return false;
      if (begins_pcapng(in_.view())) little_endian_ = in_.view()[8] == 0x4D;
      const std::size_t size = claimed_size();
      if (!is_whole(size)) {
        pass_over("a block is damaged", std::clamp<std::size_t>(size, kSmallestBlock, std::size_t{1} << 19),
                  "block");
        continue;
      }
      type_ = u32(in_.view(), 0);
      body_ = in_.view().subspan(8, size - kSmallestBlock);
      in_.skip(size);
      if (known_version_ || type_ == kSectionHeader) return true;
      refuse("a section is not of pcapng version 1");
    }
    return false;
  }

  void start_section() {
    known_version_ = body_.size() >= 16 && u16(body_, 4) == 1;
    if (!known_version_) refuse("a section is not of pcapng version 1");
    interfaces_before_ += static_cast<std::uint32_t>(interfaces_.size());
    interfaces_.clear();
    remarks_ = {};
    bool ours = false;
    for_each_option(slice(body_, 16), [&](std::uint16_t code, Bytes value) {
      if (code == kComment) remarks_.comments.emplace_back(as_text(value));
      if (code == kApplication) ours = as_text(value).starts_with(kOurName);
      if (code == kExcerpt && ours) remarks_.excerpt.emplace_back(as_text(value));
    });
  }

  void add_interface() {
    insist_on_interface_limit(described_interfaces() + 1);
    Interface& interface = interfaces_.emplace_back();
    interface.unusable = body_.size() < 8;
    if (interface.unusable) return;
    interface.linktype = u16(body_, 0);
    interface.snap_length = u32(body_, 4);
    for_each_option(body_.subspan(8), [&](std::uint16_t code, Bytes value) {
      if (code == kName) interface.name = as_text(slice(value, 0, 128));
      if (code == kDescription) interface.stamper = stamper_in(as_text(value));
      if (code == kOffset && value.size() == 8)
        interface.offset_seconds = static_cast<std::int64_t>(u64(value));
      if (code != kResolution || value.size() != 1) return;
      const bool binary = value[0] >= 0x80;
      const int exponent = value[0] & 0x7F;
      interface.unusable = exponent > (binary ? 63 : 19);
      interface.units_per_second = 1;
      for (int i = 0; i < exponent && !interface.unusable; ++i) interface.units_per_second *= binary ? 2 : 10;
    });
    interface.resolution = resolution_of(interface.units_per_second);
  }

  // Writers put all ones for a count that they do not have.
  void count_drops(Interface& interface, std::uint64_t more, std::uint64_t total) {
    const std::uint64_t before = std::max(interface.dropped_by_packets, interface.dropped_by_statistics);
    if (more < UINT32_MAX) interface.dropped_by_packets += more;
    if (total < UINT32_MAX)
      interface.dropped_by_statistics = std::max(interface.dropped_by_statistics, total);
    flaws_.dropped += std::max(interface.dropped_by_packets, interface.dropped_by_statistics) - before;
  }

  void read_statistics() {
    if (body_.size() < 12 || u32(body_, 0) >= interfaces_.size()) return;
    std::uint64_t total = 0;
    for_each_option(body_.subspan(12), [&](std::uint16_t code, Bytes value) {
      if ((code == kDroppedByCard || code == kDroppedBySystem) && value.size() == 8 &&
          u64(value) < UINT32_MAX)
        total += u64(value);
    });
    count_drops(interfaces_[u32(body_, 0)], 0, total);
  }

  Bytes packet_options() const { return slice(body_, 20 + (u32(body_, 12) + std::size_t{3}) / 4 * 4); }

  bool read_packet(CapturedFrame& frame) {
    if (body_.size() < 20 || u32(body_, 12) > body_.size() - 20)
      return refuse("a packet is longer than its block");
    const std::uint32_t index = type_ == kOldPacket ? u16(body_, 0) : u32(body_, 0);
    if (index >= interfaces_.size() || interfaces_[index].unusable)
      return refuse("a packet names an interface that is not described in a usable way");
    Interface& interface = interfaces_[index];
    const std::size_t size = u32(body_, 12);
    last_time_ = interface.time_of(std::uint64_t{u32(body_, 4)} << 32 | u32(body_, 8));
    frame = {0,
             last_time_,
             interface.resolution,
             interfaces_before_ + index,
             link_type_of(interface.linktype),
             body_.subspan(20, size)};
    frame.stamper = interface.stamper;
    frame.linktype = static_cast<std::uint16_t>(interface.linktype);
    frame.sent_size = u32(body_, 16);
    last_interface_ = index;
    if (type_ == kOldPacket && u16(body_, 2) != UINT16_MAX) count_drops(interface, u16(body_, 2), 0);
    for_each_option(packet_options(), [&](std::uint16_t code, Bytes value) {
      if (code == kFlags && value.size() == 4) frame.damaged = flags_link_error(u32(value, 0));
      if (code == kDropCount && value.size() == 8) count_drops(interface, u64(value), 0);
      if (code == kHostSilence && value.size() == 4 && !remarks_.excerpt.empty())
        frame.host_silence = u32(value, 0);
      if (code == kTestimony && value.size() == sizeof(Testimony) && !remarks_.excerpt.empty())
        frame.testimony = {u32(value, 0), u32(value, 4), u32(value, 8), u32(value, 12)};
    });
    if (interface.linktype == kErfLinkType) unwrap_erf(frame, flaws_);
    return true;
  }

  bool read_simple_packet(CapturedFrame& frame) {
    if (body_.size() < 4 || interfaces_.empty())
      return refuse("a packet comes before any interface description");
    const Interface& interface = interfaces_.front();
    const std::uint32_t size =
        interface.snap_length == 0 ? u32(body_, 0) : std::min(u32(body_, 0), interface.snap_length);
    frame = {0, {}, 1ns, interfaces_before_, link_type_of(interface.linktype), slice(body_, 4, size)};
    frame.linktype = static_cast<std::uint16_t>(interface.linktype);
    frame.sent_size = u32(body_, 0);
    last_interface_ = 0;
    if (interface.linktype == kErfLinkType) unwrap_erf(frame, flaws_);
    return true;
  }

  bool little_endian_ = true;
  bool known_version_ = true;
  std::uint32_t type_ = 0;
  Bytes body_;
  std::vector<Interface> interfaces_;
  std::uint32_t interfaces_before_ = 0;
  CaptureTime last_time_;
  std::uint32_t last_interface_ = 0;
  FileRemarks remarks_;
};

}  // namespace

bool begins_pcapng(Bytes bytes) {
  return bytes.size() >= kSignatureSize && be32(bytes, 0) == kSectionHeader &&
         (be32(bytes, 8) == kByteOrder || le32(bytes, 8) == kByteOrder);
}

std::unique_ptr<FileFormat> open_pcapng(ByteWindow& in, Flaws& flaws) {
  constexpr std::size_t kSmallestSectionHeader = 28;
  return in.fill(kSmallestSectionHeader) ? std::make_unique<Pcapng>(in, flaws) : nullptr;
}

}  // namespace ancscope
