// The Extensible Record Format of Endace cards: as a file of its own, or as the packets of pcap or pcapng.
#include "core/net/erf.hpp"

#include "analyzer/capture/file_format.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kErfHeaderSize = 16;
constexpr unsigned kErfProvenance = 27, kErfPad = 48;

unsigned erf_type(Bytes record) { return record[8] & 0x7FU; }

// The size of the record `at` bytes into the view, or 0 if there is none.
std::size_t erf_size(ByteWindow& in, std::size_t at) {
  if (!in.fill(at + kErfHeaderSize)) return 0;
  const Bytes header = in.view().subspan(at);
  const unsigned type = erf_type(header);
  // From 2004.
  const bool dated = header[7] >= 0x40;
  const bool known = erf_link_type(header[8]) != LinkType::unknown || type == kErfProvenance;
  return ((known && dated) || type == kErfPad) && be16(header, 10) >= kErfHeaderSize ? be16(header, 10) : 0;
}

class Erf final : public FileFormat {
 public:
  using FileFormat::FileFormat;

  bool next(CapturedFrame& frame) override {
    while (in_.fill(kErfHeaderSize) || !in_.view().empty()) {
      if (begins_pcap(in_.view()) || begins_pcapng(in_.view())) return false;
      const std::size_t size = erf_size(in_, 0);
      const bool intact = size != 0 && (erf_size(in_, size) != 0 || ends_at(size));
      if (!intact) {
        pass_over("a record is damaged", std::max(size, kErfHeaderSize), "record");
        // Nothing shows whether the damage reached into the time that the next one begins with.
        if (const std::size_t next = erf_size(in_, 0); next != 0 && in_.fill(next)) {
          note_unread(in_.offset(), next, "a record is damaged");
          in_.skip(next);
        }
        continue;
      }
      frame = {0, {}, 1ns, 0, LinkType::unknown, in_.view().first(size)};
      in_.skip(size);
      if (erf_type(frame.bytes) == kErfPad) continue;
      unwrap_erf(frame, flaws_);
      return true;
    }
    return false;
  }

 private:
  // But for zeros, or less than a header.
  bool ends_at(std::size_t size) const {
    const Bytes next = slice(in_.view(), size, kErfHeaderSize);
    return in_.view().size() >= size &&
           (next.size() < kErfHeaderSize || (be64(next, 0) | be64(next, 8)) == 0);
  }

  bool at_record() override { return begins_erf(in_); }
};

}  // namespace

bool begins_erf(ByteWindow& in) {
  std::size_t at = 0;
  for (int records = 0; records < 4; ++records) {
    const std::size_t size = erf_size(in, at);
    if (size == 0) return records > 0 && in.view().size() == at;
    at += size;
  }
  return true;
}

std::unique_ptr<FileFormat> open_erf(ByteWindow& in, Flaws& flaws) {
  return std::make_unique<Erf>(in, flaws);
}

void unwrap_erf(CapturedFrame& frame, Flaws& flaws) {
  if (frame.bytes.size() < kErfHeaderSize) return;
  const Bytes record = frame.bytes;
  const ErfHeader header{__builtin_bswap64(be64(record, 0)), record[8], record[9], be16(record, 12)};
  Cursor cursor(record, kErfHeaderSize);
  for (std::uint64_t last = header.type; (last & 0x80) != 0;) last = cursor.number(8) >> 56;
  apply_erf(header, frame);
  if (frame.link == LinkType::ethernet) cursor.take(2);
  frame.bytes = slice(cursor.rest(), 0, be16(record, 14));
  frame.sent_size = be16(record, 14);
  frame.linktype = frame.link == LinkType::ethernet ? 1
                   : frame.link == LinkType::raw_ip ? kRawIpLinkType
                                                    : kPrivateLinkType;
  flaws.dropped += header.lost();
}

}  // namespace ancscope
