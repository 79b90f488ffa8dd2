#include "core/sdp/unwrap.hpp"

#include "core/encoding.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

// In Shift-JIS, GBK and Big5, the second byte of a character may be that of a backslash.
std::string without_double_bytes(std::string text) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (static_cast<unsigned char>(text[at]) < 0x80) continue;
    text[at] = '?';
    if (at + 1 < text.size() && static_cast<unsigned char>(text[at + 1]) >= 0x40) text[++at] = '?';
  }
  return text;
}

// A connection may be pasted with text around it, such as HTTP headers, a comment or the fence of a chat.
std::string without_surroundings(std::string text) {
  if (text.find("\"transport_params\"") == std::string::npos || !read_is05(as_utf8(text)).broken_at)
    return text;
  for (const auto& [opening, closing] : {std::pair{'{', '}'}, {'[', ']'}}) {
    const std::size_t first = text.find(opening), last = text.rfind(closing);
    if (last == std::string::npos || first > last) continue;
    std::string inner = text.substr(first, last + 1 - first);
    if (const Is05 json = read_is05(as_utf8(inner)); !json.broken_at && !json.files.empty()) return inner;
  }
  return text;
}

// Where SDP begins whose first line ends in an escape.
std::size_t find_escaped(std::string_view text) { return text.find("v=0\\"); }

// From v=0 to the quotation mark that ends the string, if there is one. Real line ends are the editor's.
std::string take_escaped(std::string_view& text) {
  std::string plain;
  for (text.remove_prefix(find_escaped(text)); !text.empty() && text != "'" && !text.starts_with('"');) {
    if (consume(text, "\r") || consume(text, "\n")) continue;
    const bool escape = text.size() >= 2 && consume(text, "\\");
    const char c = text.front();
    text.remove_prefix(1);
    const auto code =
        escape && c == 'u' && text.size() >= 4 ? parse_hex(text.substr(0, 4), 0xD7FF) : std::nullopt;
    if (code) {
      append_utf8(plain, static_cast<char32_t>(*code));
      text.remove_prefix(4);
    } else {
      plain += !escape ? c : c == 'r' ? '\r' : c == 'n' ? '\n' : c == 't' ? '\t' : c;
    }
  }
  return plain;
}

}  // namespace

Unwrapped unwrap_sdp(std::string text) {
  text = without_surroundings(std::move(text));
  const bool has_params = text.find("transport_params") != std::string::npos;
  const std::string_view start = trim(text).substr(0, 1);
  std::vector<TransportFile> files;
  if (start == "{" || start == "[" || start == "\"") {
    const bool meant = text.find("v=0") != std::string::npos || text.find("a=rtpmap") != std::string::npos;
    Is05 json = read_is05(as_utf8(text));
    if (json.broken_at && as_utf8(text) != text) json = read_is05(without_double_bytes(text));
    if (!json.broken_at) {
      if (json.files.empty())
        return {.error = "it is JSON with no SDP in it (looked for transport_file.data)",
                .unrelated = !meant};
      files = std::move(json.files);
      text.clear();
      for (const TransportFile& file : files) text += file.sdp;
    } else if (start != "\"" && text.find("\nv=0") == std::string::npos) {
      return {.error = "it is not valid JSON: see byte " + std::to_string(*json.broken_at)};
    }
  }
  // A log may have escaped the escapes.
  bool pasted = false;
  for (int layers = 0; layers < 3 && find_escaped(text) != std::string::npos; ++layers, pasted = true) {
    std::string plain;
    for (std::string_view rest = trim(text); find_escaped(rest) != std::string::npos;) {
      plain += take_escaped(rest);
      if (!plain.ends_with('\n') && !plain.ends_with('\r') && find_escaped(rest) != std::string::npos)
        plain += "\r\n";
    }
    text = std::move(plain);
  }
  return {.sdp = std::move(text),
          .pasted = pasted,
          .lost_params = has_params && pasted && files.empty(),
          .files = std::move(files)};
}

}  // namespace ancscope
