// Finds the legs of ST 2022-7 streams that no SDP groups, by their identical RTP.
//
// Packets of different streams are compared if they have the same SSRC, timestamp and sequence number. Only a
// sample is: all of a stream's first packets, and then ever fewer. Each stands for those that were passed
// over, so that channels which only start alike are not taken for legs.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <vector>

#include "rules/intake/journal.hpp"

namespace ancscope {

class LegEvidence {
 public:
  // How alike two streams are.
  struct Agreement {
    // How many of the packets that were compared are the same.
    std::uint64_t same = 0;
    // How many packets all that were compared stand for, and those of them that differ.
    std::uint64_t weight = 0;
    std::uint64_t differing_weight = 0;

    double differing_share() const {
      return static_cast<double>(differing_weight) / static_cast<double>(weight);
    }
  };
  using Pairs = std::map<std::pair<StreamId, StreamId>, Agreement>;

  // `packets` is how many the record's stream has had.
  void add(const Record& record, std::uint64_t packets) {
    const auto stride = static_cast<std::uint16_t>(packets >= kSamplesPerStride * kLongestStride
                                                       ? kLongestStride
                                                       : std::bit_floor(packets / kSamplesPerStride | 1));
    if ((record.sequence & (stride - 1U)) == 0) sample(record, stride);
  }

  // Those that had packets to compare.
  const Pairs& pairs() const { return pairs_; }

 private:
  // One packet in a stride is sampled. The stride doubles whenever the stream's length does, so that no
  // sample stands for more than a sixteenth of the stream.
  static constexpr std::uint64_t kSamplesPerStride = 16;
  static constexpr std::uint64_t kLongestStride = 64;

  struct Sample {
    std::uint32_t ssrc = 0;
    std::uint32_t timestamp = 0;
    std::uint32_t fingerprint = 0;
    std::uint16_t sequence = 0;
    StreamId stream = 0;
    // Order of insertion, from 1.
    std::uint64_t age = 0;
    std::uint16_t stride = 0;
  };

  void sample(const Record& record, std::uint16_t stride);

  std::vector<std::array<Sample, 4>> table_{2048};
  std::uint64_t inserted_ = 0;
  Pairs pairs_;
};

}  // namespace ancscope
