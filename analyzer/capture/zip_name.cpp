#include "analyzer/capture/zip_name.hpp"

#include <zlib.h>

#include "core/encoding.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

// The characters from 0x80 up, in the code page that APPNOTE.TXT D.1 gives to names that are not marked.
constexpr std::u32string_view kUpperCp437 =
    U"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒ"
    U"áíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐"
    U"└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀"
    U"αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00A0";
static_assert(kUpperCp437.size() == 128);

std::string from_cp437(Bytes stored) {
  std::string name;
  for (const std::uint8_t byte : stored)
    append_utf8(name, byte < 0x80 ? char32_t{byte} : kUpperCp437[byte - 0x80U]);
  return name;
}

std::string decode_zip_name(Bytes stored, bool marked_utf8, Bytes unicode_path) {
  // The field has a version and the CRC of the name, which no longer fits if the member was renamed.
  if (unicode_path.size() > 5 && unicode_path[0] == 1 &&
      le32(unicode_path, 1) == crc32_z(0, stored.data(), stored.size()))
    return std::string(as_text(unicode_path.subspan(5)));
  // macOS and some builds of Info-ZIP write UTF-8 without marking it.
  const std::string_view text = as_text(stored);
  return marked_utf8 || as_utf8(text) == text ? std::string(text) : from_cp437(stored);
}

}  // namespace

std::string zip_member_name(Bytes stored, bool marked_utf8, Bytes unicode_path) {
  std::string name = decode_zip_name(stored, marked_utf8, unicode_path);
  // Some Windows programs put backslashes between folders.
  if (name.find('/') == std::string::npos) std::ranges::replace(name, '\\', '/');
  return printable(name);
}

}  // namespace ancscope
