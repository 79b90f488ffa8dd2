// The last SAP announcement of each session. They come minutes apart, so most windows have none of their own.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/net/frame.hpp"

namespace ancscope {

class Announcements {
 public:
  void add(const CapturedFrame& frame, const Datagram& datagram, Duration at);
  // Sessions that are no longer announced are forgotten.
  void expire(Duration at);
  // For each session, the last from before that time, in order. Their bytes last until the next add().
  std::vector<CapturedFrame> before(Duration at) const;

 private:
  struct Heard {
    CapturedFrame frame;
    std::vector<std::uint8_t> bytes;
    Duration at{};
  };

  // By session. A window may begin before the last, so a few are kept.
  std::map<std::string, std::vector<Heard>> sessions_;
  std::size_t bytes_ = 0;
};

}  // namespace ancscope
