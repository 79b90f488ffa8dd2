// What the product promises of any input, beyond not crashing.
#pragma once

#include <stdexcept>

#include "core/net/checksum.hpp"
#include "reports/transcript.hpp"
#include "rules/observer.hpp"
#include "rules/result.hpp"
#include "rules/settings.hpp"

namespace ancscope::fuzz {

inline void insist(bool promise, const char* what) {
  if (!promise) throw std::logic_error(what);
}

// Has every finding put into words, as the plugin does.
struct Listener final : Observer {
  bool wants_findings() const override { return true; }
};

// The reports take far longer than the engine, so one input in eight gets them.
inline bool gets_reports(Bytes input) { return sum_payload(input).fingerprint % 8 == 0; }

// Writes each kind of report, and insists that it is well formed.
void write_reports(const Result& result, const Settings& settings, Transcripts transcripts = {});

}  // namespace ancscope::fuzz
