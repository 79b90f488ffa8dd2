#include "core/sdp/document.hpp"

#include <algorithm>

#include "core/encoding.hpp"
#include "core/inflate.hpp"
#include "core/sdp/unwrap.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

using Kind = SdpOddity::Kind;

class LineReader {
 public:
  explicit LineReader(SdpDocument& document) : document_(document) {}

  void read(std::string_view text) {
    while (!text.empty()) {
      const std::string_view raw = text.substr(0, text.find_first_of("\r\n"));
      text.remove_prefix(raw.size());
      ++number_;
      if (!consume(text, "\r\n") && !consume(text, "\r\r\n") && !text.empty()) {
        text.remove_prefix(1);
        note_once(Kind::bare_line_end);
      }
      add(raw);
    }
  }

 private:
  void note(Kind kind, std::string_view text = {}) {
    document_.oddities.push_back({kind, number_, std::string(text.substr(0, 200))});
  }

  void note_once(Kind kind) {
    if (std::ranges::count(document_.oddities, kind, &SdpOddity::kind) == 0) note(kind);
  }

  void add(std::string_view raw) {
    const std::string_view line = trim(raw);
    if (line.empty()) return note_once(Kind::blank_line);
    if (line.size() < 2 || line[1] != '=' || line[0] < 'a' || line[0] > 'z') return add_other(line);
    // "s= " is how RFC 4566 5.3 writes a session without a name.
    if (line.size() != raw.size() && line != "s=") note_once(Kind::stray_blanks);
    if (line[0] == 'v' || document_.sessions.empty()) document_.sessions.emplace_back().first_line = number_;
    SdpSession& session = document_.sessions.back();
    if (line[0] == 'm') session.media.emplace_back();
    SdpSection& section = session.media.empty() ? session.header : session.media.back();
    last_ = &section.lines.emplace_back(SdpLine{number_, line[0], std::string(trim(line.substr(2)))});
  }

  // Mail and PDF viewers wrap long a=fmtp lines.
  void add_other(std::string_view line) {
    const bool wrapped = last_ != nullptr && equal_ignoring_case(last_->attribute_name(), "fmtp") &&
                         line.find('=') != std::string_view::npos;
    if (wrapped) last_->value.append(" ").append(line);
    if (document_.oddities.size() < 100) note(wrapped ? Kind::wrapped_line : Kind::not_a_line, line);
  }

  SdpDocument& document_;
  SdpLine* last_ = nullptr;
  int number_ = 0;
};

// Each transport file is one session, unless several were run together in one string.
void add_transport_params(const std::vector<TransportFile>& files, SdpDocument& document) {
  const auto has_legs = [](const TransportFile& file) { return !file.legs.empty(); };
  if (files.size() != document.sessions.size() || std::ranges::none_of(files, has_legs)) return;
  for (std::size_t i = 0; i < files.size(); ++i) document.sessions[i].legs = files[i].legs;
  document.text = is05_text(files);
}

}  // namespace

std::string_view SdpLine::attribute_name() const { return type == 'a' ? trim(cut(value, ':').first) : ""; }

std::string_view SdpLine::attribute_value() const { return trim(cut(value, ':').second); }

const SdpLine* SdpSection::find(char type) const {
  const auto found = std::ranges::find(lines, type, &SdpLine::type);
  return found != lines.end() ? &*found : nullptr;
}

std::vector<const SdpLine*> SdpSection::attributes(std::string_view name) const {
  std::vector<const SdpLine*> found;
  for (const SdpLine& line : lines) {
    if (equal_ignoring_case(line.attribute_name(), name)) found.push_back(&line);
  }
  return found;
}

SdpDocument parse_sdp(std::string name, Bytes bytes) {
  SdpDocument document;
  document.name = std::move(name);
  const auto refuse = [&](std::string_view reason, bool unrelated = false) {
    document.unrelated = unrelated;
    document.meant_as_sdp = as_text(bytes).find("v=0") != std::string_view::npos &&
                            as_text(bytes).find("m=") != std::string_view::npos;
    document.sessions.clear();
    document.error = reason;
    return document;
  };
  if (bytes.size() > kLargestSdp) return refuse("it is over the limit of 1 MiB for an SDP file");
  auto [text, encoding] = decode_text(bytes);
  if (!encoding.empty()) document.oddities.push_back({Kind::encoding, 1, std::string(encoding)});
  // C strings and DOS editors leave an end mark.
  while (text.ends_with('\0') || text.ends_with('\x1A')) text.pop_back();
  if (trim(text).empty()) return refuse("it is empty");
  if (text.find('\0') != std::string::npos) return refuse("it is binary data, not SDP");
  const Unwrapped inner = unwrap_sdp(std::move(text));
  if (!inner.error.empty()) return refuse(inner.error, inner.unrelated);
  if (inner.pasted) document.oddities.push_back({Kind::escapes, 1, {}});
  if (inner.lost_params) document.oddities.push_back({Kind::lost_params, 1, {}});
  document.text = inner.sdp;
  LineReader(document).read(inner.sdp);
  add_transport_params(inner.files, document);
  const auto is_sdp = [](const SdpSession& s) { return !s.media.empty() || s.header.find('v') != nullptr; };
  if (std::ranges::none_of(document.sessions, is_sdp))
    return refuse("it is not SDP: no v= or m= line", inner.sdp.find("a=rtpmap") == std::string::npos);
  return document;
}

std::optional<std::string> sdp_in_sap(Bytes packet) {
  constexpr std::uint8_t kIpv6Origin = 0x10, kDeletion = 0x04, kEncrypted = 0x02, kCompressed = 0x01;
  Cursor cursor(packet);
  const std::uint8_t flags = cursor.u8();
  const std::size_t authentication = cursor.u8() * std::size_t{4};
  cursor.take(2 + ((flags & kIpv6Origin) != 0 ? 16 : 4) + authentication);
  if (cursor.overran() || flags >> 5 != 1 || (flags & (kDeletion | kEncrypted)) != 0) return {};
  std::string body(as_text(cursor.rest()));
  if ((flags & kCompressed) != 0) {
    Inflated inflated = inflate_bytes(cursor.rest(), 65536);
    if (inflated.status != Inflated::Status::ok) return {};
    body = std::move(inflated.data);
  }
  if (body.starts_with("v=0")) return body;
  const auto [type, sdp] = cut(body, '\0');
  if (!equal_ignoring_case(type, "application/sdp")) return {};
  return std::string(sdp);
}

}  // namespace ancscope
