// pcapng is read here, not by libpcap, which refuses files whose interfaces differ in link type or snap
// length and does not tell which interface saw a packet.
#include <fmt/format.h>

#include <utility>
#include <vector>

#include "analyzer/capture_file.hpp"
#include "rules/inputs.hpp"

namespace ancscope {
namespace {

constexpr std::uint32_t kSectionHeader = 0x0A0D0D0A, kInterface = 1, kOldPacket = 2, kSimplePacket = 3,
                        kEnhancedPacket = 6;
constexpr std::uint32_t kJournalExport = 9, kCustom = 0xBAD, kCustomNoCopy = 0x40000BAD;
constexpr std::size_t kLargestBlock = std::size_t{16} << 20;
constexpr std::size_t kMostInterfaces = 65536;

struct Interface {
  LinkType link = LinkType::unknown;
  std::uint32_t snap_length = 0;
  std::uint64_t units_per_second = 1'000'000;
  std::int64_t offset_seconds = 0;
  Duration resolution = 1us;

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

class PcapngFile final : public CaptureFile {
 public:
  PcapngFile(std::unique_ptr<ByteSource> source, const std::string& name)
      : CaptureFile(std::move(source)), buffer_(std::size_t{256} << 10) {
    if (!next_block() || !start_section()) throw InputError(name, damage());
  }

  bool next(Frame& frame) override {
    while (next_block()) {
      switch (type_) {
        case kEnhancedPacket: return read_packet(frame, body_.size() >= 4 ? u32(body_, 0) : 0);
        case kOldPacket: return read_packet(frame, body_.size() >= 4 ? u16(body_, 0) : 0);
        case kSimplePacket: return read_simple_packet(frame);
        case kSectionHeader:
          if (!start_section()) return false;
          break;
        case kInterface:
          if (!add_interface()) return false;
          break;
        // Wireshark gives these a frame number.
        case kJournalExport:
        case kCustom:
        case kCustomNoCopy: frame = {0, last_time_, 1ns, 0, LinkType::unknown, {}}; return true;
        default: break;
      }
    }
    return false;
  }

 private:
  std::uint16_t u16(Bytes bytes, std::size_t at) const {
    return little_endian_ ? __builtin_bswap16(be16(bytes, at)) : be16(bytes, at);
  }
  std::uint32_t u32(Bytes bytes, std::size_t at) const {
    return little_endian_ ? __builtin_bswap32(be32(bytes, at)) : be32(bytes, at);
  }

  bool fail(std::string damage) {
    damage_ = std::move(damage);
    return false;
  }

  // Makes at least `size` bytes available at `at_`.
  bool fill(std::size_t size) {
    if (end_ - at_ >= size) return true;
    std::memmove(buffer_.data(), buffer_.data() + at_, end_ - at_);
    end_ -= std::exchange(at_, 0);
    if (buffer_.size() < size) buffer_.resize(size);
    while (end_ < size) {
      const std::size_t got = source_->read(std::span(buffer_).subspan(end_));
      if (got == 0) return end_ > 0 && fail("it ends inside a block");
      end_ += got;
    }
    return true;
  }

  bool next_block() {
    if (!fill(12)) return false;
    const Bytes head = Bytes(buffer_).subspan(at_, 12);
    type_ = u32(head, 0);
    if (type_ == kSectionHeader) {
      if (be32(head, 8) != 0x1A2B3C4D && be32(head, 8) != 0x4D3C2B1A)
        return fail("a section header has no byte-order mark");
      little_endian_ = head[8] == 0x4D;
    }
    const std::size_t size = (u32(head, 4) + std::size_t{3}) / 4 * 4;
    if (size < 12 || size > kLargestBlock)
      return fail(fmt::format("a block claims to be {} bytes long", u32(head, 4)));
    if (!fill(size)) return false;
    const Bytes block = Bytes(buffer_).subspan(at_, size);
    if (u32(block, size - 4) != u32(block, 4)) return fail("the two lengths of a block differ");
    body_ = block.subspan(8, size - 12);
    at_ += size;
    return true;
  }

  bool start_section() {
    if (body_.size() < 16 || u16(body_, 4) != 1) return fail("a section is not of pcapng version 1");
    interfaces_before_ += static_cast<std::uint32_t>(interfaces_.size());
    interfaces_.clear();
    return true;
  }

  bool add_interface() {
    if (body_.size() < 8) return fail("an interface description is too short");
    if (interfaces_.size() >= kMostInterfaces)
      return fail(fmt::format("a section has over {} interfaces", kMostInterfaces));
    Interface& interface = interfaces_.emplace_back(Interface{link_type_of(u16(body_, 0)), u32(body_, 4)});
    constexpr std::uint16_t kResolution = 9, kOffset = 14;
    for (Bytes options = body_.subspan(8); options.size() >= 4 && u16(options, 0) != 0;) {
      const Bytes value = slice(options, 4, u16(options, 2));
      if (u16(options, 0) == kResolution && value.size() == 1) {
        const bool binary = value[0] >= 0x80;
        const int exponent = value[0] & 0x7F;
        if (exponent > (binary ? 63 : 19)) return fail("an interface's timestamps are too fine to represent");
        interface.units_per_second = 1;
        for (int i = 0; i < exponent; ++i) interface.units_per_second *= binary ? 2 : 10;
      } else if (u16(options, 0) == kOffset && value.size() == 8) {
        interface.offset_seconds =
            static_cast<std::int64_t>(little_endian_ ? __builtin_bswap64(be64(value, 0)) : be64(value, 0));
      }
      options = slice(options, 4 + (value.size() + 3) / 4 * 4);
    }
    interface.resolution =
        Duration{static_cast<std::int64_t>((kNanosPerSecond - 1) / interface.units_per_second + 1)};
    return true;
  }

  bool read_packet(Frame& frame, std::uint32_t index) {
    if (body_.size() < 20 || u32(body_, 12) > body_.size() - 20)
      return fail("a packet is longer than its block");
    if (index >= interfaces_.size()) return fail("a packet names an interface that is not described");
    const Interface& interface = interfaces_[index];
    last_time_ = interface.time_of(std::uint64_t{u32(body_, 4)} << 32 | u32(body_, 8));
    frame = {0,
             last_time_,
             interface.resolution,
             interfaces_before_ + index,
             interface.link,
             body_.subspan(20, u32(body_, 12))};
    return true;
  }

  bool read_simple_packet(Frame& frame) {
    if (body_.size() < 4 || interfaces_.empty())
      return fail("a packet comes before any interface description");
    const Interface& interface = interfaces_.front();
    const std::uint32_t size =
        interface.snap_length == 0 ? u32(body_, 0) : std::min(u32(body_, 0), interface.snap_length);
    frame = {0, {}, 1ns, interfaces_before_, interface.link, slice(body_, 4, size)};
    return true;
  }

  std::vector<std::uint8_t> buffer_;
  std::size_t at_ = 0;
  std::size_t end_ = 0;
  bool little_endian_ = true;
  std::uint32_t type_ = 0;
  Bytes body_;
  std::vector<Interface> interfaces_;
  std::uint32_t interfaces_before_ = 0;
  CaptureTime last_time_;
};

}  // namespace

std::unique_ptr<CaptureFile> open_pcapng(std::unique_ptr<ByteSource> source, const std::string& name) {
  return std::make_unique<PcapngFile>(std::move(source), name);
}

}  // namespace ancscope
