// Stands in for the rest of this folder on Windows.
#include "analyzer/generate/send/send.hpp"

namespace ancscope {

int send_generated(const Arguments& /*arguments*/, const GenerateRequest& /*request*/) {
  throw InputError(
      "generate --send needs Linux, since it relies on that kernel's clocks and timers. Send from a Linux "
      "host, "
      "or write a capture with --out");
}

}  // namespace ancscope
