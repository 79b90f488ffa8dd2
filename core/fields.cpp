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

Field::Field(const char* key, const char* label, FieldType type, int bits, std::span<const Named> names)
    : key(key), label(label), type(type), bits(bits), names(names), index(registry().size()) {
  registry().push_back(this);
}

const std::vector<const Field*>& all_fields() { return registry(); }

}  // namespace ancscope
