// One way in which a generated stream departs from the plain one: a fault, or something legal but awkward.
// It acts at whichever stages it needs to, and keeps no state, so a stream can be of any length.
#pragma once

#include "synth/content.hpp"

namespace ancscope::synth {

// The frame that is being made.
struct Moment {
  const Recipe& recipe;
  // From 0, and when it begins in PTP time.
  std::int64_t frame = 0;
  std::int64_t time = 0;
  // How many times the variation has struck, up to and with this frame, and how many frames ago the last was.
  std::int64_t strikes = 0;
  std::int64_t since = 0;
  // It is to strike as often as it can.
  bool throughout = false;

  const RasterSpec& raster() const { return *recipe.raster; }
  bool struck() const { return strikes > 0 && since == 0; }
  // It struck no more than so many nanoseconds ago.
  bool within(std::int64_t nanoseconds) const {
    return strikes > 0 && since < raster().frames_in(nanoseconds);
  }
};

struct Variation {
  // When it strikes, if it is asked for throughout. Once is at two fifths of the stream, or after 4 s if that
  // is sooner.
  enum class Repeats : std::uint8_t {
    each_frame,
    // From 1 s on, every `period`.
    periodically,
    // It cannot happen twice, so throughout is the same as once.
    never,
    // It is a state, as a fault of the SDP is, so once is the same as throughout.
    always,
  };

  // A rule's id, or the name of an awkward stream.
  std::string_view id;
  // Whole sentences: what the stream holds, and what the standards ask of a receiver that gets it.
  std::string_view holds;
  std::string receiver;
  Repeats repeats = Repeats::each_frame;
  std::int64_t period = kNanosPerSecond;
  // It does not show in a shorter stream.
  std::int64_t shortest = kNanosPerSecond;
  // The other rules that must follow from it.
  std::vector<std::string_view> follows;

  // Adds to the recipe what it needs. Throws InputError if the recipe rules it out.
  std::function<void(Recipe&)> prepare;
  std::function<void(const Recipe&, std::string& sdp)> describe;
  // These are called for every frame, struck or not.
  std::function<void(const Moment&, FrameContent&)> content;
  // The frame's RTP packets before they are numbered. What it puts in Packet::sequence is added to the
  // number.
  std::function<void(const Moment&, Capture&)> sender;
  // All that the capture point sees of the frame: both legs, and the PTP. It may move packets by up to a
  // second.
  std::function<void(const Moment&, Capture&)> network;
  // It changes what lies below UDP, or adds packets of other hosts, so a socket cannot send it.
  bool needs_capture = false;
};

// In the order of their ids.
const std::vector<Variation>& faults();
const std::vector<Variation>& awkward_streams();

}  // namespace ancscope::synth
