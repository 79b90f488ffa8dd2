#include "synth/variation.hpp"

namespace ancscope::synth {

const std::vector<Variation>& faults() {
  static const std::vector<Variation> all;
  return all;
}

}  // namespace ancscope::synth
