#include "core/fields.hpp"

#include <algorithm>

namespace ancscope {
namespace {

std::vector<const Field*>& registry() {
  static std::vector<const Field*> fields;
  return fields;
}

}  // namespace

const char* name_of(std::span<const Named> names, std::uint64_t value, const char* otherwise) {
  const auto found = std::ranges::find(names, value, &Named::value);
  return found != names.end() ? found->name : otherwise;
}

std::uint64_t bits_at(Bytes buffer, BitRange bits) {
  std::uint64_t value = 0;
  for (std::size_t at = bits.at; at < bits.at + bits.size; ++at)
    value = value << 1 | (buffer[at / 8] >> (7 - at % 8) & 1U);
  return value;
}

void set_bits(std::span<std::uint8_t> buffer, BitRange bits, std::uint64_t value) {
  for (std::size_t at = bits.at + bits.size; at-- > bits.at; value >>= 1) {
    const unsigned bit = 0x80U >> at % 8;
    buffer[at / 8] =
        static_cast<std::uint8_t>((value & 1) != 0 ? buffer[at / 8] | bit : buffer[at / 8] & ~bit);
  }
}

std::string summary_of(std::span<const Headline> headlines) {
  std::string text;
  for (auto at = headlines.begin(); at != headlines.end(); ++at) {
    if (at->text.empty() || std::ranges::find(headlines.begin(), at, at->text, &Headline::text) != at)
      continue;
    text.append(text.empty() ? "" : ", ").append(at->text);
  }
  return text;
}

Field::Field(const char* key, const char* label, FieldType type, int bits, std::span<const Named> names)
    : key(key), label(label), type(type), bits(bits), names(names), index(registry().size()) {
  registry().push_back(this);
}

const std::vector<const Field*>& all_fields() { return registry(); }

}  // namespace ancscope
