// Makes the packets of a recipe in order of time, a frame at a time.
#pragma once

#include "synth/variation.hpp"

namespace ancscope::synth {

class Generator {
 public:
  // `variation` may be null. Throws InputError.
  explicit Generator(Recipe recipe, const Variation* variation = nullptr, bool throughout = false);
  Generator(const Generator&) = delete;
  Generator& operator=(const Generator&) = delete;

  // With what the variation added to it.
  const Recipe& recipe() const { return recipe_; }
  // One for each stream, as ST 2110-10 8.1 asks, with that of ST 2110-40 first. A variation changes the
  // first.
  std::vector<std::string> sdps() const;
  // Sentences on what could not be carried just as it was given.
  const std::vector<std::string>& remarks() const { return remarks_; }

  // Nothing at the end.
  std::optional<Packet> next();

 private:
  Moment moment_of(std::int64_t frame) const;
  void make_frame();
  void number(Capture& packets);
  void add_ptp(std::int64_t until, Capture& packets);

  const Variation* variation_;
  bool throughout_;
  Recipe recipe_;
  std::vector<std::string> remarks_;
  ContentSource content_;
  std::int64_t frame_ = 0;
  std::int64_t syncs_ = 0;
  // How many packets each flow has had.
  std::map<FlowKey, std::uint32_t> sent_;
  // By time. Those that no later frame can come before are ready.
  std::multimap<std::int64_t, Packet> waiting_;
  std::int64_t ready_until_ = INT64_MIN;
};

// When a receiver must have an ANC packet of that frame and field, by ST 2110-40 clause 6. `frame` counts
// from the epoch. For an empty RTP packet, or one with no exact line, it is that of the first line that may
// carry ANC.
std::int64_t deadline_of(const Recipe& recipe, std::int64_t frame, int field, const std::vector<Anc>& anc);

// The bytes that it takes in an RTP payload.
std::size_t packed_size(const Anc& anc);
// What is left for ANC packets in a UDP datagram of the standard size (ST 2110-10 6.3).
constexpr std::size_t kRoomForAnc = 1460 - 8 - 12 - 8;

}  // namespace ancscope::synth
