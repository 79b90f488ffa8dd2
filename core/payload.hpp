// What a payload decoder provides. docs/adding-a-payload.md walks through one.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/fields.hpp"
#include "core/frame.hpp"
#include "core/registry.hpp"

namespace ancscope {

// Something that can be wrong inside a payload. Define these at namespace scope: each becomes a warning in
// the rule catalogue.
struct PayloadFault {
  PayloadFault(const char* id, const char* clause, const char* fires_when, const char* advice);
  PayloadFault(const PayloadFault&) = delete;
  PayloadFault& operator=(const PayloadFault&) = delete;

  const char* id;
  const char* clause;
  const char* fires_when;
  const char* advice;
  // Its place in all_payload_faults().
  std::size_t index;
};

const std::vector<const PayloadFault*>& all_payload_faults();

// The low eight bits of one ANC packet's user data words, or the contents of one Data Item Package.
struct Payload {
  Bytes data;
  // The SDID or DBN; for a Data Item, its K bit.
  std::uint8_t qualifier = 0;
  // Frames or fields per second, as far as the stream has shown; 0 if it has not.
  int nominal_rate = 0;
};

// Where a payload stands in its stream.
struct PayloadContext {
  FrameNumber frame = 0;
  std::uint32_t timestamp = 0;
  Location location{};
  // Nothing was lost, damaged or out of order since this tracker's previous payload.
  bool continuous = false;
  // RTP ticks per frame or field; 0 if unknown.
  double unit_ticks = 0;
};

class PayloadEvents {
 public:
  virtual ~PayloadEvents() = default;
  // `where` is within the payload being fed.
  virtual void fault(const PayloadFault& fault, Extent where, fmt::string_view format,
                     fmt::format_args args) = 0;
  // ST 2110-41 Annex A is broken.
  virtual void segmentation_fault(fmt::string_view format, fmt::format_args args) = 0;
  // The payload being fed completes a message, which came in `frames`.
  virtual void message(Bytes bytes, std::span<const FrameNumber> frames) = 0;
};

// The sink of the checking path: the same calls as Describer, of which all but fault() compile to nothing.
class Checker {
 public:
  static constexpr bool kDescribes = false;

  struct Group {
    template <class... Args>
    void summary(const Args&... /*ignored*/) const {}
  };

  // Positions in a reassembled message are not positions in a packet, so there `located` is false.
  explicit Checker(PayloadEvents& events, bool located = true) : events_(events), located_(located) {}

  Checker from(std::size_t at) const {
    Checker inner = *this;
    inner.origin_ += at;
    return inner;
  }

  static Group group(const Field& /*field*/, Extent /*where*/) { return {}; }
  static void number(const Field& /*field*/, Extent /*where*/, std::uint64_t /*value*/) {}
  static void bytes(const Field& /*field*/, Extent /*where*/, Bytes /*value*/) {}
  template <class... Args>
  void text(const Field& /*field*/, Extent /*where*/, const Args&... /*ignored*/) {}
  template <class... Args>
  void headline(const Args&... /*ignored*/) {}

  template <class... Args>
  void fault(const PayloadFault& fault, Extent where, fmt::format_string<Args...> format, Args&&... args) {
    events_.fault(fault, located_ ? Extent{origin_ + where.at, where.size} : Extent{}, format,
                  fmt::make_format_args(args...));
  }

 private:
  PayloadEvents& events_;
  std::size_t origin_ = 0;
  bool located_;
};

// Follows one type through one stream: checks each payload and what must hold between them.
class Tracker {
 public:
  virtual ~Tracker() = default;
  virtual void feed(const Payload& payload, const PayloadContext& context, PayloadEvents& events) = 0;
  // One line on what was carried.
  virtual std::string digest() const = 0;
};

struct PayloadDecoder {
  // Patterns for the ids of the rules that it checks, such as "cdp.* cc.*".
  const char* rules;
  void (*describe)(const Payload& payload, Describer& out);
  std::unique_ptr<Tracker> (*track)();
  // For a decoder whose tracker reassembles messages.
  void (*describe_message)(Bytes message, Describer& out) = nullptr;
};

template <class T>
std::unique_ptr<Tracker> make_tracker() {
  return std::make_unique<T>();
}

// `segmented` lists the Data Item Types that the user declares to use Annex A.
const PayloadDecoder* find_decoder(ContentType type, std::span<const std::uint32_t> segmented = {});

}  // namespace ancscope
