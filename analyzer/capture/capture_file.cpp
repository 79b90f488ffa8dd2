#include "analyzer/capture/capture_file.hpp"

#include <fmt/format.h>

#include "core/text.hpp"

namespace ancscope {
namespace {

// What a file that is no capture is, with a way on from there.
std::string describe_stranger(std::string_view name, std::string_view head) {
  using namespace std::string_view_literals;
  constexpr std::pair<std::string_view, std::string_view> kSignatures[] = {
      {"v=0", "it is SDP, not a capture; give it with --sdp, or to 'ancscope sdp'"},
      {"PK\3\4", "it is a zip within a zip; unzip the outer one first"},
      {"7z\xBC\xAF", "it is a 7-Zip archive; unpack it first, with '7z x'"},
      {"Rar!", "it is a RAR archive; unpack it first, with 'unrar x'"},
      {"\x1F\x9D", "it was packed by compress; pipe it through 'gzip -dc'"},
      {"\x02\x21\x4C\x18", "it is in the legacy form of lz4; pipe it through 'lz4 -dc'"},
      {"\xFF\xFE",
       "it is UTF-16 text, not a pcap or pcapng capture. PowerShell's '>' makes that of a capture, "
       "beyond repair; capture again with -w FILE"},
      {"\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"sv,
       "it begins with zeros, so it was not written or copied in full"}};
  for (const auto& [signature, description] : kSignatures) {
    if (head.starts_with(signature)) return std::string(description);
  }
  if (head.size() > 262 && head.substr(257, 5) == "ustar")
    return "it is a tar archive; unpack it first, with 'tar -xf'";
  const auto is_text = [](char c) {
    return static_cast<unsigned char>(c) >= ' ' || c == '\n' || c == '\r' || c == '\t';
  };
  if (std::ranges::all_of(head, is_text))
    return "it is text, not a pcap or pcapng capture; tcpdump and tshark write one with -w FILE";
  const std::string ending = upper(name.substr(std::min(name.rfind('.'), name.size())));
  if (head.starts_with("PK\7\x08") || ending == ".ZIP" || ending.starts_with(".Z0"))
    return "it is part of a split or damaged zip; join the parts with 'zip -s 0 NAME.zip --out whole.zip'";
  return "it is not a pcap or pcapng capture. If Wireshark can open it, 'editcap -F pcapng' converts it";
}

}  // namespace

CaptureFile::CaptureFile(std::unique_ptr<ByteSource> source, const std::string& name, std::size_t buffer)
    : in_(decompressed(std::move(source), name), buffer), name_(name) {
  in_.fill(kSignatureSize);
  const Bytes head = in_.view();
  const std::uint32_t magic = head.size() >= 4 ? be32(head, 0) : 0;
  const bool pcap = head.size() < 6 ? magic >> 16 == 0xA1B2 || (magic & 0xFFFF) == 0xB2A1 : begins_pcap(head);
  const bool pcapng = head.size() < kSignatureSize ? magic == 0x0A0D0D0A : begins_pcapng(head);
  const bool empty = head.empty();
  format_ = pcap              ? open_pcap(in_, flaws_)
            : pcapng          ? open_pcapng(in_, flaws_)
            : begins_erf(in_) ? open_erf(in_, flaws_)
                              : nullptr;
  if (format_) return;
  if (!empty && !pcap && !pcapng) {
    in_.fill(512);
    throw InputError(name, describe_stranger(name, as_text(slice(in_.view(), 0, 512))));
  }
  if (const Damage damage = in_.damage(); !damage.cause.empty()) throw BrokenCapture(name, damage.cause);
  throw EmptyCapture(name, empty  ? "it is empty"
                           : pcap ? "it ends inside the file header"
                                  : "it ends inside a block");
}

bool CaptureFile::next_in_another(CapturedFrame& frame) {
  while (format_ && !in_.view().empty()) {
    format_ = begins_pcap(in_.view()) ? open_pcap(in_, flaws_) : open_pcapng(in_, flaws_);
    ++joins_;
    if (format_ && format_->next(frame)) return true;
  }
  return false;
}

Flaws CaptureFile::flaws() const {
  Flaws flaws = flaws_;
  if (!flaws.unread.empty())
    flaws.unread += fmt::format("; {} bytes were passed over in all", flaws.unread_bytes);
  const Damage damage = in_.damage();
  if (damage.cause.empty()) return flaws;
  flaws.cut.clear();
  flaws.corrupt = damage.kind == Damage::Kind::corrupt;
  (damage.kind == Damage::Kind::cut ? flaws.cut : flaws.unread) = damage.cause;
  return flaws;
}

}  // namespace ancscope
