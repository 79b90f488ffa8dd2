// Gathers what a sender's packets show of the video format, and splits the stream where that changes.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/video/vpid.hpp"
#include "rules/intake/journal.hpp"

namespace ancscope {

// The rates at which frames or fields come, slowest first.
std::span<const Rate> unit_rates();

// A "unit" is the packets that share one timestamp: a frame, or a field of interlaced video.
struct FormatEvidence {
  struct Step {
    std::int64_t ticks;
    std::uint64_t count;
  };
  struct Sighting {
    Location location;
    FieldBits field;
    // As Item has it.
    bool hanc_type;
    std::uint64_t count;
  };
  // The payload identifiers that name one interface, scan and rate.
  struct VpidSighting {
    Vpid vpid;
    PacketNumber first_frame;
    std::uint64_t units;
  };

  PacketNumber from_frame = 0;
  // The change of format may have come as early as this.
  PacketNumber doubt_from = 0;
  std::uint64_t packets = 0;
  // Between units with no packet missing, and across gaps.
  std::vector<Step> steps;
  std::vector<Step> steps_over_gaps;
  // A sample of the locations.
  std::vector<Sighting> sightings;
  // The latest, which may be from before the segment; and the first few that came within it.
  std::optional<Vpid> vpid;
  std::vector<VpidSighting> vpids;

  // Counts of units.
  std::uint64_t units = 0;
  // With no packet missing before or within them.
  std::uint64_t whole_units = 0;
  std::uint64_t first_fields = 0;
  std::uint64_t second_fields = 0;
  std::uint64_t both_fields = 0;
  // With ANC data and F = 00.
  std::uint64_t unfielded = 0;
  // With a marker, and then more that looks like a second segment.
  std::uint64_t two_segments = 0;
  // With only lines that could be a second field's; and such units in a row.
  std::uint64_t high = 0;
  std::uint64_t high_twice = 0;
  // With lines of a first field, like the unit before.
  std::uint64_t low_twice = 0;

  void add_step(std::int64_t ticks, bool contiguous, std::uint64_t count = 1);
  void add_sighting(const Sighting& seen);
  void add_vpid(const VpidSighting& seen);
  void absorb(const FormatEvidence& later);
};

class FormatTracker {
 public:
  // `contiguous` means that the packet before it in sequence was the last to arrive.
  void add(const Record& record, Items items, bool contiguous);
  // Of the packet that was added last.
  void add_vpid(Vpid vpid) {
    vpid_ = vpid;
    if (unit_.vpid_frame == 0) unit_.vpid_frame = last_frame_;
  }

  // One for each format in turn; at least one, once a packet was added.
  std::vector<FormatEvidence> segments() const;
  std::size_t segment_count() const { return closed_.size() + 1; }
  // From where the format changed too often to keep, if it did.
  const std::optional<PacketNumber>& unfollowed_from() const { return unfollowed_from_; }
  // The last step fits the established format.
  bool steady() const { return established_ && pending_run_ == 0 && last_step_fitted_; }
  // RTP ticks per unit, or 0 while that is in doubt.
  double unit_ticks() const { return steady() ? unit_ticks_ : 0; }
  // The same for a whole frame.
  double frame_ticks() const { return unit_ticks() * (fielded_ && nominal_rate() >= 48 ? 2 : 1); }
  // Units per second, rounded, or 0.
  int nominal_rate() const { return established_ ? established_->nominal_rate : 0; }

 private:
  // What must stay the same for the format to be the same.
  struct Signature {
    int nominal_rate = 0;
    bool fractional = false;
    bool fielded = false;
    // By the VPID, and by where the second field starts.
    VpidInterface::Lines lines = VpidInterface::Lines::unknown;
    VpidInterface::Lines second_field = VpidInterface::Lines::unknown;

    bool operator==(const Signature&) const = default;
  };

  struct Unit {
    PacketNumber frame = 0;
    // Its first packet with a payload identifier, or 0.
    PacketNumber vpid_frame = 0;
    CaptureTime time;
    std::uint32_t timestamp = 0;
    unsigned lowest_line = Location::kAnyLine;
    std::uint64_t packets = 0;
    // A bit for each value of F seen; for 00, only with ANC data.
    unsigned field_bits = 0;
    bool marker = false;
    bool second_segment = false;
    bool follows_on = false;
  };

  void close_unit(std::int64_t step, bool contiguous);
  void count_unit(FormatEvidence& evidence) const;
  bool look_up(std::int64_t step);
  std::optional<Signature> signature_of(std::int64_t step);
  void settle_pending();
  void start_segment();

  Unit unit_;
  PacketNumber last_frame_ = 0;
  unsigned previous_lowest_line_ = Location::kAnyLine;
  std::optional<Vpid> vpid_;
  bool fielded_ = false;
  VpidInterface::Lines second_field_ = VpidInterface::Lines::unknown;
  // The first packets of the last two units that were counted to the current segment.
  std::array<PacketNumber, 2> last_units_{};
  // The first packet after the last irregular step, and the units closed since.
  PacketNumber after_break_ = 0;
  std::uint64_t units_since_break_ = 0;
  std::optional<Signature> established_;
  bool last_step_fitted_ = false;
  double unit_ticks_ = 0;
  // The steps that the last lookup covers, and what it found.
  std::int32_t known_low_ = 1;
  std::int32_t known_high_ = 0;
  double known_ticks_ = 0;
  int known_nominal_rate_ = 0;
  bool known_fractional_ = false;
  std::uint32_t until_sample_ = 0;

  FormatEvidence current_;
  // Units with another signature. If enough come in a row they start a segment; otherwise they were faults.
  FormatEvidence pending_;
  Signature pending_signature_;
  int pending_run_ = 0;
  // The locations of the open unit, when it is sampled.
  std::vector<FormatEvidence::Sighting> unit_sightings_;
  std::vector<FormatEvidence> closed_;
  std::optional<PacketNumber> unfollowed_from_;
};

}  // namespace ancscope
