// Follows the CEA-608 pairs of one type in one stream: checks them, and counts their text.
#pragma once

#include <functional>

#include "core/payloads/cea608.hpp"
#include "core/payloads/xds.hpp"

namespace ancscope {

// Text is sent and never shown, and a row is too long. Only a decoder's screen can tell either.
extern const PayloadFault cea608_unseen_fault;
extern const PayloadFault cea608_columns_fault;

class PairWatcher {
 public:
  static void check_parity(Bytes bytes, std::size_t at, Checker out);

  // The two bytes at `at`, of field 0 or 1.
  void add(Bytes bytes, std::size_t at, int field, const Checker& out, PayloadEvents& events) {
    if (be16(bytes, at) != 0x8080) add_other(bytes, at, field, out, events);
  }
  // A frame or field of so many RTP ticks begins. With 0, the rate of its pairs is not judged.
  void start_frame(double ticks) { pass(ticks, ticks); }
  // The same, for a carriage that declares no rate.
  void follow_timestamps(const PayloadContext& context);
  void interrupt(PayloadEvents& events);

  // Those that were addressed: "CC1", "T1", "XDS".
  std::vector<std::string> channels(const std::function<std::string(Channel)>& remark_on = {}) const;

 private:
  struct CaptionField {
    PairRouter router;
    std::array<TextCounter, 4> counters{};
    // A bit for each destination of the router.
    unsigned addressed = 0;
    // In RTP ticks: how long line 21 needs for the pairs that it would not yet have carried.
    double backlog = 0;
    // It has had a command in the form that belongs on it.
    bool has_own_commands = false;
    // As `packets_`, at its last pair.
    std::uint64_t heard_at = 0;
  };

  void pass(double ticks, double frame_ticks);
  void add_other(Bytes bytes, std::size_t at, int number, Checker out, PayloadEvents& events);
  void check_field(CaptionPair command, int number, Extent where, Checker& out);
  static void count(CaptionField& field, std::size_t destination, CaptionPair pair, PayloadEvents& events);

  std::array<CaptionField, 2> fields_{{{PairRouter(0)}, {PairRouter(1)}}};
  std::uint64_t packets_ = 0;
  double frame_ticks_ = 0;
  std::uint32_t timestamp_ = 0;
  XdsReader xds_;
};

}  // namespace ancscope
