// Each decodable field is described once, by a Field object beside its decoder. Wireshark's field
// registration and tree, and the rows of `ancscope dump`, all come from these.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/bytes.hpp"

namespace ancscope {

struct PayloadFault;
enum class TeletextRegion : std::uint8_t;

enum class FieldType : std::uint8_t { group, number, hex, flag, text, bytes, xml };

struct Named {
  std::uint32_t value;
  const char* name;
};

// The name of `value`, or `otherwise`.
const char* name_of(std::span<const Named> names, std::uint64_t value, const char* otherwise = "reserved");

// Define these at namespace scope: each adds itself to all_fields() as the program loads.
struct Field {
  Field(const char* key, const char* label, FieldType type, int bits = 8, std::span<const Named> names = {});
  // One that only reports show. It has no key, and is not in all_fields().
  struct Unregistered {};
  Field(Unregistered /*tag*/, const char* label, FieldType type, int bits)
      : label(label), type(type), bits(bits), index(SIZE_MAX) {}
  Field(const Field&) = delete;
  Field& operator=(const Field&) = delete;

  // The Wireshark filter name, after "ancscope.".
  std::string_view key;
  const char* label;
  FieldType type;
  int bits;
  std::span<const Named> names;
  // Its place in all_fields().
  std::size_t index;
};

const std::vector<const Field*>& all_fields();

struct BitRange {
  std::size_t at = 0;
  std::size_t size = 0;

  // The bytes that hold these bits.
  constexpr Extent bytes() const { return {at / 8, size == 0 ? 0 : (at + size + 7) / 8 - at / 8}; }
  constexpr bool lies_in(Bytes buffer) const { return at + size <= buffer.size() * 8; }
  constexpr bool overlaps(BitRange other) const { return at < other.at + other.size && other.at < at + size; }
};

// These take up to 64 bits that lie in the buffer, with the most significant first. They are not fast.
std::uint64_t bits_at(Bytes buffer, BitRange bits);
void set_bits(std::span<std::uint8_t> buffer, BitRange bits, std::uint64_t value);

struct Node {
  const Field* field = nullptr;
  int depth = 0;
  BitRange bits;
  std::uint64_t number = 0;
  // The value of a text or bytes field; for a group, its summary.
  std::string text;
};

// A few words on something worth seeing at a glance.
struct Headline {
  // How many nodes came before it.
  std::size_t after = 0;
  // Nothing says that the decoder has no news, and that its name is not to stand in.
  std::string text;
};

// Joins headlines, without repeats: time code comes as LTC and VITC, which mostly say the same.
std::string summary_of(std::span<const Headline> headlines);

// Wording takes most of the time of describing, so a caller asks only for what it shows.
enum class Detail : std::uint8_t {
  // And the groups, which are not worded.
  headlines,
  // And every node, with numbers and bytes but no text.
  numbers,
  texts,
  // And the summaries of groups.
  all,
};

// The character sets of a message, which its own bytes do not give.
struct TextReading {
  // For teletext that does not designate its character set.
  TeletextRegion teletext_region{};
  // A bit for each CEA-708 service whose 16-bit characters are EUC-KR.
  std::uint64_t euc_kr_services = 0;
};

// Nodes in reading order, nested by depth.
struct Tree {
  std::vector<Node> nodes;
  std::vector<Headline> headlines;
  Detail detail = Detail::all;
  TextReading reading;
  // False for a caller that has whole captions to show, in place of the letters that one packet holds.
  bool quotes_captions = true;

  void clear() {
    nodes.clear();
    headlines.clear();
  }
};

// The sink that builds a Tree. A decoder counts positions in its own units (bytes, ten-bit words or bits),
// and this maps them to bits of the buffer.
class Describer {
 public:
  static constexpr bool kDescribes = true;

  // What is added while a Group lives is nested in it.
  class Group {
   public:
    Group(Describer& out, std::size_t node) : out_(out), node_(node) { ++out_.depth_; }
    Group(const Group&) = delete;
    Group& operator=(const Group&) = delete;
    ~Group() { --out_.depth_; }

    template <class... Args>
    void summary(fmt::format_string<Args...> format, Args&&... args) const {
      if (!out_.wants(Detail::all)) return;
      out_.tree_.nodes[node_].text = fmt::format(format, std::forward<Args>(args)...);
    }

   private:
    Describer& out_;
    std::size_t node_;
  };

  explicit Describer(Tree& tree, std::size_t unit_bits = 8) : tree_(tree), unit_bits_(unit_bits) {}

  // A sink for a decoder whose position 0 is our position `at`.
  Describer from(std::size_t at, std::size_t unit_bits = 0) const {
    Describer inner(tree_, unit_bits != 0 ? unit_bits : unit_bits_);
    inner.origin_ = origin_ + at * unit_bits_;
    inner.depth_ = depth_;
    return inner;
  }

  bool wants(Detail detail) const { return tree_.detail >= detail; }
  TeletextRegion teletext_region() const { return tree_.reading.teletext_region; }
  bool is_euc_kr(unsigned service) const { return (tree_.reading.euc_kr_services >> service & 1) != 0; }

  [[nodiscard]] Group group(const Field& field, Extent where) {
    add(field, where);
    return {*this, tree_.nodes.size() - 1};
  }
  void number(const Field& field, Extent where, std::uint64_t value) {
    if (wants(Detail::numbers)) add(field, where).number = value;
  }
  void bytes(const Field& field, Extent where, Bytes value) {
    if (wants(Detail::numbers)) add(field, where).text = as_text(value);
  }

  template <class... Args>
  void text(const Field& field, Extent where, fmt::format_string<Args...> format, Args&&... args) {
    if (!wants(Detail::numbers)) return;
    Node& node = add(field, where);
    if (wants(Detail::texts)) node.text = fmt::format(format, std::forward<Args>(args)...);
  }

  template <class... Args>
  void headline(fmt::format_string<Args...> format, Args&&... args) {
    tree_.headlines.push_back({tree_.nodes.size(), fmt::format(format, std::forward<Args>(args)...)});
  }

  // A headline that quotes caption text.
  template <class... Args>
  void caption_headline(fmt::format_string<Args...> format, Args&&... args) {
    if (tree_.quotes_captions) headline(format, std::forward<Args>(args)...);
  }

  // Faults are found by the checking pass, which also knows what came before.
  template <class... Args>
  void fault(const PayloadFault& /*fault*/, Extent /*where*/, const Args&... /*ignored*/) {}

 private:
  Node& add(const Field& field, Extent where) {
    const BitRange bits{origin_ + where.at * unit_bits_, where.size * unit_bits_};
    Node& node = tree_.nodes.emplace_back();
    node.field = &field;
    node.depth = depth_;
    node.bits = bits;
    return node;
  }

  Tree& tree_;
  std::size_t origin_ = 0;
  std::size_t unit_bits_;
  int depth_ = 0;
};

}  // namespace ancscope
