#include "core/payloads/plain_form.hpp"

#include <nlohmann/json.hpp>

#include "core/inflate.hpp"
#include "core/payloads/common.hpp"

namespace ancscope {
namespace {

const Field kForm{"fmx.form", "Looks like", FieldType::text};
const Field kXml{"fmx.xml", "XML", FieldType::xml};
const Field kJson{"fmx.json", "JSON", FieldType::text};

// Only to be looked at, so less than `extract` unzips.
constexpr std::size_t kLargestShown = std::size_t{1} << 20;

struct Plain {
  PlainForm form = PlainForm::none;
  std::string text;
};

bool is_xml(std::string_view text) {
  const auto is_control = [](char c) { return c >= 0 && c < 0x20 && c != '\t' && c != '\n' && c != '\r'; };
  if (text.size() < 4 || text.front() != '<' || text.back() != '>' || std::ranges::any_of(text, is_control))
    return false;
  const bool opens = text.starts_with("<?xml") || text.starts_with("<!") ||
                     ((text[1] | 0x20) >= 'a' && (text[1] | 0x20) <= 'z');
  return opens && (text.ends_with("/>") || text.substr(text.rfind('<')).starts_with("</"));
}

Plain text_of(std::string_view text, bool zipped) {
  text = trim(text.substr(0, text.find_last_not_of('\0') + 1));
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  if (is_xml(text)) return {zipped ? PlainForm::gzip_of_xml : PlainForm::xml, std::string(text)};
  // Two brackets alone are too easily chance.
  if (text.size() > 4 && (text.front() == '{' || text.front() == '[') && nlohmann::json::accept(text))
    return {zipped ? PlainForm::gzip_of_json : PlainForm::json, std::string(text)};
  return {zipped ? PlainForm::gzip : PlainForm::none, {}};
}

Plain read_plain(Bytes data) {
  if (data.size() < 18 || be32(data, 0) >> 8 != 0x1F8B08) return text_of(as_text(data), false);
  const Inflated plain = inflate_bytes(data, kLargestShown);
  if (plain.status == Inflated::Status::corrupt) return {};
  return plain.status == Inflated::Status::ok ? text_of(plain.data, true) : Plain{PlainForm::gzip, {}};
}

}  // namespace

std::string_view to_text(PlainForm form) {
  constexpr std::string_view kNames[] = {"",
                                         "XML",
                                         "JSON",
                                         "gzip",
                                         "gzip of XML",
                                         "gzip of JSON",
                                         "text or gzip after a word of 0; try --annex-a"};
  return kNames[static_cast<std::size_t>(form)];
}

PlainForm plain_form_of(Bytes data) { return read_plain(data).form; }

PlainForm plain_form_of_item(Bytes contents) {
  if (const PlainForm form = plain_form_of(contents); form != PlainForm::none) return form;
  const Bytes rest = slice(contents, 4);
  const bool first_segment = rest.size() >= 8 && be32(contents, 0) == 0 &&
                             (as_text(rest).starts_with("<?xml") || be32(rest, 0) >> 8 == 0x1F8B08 ||
                              plain_form_of(rest) != PlainForm::none);
  return first_segment ? PlainForm::first_segment : PlainForm::none;
}

bool describe_plain_form(Bytes data, std::string_view name, Describer& out) {
  const Plain plain = read_plain(data);
  if (plain.form == PlainForm::none) return false;
  const Extent all{0, data.size()};
  out.text(kForm, all, "{}", to_text(plain.form));
  const bool xml = plain.form == PlainForm::xml || plain.form == PlainForm::gzip_of_xml;
  if (!plain.text.empty()) out.text(xml ? kXml : kJson, all, "{}", plain.text);
  constexpr std::size_t kGlance = 48;
  std::size_t end = std::min(plain.text.size(), kGlance);
  while (end < plain.text.size() && end > 0 && (plain.text[end] & 0xC0) == 0x80) --end;
  std::vector<std::string> parts;
  for (const std::string_view word : words(std::string_view(plain.text).substr(0, end)))
    parts.emplace_back(word);
  out.headline("{}{}{}{}{}{}", name, name.empty() ? "" : ": ", to_text(plain.form), parts.empty() ? "" : " ",
               join(parts, " "), end < plain.text.size() ? "..." : "");
  return true;
}

}  // namespace ancscope
