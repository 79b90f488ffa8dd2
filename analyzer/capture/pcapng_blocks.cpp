#include "analyzer/capture/pcapng_blocks.hpp"

#include "analyzer/capture/pcapng_codes.hpp"

namespace ancscope {
namespace {

struct TimeUnit {
  std::uint64_t per_second = kNanosPerSecond;
  // As if_tsresol.
  std::uint8_t code = 9;
};

TimeUnit unit_for(Duration resolution) {
  for (const std::uint64_t base : {10U, 2U}) {
    for (TimeUnit unit{1, static_cast<std::uint8_t>(base == 2 ? 0x80 : 0)}; unit.per_second < kNanosPerSecond;
         unit.per_second *= base, ++unit.code) {
      if (pcapng::resolution_of(unit.per_second) == resolution) return unit;
    }
  }
  return {};
}

}  // namespace

PcapngBlocks::PcapngBlocks(const std::vector<std::string>& comments,
                           const std::vector<std::string>& excerpt) {
  begin(pcapng::kSectionHeader);
  put(pcapng::kByteOrder, 4);
  put(1, 4);
  put(UINT64_MAX, 8);
  for (const std::string& comment : comments) option(pcapng::kComment, comment);
  option(pcapng::kApplication, std::string(pcapng::kOurName) + ANCSCOPE_VERSION);
  for (const std::string& line : excerpt) option(pcapng::kExcerpt, line);
  end();
}

std::uint32_t PcapngBlocks::add_interface(const std::string& name, std::uint16_t linktype,
                                          Duration resolution, Stamper stamper) {
  const TimeUnit unit = unit_for(resolution);
  begin(pcapng::kInterface);
  put(linktype, 4);
  put(pcapng::kSnapLength, 4);
  option(pcapng::kName, name);
  if (stamper != Stamper::unknown)
    option(pcapng::kDescription, name + " " + std::string(stamper_remark(stamper)));
  option(pcapng::kResolution, unit.code, 1);
  end();
  units_per_second_.push_back(unit.per_second);
  return static_cast<std::uint32_t>(units_per_second_.size() - 1);
}

void PcapngBlocks::add(const Packet& packet) {
  constexpr std::uint32_t kCrcError = 1 << 24;
  begin(pcapng::kEnhancedPacket);
  put_time(packet.interface, packet.time);
  put(packet.bytes.size(), 4);
  put(std::max(packet.sent_size, packet.bytes.size()), 4);
  put_padded(as_text(packet.bytes));
  for (const std::string& comment : packet.comments) option(pcapng::kComment, comment);
  if (packet.damaged) option(pcapng::kFlags, kCrcError, 4);
  if (packet.dropped > 0) option(pcapng::kDropCount, packet.dropped, 8);
  if (packet.host_silence != CapturedFrame::kUnknownSilence)
    option(pcapng::kHostSilence, packet.host_silence, 4);
  if (const Testimony& testimony = packet.testimony; testimony != Testimony{}) {
    put(pcapng::kTestimony, 2);
    put(sizeof testimony, 2);
    for (const std::uint32_t value :
         {testimony.most_held, testimony.least_held, testimony.clear_for, testimony.ahead_held})
      put(value, 4);
  }
  end();
}

void PcapngBlocks::add(std::uint32_t interface, const Statistics& statistics) {
  begin(pcapng::kStatistics);
  put_time(interface, statistics.time);
  option(pcapng::kDroppedByCard, statistics.dropped_by_card, 8);
  option(pcapng::kDroppedBySystem, statistics.dropped_by_system, 8);
  end();
}

void PcapngBlocks::begin(std::uint32_t type) {
  block_at_ = bytes_.size();
  has_options_ = false;
  put(type, 8);
}

void PcapngBlocks::end() {
  if (has_options_) put(0, 4);
  put(bytes_.size() + 4 - block_at_, 4);
  std::copy(bytes_.end() - 4, bytes_.end(), bytes_.begin() + static_cast<std::ptrdiff_t>(block_at_) + 4);
}

// Little-endian on every machine, so that the same input gives the same bytes.
void PcapngBlocks::put(std::uint64_t value, int size) {
  for (; size > 0; --size, value >>= 8) bytes_.push_back(static_cast<char>(value));
}

void PcapngBlocks::put_padded(std::string_view bytes) {
  bytes_.append(bytes).append(-bytes.size() % 4, '\0');
}

void PcapngBlocks::put_time(std::uint32_t interface, CaptureTime time) {
  const auto nanoseconds = static_cast<std::uint64_t>(time.time_since_epoch().count());
  const std::uint64_t per_second = units_per_second_[interface];
  // Up, since a reader rounds down.
  const std::uint64_t units =
      nanoseconds / kNanosPerSecond * per_second +
      (nanoseconds % kNanosPerSecond * per_second + kNanosPerSecond - 1) / kNanosPerSecond;
  put(interface, 4);
  put(units >> 32, 4);
  put(units, 4);
}

void PcapngBlocks::option(std::uint16_t code, std::string_view value) {
  if (value.size() > kLongestPcapngOption) {
    std::size_t size = kLongestPcapngOption;
    while (size > 0 && (value[size] & 0xC0) == 0x80) --size;
    value = value.substr(0, size);
  }
  put(value.size() << 16 | code, 4);
  put_padded(value);
  has_options_ = true;
}

void PcapngBlocks::option(std::uint16_t code, std::uint64_t value, int size) {
  put(static_cast<unsigned>(size) << 16 | code, 4);
  put(value, (size + 3) / 4 * 4);
  has_options_ = true;
}

std::size_t size_of_whole_blocks(std::string_view bytes) {
  std::size_t whole = 0;
  while (whole + 8 <= bytes.size()) {
    const std::size_t next = whole + le32(as_bytes(bytes), whole + 4);
    if (next > bytes.size()) break;
    whole = next;
  }
  return whole;
}

}  // namespace ancscope
