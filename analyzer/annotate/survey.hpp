// The first of the two readings: it feeds the engine, and learns what the file's header must say.
#pragma once

#include <map>

#include "analyzer/capture/feeder.hpp"

namespace ancscope {

// All that an interface of the new file has in common.
struct InterfaceKey {
  std::uint32_t recorder = 0;
  std::uint32_t interface = 0;
  std::uint16_t linktype = 0;
  Duration resolution{};
  Stamper stamper = Stamper::unknown;

  static InterfaceKey of(const CapturedFrame& frame) {
    return {frame.recorder, frame.interface, frame.linktype, frame.resolution, frame.stamper};
  }
  auto operator<=>(const InterfaceKey&) const = default;
};

// Tells whether two readings gave the same frames.
constexpr std::uint64_t with_frame(std::uint64_t digest, const CapturedFrame& frame) {
  return digest * 31 + static_cast<std::uint64_t>(frame.time.time_since_epoch().count()) + frame.bytes.size();
}

class Survey final : public Feeder {
 public:
  using Feeder::Feeder;

  void take(const CapturedFrame& frame, const FileFormat& file) override;
  void note(const RecordingFault& fault) override;
  void comment(const std::string& text, const std::string& file) override;

  // The names of the interfaces, in the order that the new file has them in.
  const std::map<InterfaceKey, std::string>& interfaces() const { return interfaces_; }
  std::uint64_t digest() const { return digest_; }
  PacketNumber last_frame() const { return last_frame_; }
  Excerpt excerpt(const Result& result) const;
  // The users' own comments on the files, and the SDP that was used.
  std::vector<std::string> comments(const Result& result, const Settings& settings) const;

 private:
  std::map<InterfaceKey, std::string> interfaces_;
  std::optional<InterfaceKey> last_;
  std::uint64_t digest_ = 0;
  PacketNumber last_frame_ = 0;
  std::vector<RecordingFault> faults_;
  std::vector<std::string> comments_;
  std::size_t comment_bytes_ = 0;
  std::map<std::string, SdpInput> stored_sdp_;
};

}  // namespace ancscope
