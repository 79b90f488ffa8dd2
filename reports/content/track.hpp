// What is made of one type in one stream, through the tracker that `check` reads it with.
#pragma once

#include <map>
#include <memory>

#include "core/payloads/decoder.hpp"

namespace ancscope {

// The places where loss or damage may have cut what a stream carries.
class Cuts {
 public:
  struct Place {
    PacketNumber frame = 0;
    Duration time{};
  };

  // `cause` is a whole string literal.
  void add(std::string_view cause, const Place& place);
  // One for each cause.
  std::vector<std::string> sentences() const;

 private:
  static constexpr std::size_t kMostPlaces = 20;

  struct Places {
    std::vector<Place> first;
    std::uint64_t count = 0;
    PacketNumber last = 0;
  };

  std::map<std::string_view, Places> by_cause_;
};

class Track : protected PayloadEvents {
 public:
  explicit Track(const PayloadDecoder& decoder) : tracker_(decoder.track()) {}
  ~Track() override = default;

  // In sequence order. `time` is since the stream's first packet.
  void add(const Payload& payload, const PayloadContext& context, Duration time, Cuts& cuts) {
    now_ = {context.frame, time};
    cuts_ = &cuts;
    before(payload);
    tracker_->feed(payload, context, *this);
  }
  // Returns sentences on what it left out.
  virtual std::vector<std::string> finish(Duration time) = 0;

 protected:
  // Of each payload, before its tracker has it.
  virtual void before(const Payload& /*payload*/) {}
  Duration time() const { return now_.time; }
  PacketNumber packet() const { return now_.frame; }
  bool in_mid_message() const { return tracker_->unfinished() != nullptr; }

 private:
  void damage(std::string_view cause) final { cuts_->add(cause, now_); }

  std::unique_ptr<Tracker> tracker_;
  Cuts::Place now_;
  Cuts* cuts_ = nullptr;
};

}  // namespace ancscope
