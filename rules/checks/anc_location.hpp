// The locations that ANC packets propose: whether they exist in the raster, and come in order.
#pragma once

#include <array>

#include "rules/checks/anc_frames.hpp"

namespace ancscope {

class LocationCheck {
 public:
  explicit LocationCheck(Findings& findings) : findings_(findings) {}

  void add(const Record& record, Items items, const Position& position, const Plan& plan);
  // Before the plans that it was given go.
  void forget_plans() { placements_ = {}; }

 private:
  // Where one data stream of the interface has got to.
  struct Progress {
    std::uint16_t line = 0;
    // In the luma and the colour-difference channel.
    std::array<std::uint16_t, 2> offset{};
  };

  // Of a layout with no fault of its own, all in the first data stream.
  struct Placement {
    // The first line that has a place in the order, and where the last leaves off.
    unsigned first_line = 0;
    Progress end;
  };

  std::optional<Placement> place_alone(const Record& record, Items items, const Position& position,
                                       const Plan& plan) const;
  void check(const Record& record, Items items, const Position& position, const Plan& plan);
  bool check_location(const Record& record, Location location, const Position& position, const Plan& plan);
  void check_one_field(const Record& record, Items items, const Plan& plan);
  void check_order(const Record& record, Location location, const Plan& plan);

  Findings& findings_;
  // ST 2082-12 has 32 data streams.
  std::array<Progress, 32> progress_;
  std::size_t streams_in_use_ = 1;
  // The place in its packet of the item that is being checked.
  std::size_t item_ = 0;
  // By plan, F and field.
  PerLayout<std::tuple<const Plan*, FieldBits, int>, std::optional<Placement>> placements_;
};

}  // namespace ancscope
