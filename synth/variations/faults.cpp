#include "synth/variations/faults.hpp"

namespace ancscope::synth {

Faults joined(std::initializer_list<Faults> lists) {
  Faults all;
  for (const Faults& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

std::string advice(std::string_view sentences) {
  return "ST 2110 asks nothing of a receiver here. Advice: " + std::string(sentences);
}

std::string wrong_size(std::string_view advised) {
  return "A receiver should check that each ANC packet has a size that suits its type (RFC 8331 7). "
         "Advice: " +
         std::string(advised);
}

const std::vector<Variation>& faults() {
  static const Faults all = [] {
    Faults list =
        joined({anc_faults(), caption_faults(), clock_faults(), dup_faults(), fmx_faults(), match_faults(),
                net_faults(), picture_faults(), ptp_faults(), rtp_faults(), sdp_faults(), teletext_faults(),
                timecode_faults(), timing_faults(), trigger_faults()});
    std::ranges::sort(list, {}, &Variation::id);
    return list;
  }();
  return all;
}

}  // namespace ancscope::synth
