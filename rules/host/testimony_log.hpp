// The testimony of each packet, kept from the first stage for the second. It spills to a temporary file, as
// the journal does.
#pragma once

#include "platform/files.hpp"
#include "rules/host/testimony.hpp"

namespace ancscope {

class TestimonyLog {
 public:
  // In the order of the packets.
  void append(const PacketTestimony& entry);

  // Nothing may be appended while one is in use.
  class Reader {
   public:
    explicit Reader(const TestimonyLog& log) : log_(&log) {}

    // Packets must be asked for in order. One that is not, or that has no entry, gets an empty testimony.
    Testimony of(PacketNumber frame) {
      while ((!rest_.empty() || load()) && rest_.front().frame < frame) rest_ = rest_.subspan(1);
      return !rest_.empty() && rest_.front().frame == frame ? rest_.front().testimony : Testimony{};
    }

   private:
    bool load();

    const TestimonyLog* log_;
    std::uint64_t bytes_read_ = 0;
    bool ended_ = false;
    std::vector<PacketTestimony> from_disk_;
    std::span<const PacketTestimony> rest_;
  };

 private:
  ScratchFile file_;
  // Those after the ones in the file. Where no temporary file can be written, this grows instead.
  std::vector<PacketTestimony> in_memory_;
};

}  // namespace ancscope
