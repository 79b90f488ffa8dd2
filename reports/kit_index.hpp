// The page that says what each capture of a receiver test kit holds.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace ancscope {

struct KitEntry {
  enum class Group : std::uint8_t { conforming, awkward, faulty };

  Group group = Group::conforming;
  // That of a faulty stream is the id of its rule.
  std::string name;
  std::string holds;
  std::string receiver;
  // Those of `generate` that make it.
  std::string options;
  // The other rules that it breaks.
  std::vector<std::string> follows;
  bool can_be_sent = true;
  std::string format;
  // It has an ST 2110-41 stream beside the other.
  bool has_second_sdp = false;
  // Why the kit does not have it, or nothing.
  std::string left_out;

  // Its files within the kit, without their endings.
  std::string stem() const;
};

struct Kit {
  // That which was asked for.
  std::string format;
  std::vector<KitEntry> entries;
};

std::string kit_index_html(const Kit& kit);

}  // namespace ancscope
