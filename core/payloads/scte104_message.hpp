// One whole SCTE 104 message.
#pragma once

#include "core/payloads/common.hpp"

namespace ancscope {

// What an operation asks for, in brief.
struct Scte104Event {
  bool single = false;
  std::uint16_t operation = 0;
  // Of a splice request or a segmentation descriptor: its type, and its event id.
  std::optional<std::uint8_t> type;
  std::uint32_t id = 0;
  bool cancel = false;

  bool operator==(const Scte104Event&) const = default;
};

std::string to_text(const Scte104Event& event);

void describe_scte104_message(Bytes message, Describer& out);
void check_scte104_message(Bytes message, PayloadEvents& events, FewValues<Scte104Event>& seen);

}  // namespace ancscope
