#include "reports/json_line.hpp"

#include <array>

#include "core/text.hpp"

namespace ancscope {
namespace {

constexpr auto kPlainInJson = [] {
  std::array<bool, 256> plain{};
  for (std::size_t c = ' '; c <= '~'; ++c) plain[c] = c != '"' && c != '\\';
  return plain;
}();

// Past what is nested in the first.
std::size_t span_of_first(std::span<const Node> nodes) {
  std::size_t size = 1;
  while (size < nodes.size() && nodes[size].depth > nodes.front().depth) ++size;
  return size;
}

// One member of an object: the value of a field, or the name of that value.
struct Member {
  const Node* node;
  const char* name;
};

}  // namespace

void append_number(std::string& out, std::uint64_t number) {
  const fmt::format_int digits(number);
  out.append(digits.data(), digits.size());
}

std::string& JsonLine::key(std::string_view name, std::string_view ending) {
  const std::size_t comma = std::exchange(empty_, false) ? 0 : 1;
  const std::size_t at = out_.size();
  out_.append(comma + name.size() + ending.size() + 3, '"');
  if (comma != 0) out_[at] = ',';
  name.copy(&out_[at + comma + 1], name.size());
  ending.copy(&out_[at + comma + 1 + name.size()], ending.size());
  out_.back() = ':';
  return out_;
}

void JsonLine::quote(std::string_view value, bool lines) {
  out_ += '"';
  if (std::ranges::all_of(as_bytes(value), [](std::uint8_t byte) { return kPlainInJson[byte]; })) {
    (out_ += value) += '"';
    return;
  }
  for (std::size_t end = 0; !value.empty(); value.remove_prefix(std::min(end + 1, value.size()))) {
    end = std::min(lines ? value.find_first_of("\n\r\t") : value.size(), value.size());
    for (const char c : printable(value.substr(0, end))) {
      if (c == '"' || c == '\\') out_ += '\\';
      out_ += c;
    }
    if (end < value.size()) out_ += value[end] == '\n' ? "\\n" : value[end] == '\r' ? "\\r" : "\\t";
  }
  out_ += '"';
}

void JsonLine::text(std::string_view name, std::string_view value, bool lines) {
  key(name);
  quote(value, lines);
}

void JsonLine::hex(std::string_view name, Bytes value) {
  append_hex(key(name) += '"', value);
  out_ += '"';
}

// The first node, and those of its field that follow.
void JsonLine::group(std::span<const Node> nodes, bool short_keys) {
  const Field* field = nodes.front().field;
  for (char before = '['; !nodes.empty(); nodes = nodes.subspan(span_of_first(nodes))) {
    if (nodes.front().field != field) continue;
    (out_ += std::exchange(before, ',')) += '{';
    JsonLine(out_).fields(nodes.first(span_of_first(nodes)).subspan(1), short_keys);
    out_ += '}';
  }
  out_ += ']';
}

void JsonLine::fields(std::span<const Node> nodes, bool short_keys) {
  const auto key_of = [&](const Node& node) {
    return short_keys ? cut(node.field->key, '.').second : node.field->key;
  };
  std::vector<Member> members;
  members.reserve(32);
  // A bit for each remainder of Field::index spares most searches.
  std::uint64_t seen = 0;
  for (auto rest = nodes; !rest.empty(); rest = rest.subspan(span_of_first(rest))) {
    const Node& node = rest.front();
    const std::uint64_t bit = std::uint64_t{1} << node.field->index % 64;
    const bool may_repeat = (std::exchange(seen, seen | bit) & bit) != 0 || short_keys;
    const auto place = [&](const char* name) {
      const auto is_it = [&](const Member& other) {
        return (other.name == nullptr) == (name == nullptr) &&
               (short_keys ? key_of(*other.node) == key_of(node) : other.node->field == node.field);
      };
      const auto earlier = may_repeat ? std::ranges::find_if(members, is_it) : members.end();
      if (earlier == members.end()) return members.push_back({&node, name});
      if (node.field->type != FieldType::group) *earlier = {&node, name};
    };
    place(nullptr);
    const bool named = !node.field->names.empty() &&
                       (node.field->type == FieldType::number || node.field->type == FieldType::hex);
    if (const char* name = named ? name_of(node.field->names, node.number, nullptr) : nullptr) place(name);
  }
  for (const auto& [node, name] : members) {
    const std::string_view own_key = key_of(*node);
    if (name != nullptr) {
      key(own_key, "_name");
      quote(name, false);
      continue;
    }
    switch (node->field->type) {
      case FieldType::group:
        key(own_key);
        group(nodes.subspan(static_cast<std::size_t>(node - nodes.data())), short_keys);
        break;
      case FieldType::flag: flag(own_key, node->number != 0); break;
      case FieldType::text:
      case FieldType::xml: text(own_key, node->text, node->field->type == FieldType::xml); break;
      case FieldType::bytes: hex(own_key, as_bytes(node->text)); break;
      default: number(own_key, node->number);
    }
  }
}

}  // namespace ancscope
