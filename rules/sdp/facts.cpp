#include "rules/sdp/facts.hpp"

#include "core/text.hpp"

namespace ancscope {
namespace {

// In bytes. It fits any sound line, and keeps thousands of streams small whatever their SDP holds.
constexpr std::size_t kLongestSdpQuote = 160;

void add_quote(SdpFacts& facts, SdpItem item, const std::string& text) {
  std::string& quote = facts.quotes[item];
  if (quote.size() > kLongestSdpQuote) return;
  quote += (quote.empty() ? "" : "; ") + text;
  if (quote.size() > kLongestSdpQuote) quote = quote.substr(0, kLongestSdpQuote) + " and more";
}

}  // namespace

SdpFacts gather_sdp_facts(const Descriptions& versions, const FaultsBySection& faults) {
  using enum SdpItem;
  SdpFacts facts;
  if (versions.empty()) return facts;
  for (const Description* version : versions) {
    if (const auto found = faults.find(version); found != faults.end())
      facts.faults.insert(found->second.begin(), found->second.end());
  }
  const Description& last = *versions.back();
  facts.clock_offset = last.clock_offset;
  facts.in_duplication_group = duplication_group(last) != nullptr;
  add_quote(facts, media, last.media_line().text());
  for (const SdpItem item : {rtpmap, reference_clock, media_clock, source_filter, group}) {
    for (const SdpLine* line : last.attributes(cut(to_text(item), '=').second))
      add_quote(facts, item, line->text());
  }
  for (const SdpItem item : {ssn, tm, exactframerate, troff, vpid_code, did_sdid, dit, tsmode, tsdelay}) {
    for (const Parameter& parameter : last.parameters.all) {
      if (equal_ignoring_case(parameter.name, to_text(item)))
        add_quote(facts, item, parameter.name + "=" + parameter.value);
    }
  }
  return facts;
}

}  // namespace ancscope
