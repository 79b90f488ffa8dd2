// One whole SCTE 104 message.
#pragma once

#include "core/payloads/common.hpp"

namespace ancscope {

// What an operation asks for, in brief.
struct Scte104Event {
  static constexpr std::uint16_t kSpliceRequest = 0x101, kTimeSignal = 0x104, kSegmentation = 0x10B;

  bool single = false;
  std::uint16_t operation = 0;
  // Of a splice request or a segmentation descriptor: its type, and its event id.
  std::optional<std::uint8_t> type;
  std::uint32_t id = 0;
  bool cancel = false;

  bool operator==(const Scte104Event&) const = default;
};

std::string to_text(const Scte104Event& event);

struct Scte104Operation : Scte104Event {
  // As sent, whether or not its type heeds them.
  unsigned pre_roll_ms = 0;
  unsigned duration_ms = 0;
  unsigned duration_frames = 0;
  // Where its data lies in the message, and the pre-roll if it has one.
  Extent data;
  Extent pre_roll;
};

struct Scte104Message {
  enum class TimeType : std::uint8_t { none, utc, vitc, gpi };

  TimeType time_type = TimeType::none;
  TimeAddress vitc;
  // The seconds of UTC, or the number of the GPI.
  std::uint64_t cue = 0;
  std::vector<Scte104Operation> operations;
};

// Of the user data of an ST 2010 packet.
constexpr bool is_st2010_duplicate(Bytes data) { return !data.empty() && (data[0] & 1) != 0; }

void describe_scte104_message(Bytes message, Describer& out);
// Checks its structure. Nothing if its size is so wrong that an injector would reject it.
std::optional<Scte104Message> read_scte104_message(Bytes message, Checker out);

// A field has a value that SCTE 104 does not allow.
extern const PayloadFault scte104_value_fault;

}  // namespace ancscope
