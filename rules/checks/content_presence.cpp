#include "rules/checks/content_presence.hpp"

#include <algorithm>

namespace ancscope {
namespace {

constexpr std::size_t kMostLocations = 16;
constexpr std::size_t kMostGaps = 5;

}  // namespace

PresenceCheck::PresenceCheck(const std::vector<ContentEntry>& entries, const Profile& profile,
                             const Endpoint& destination, Findings& findings)
    : entries_(entries), findings_(findings) {
  for (const Expectation& expectation : profile.expectations) {
    if (!selects(expectation.stream, destination)) continue;
    for (const ContentType type : expectation.carries) expected_.push_back({type, expectation.every_frame});
  }
}

inline void PresenceCheck::note_interval(Presence& presence, const Sighting& now, std::int64_t units) {
  if (units <= 0) return;
  ++presence.intervals[static_cast<std::size_t>(std::min<std::int64_t>(units, 3) - 1)];
  if (units == 1) return;
  std::vector<Absence>& examples = units == 2 ? presence.of_two : presence.longer;
  if (examples.size() < kMostGaps)
    examples.push_back({presence.last.frame, now.frame, presence.last.time, now.time - presence.last.time});
}

void PresenceCheck::first_sighting(Presence& presence, std::size_t index, const Sighting& now) {
  presence.content.type = entries_[index].type;
  presence.content.first_frame = now.frame;
  presence.content.first_time = now.time;
  if (plot_span_) presence.content.presence.cover(plot_span_->first, plot_span_->second);
  // The capture may have begun within a frame, so two units without the type are no gap.
  presence.last = first_;
  if (now.unit - first_.unit > 2) note_interval(presence, now, 3);
}

void PresenceCheck::take_inventory(const Record& record, Items items) {
  inventoried_[record.layout] = true;
  if (presences_.size() < entries_.size()) presences_.resize(entries_.size());
  for (const Item& item : items) {
    if (item.content == Item::kUnlisted || entries_[item.content].type.kind != StreamKind::anc) continue;
    std::vector<Location>& locations = presences_[item.content].content.locations;
    if (locations.size() < kMostLocations && std::ranges::count(locations, item.location) == 0)
      locations.push_back(item.location);
  }
}

void PresenceCheck::add(const Record& record, Items items, Beat beat) {
  const std::int64_t unit = latest_.unit + beat.advance;
  latest_ = {unit, record.frame, record.arrival};
  if (first_.frame == 0) first_ = latest_;
  if (record.layout == 0 || !inventoried_[record.layout]) take_inventory(record, items);
  for (const Item& item : items) {
    if (item.content == Item::kUnlisted) continue;
    Presence& presence = presences_[item.content];
    if (presence.content.count++ == 0) {
      first_sighting(presence, item.content, latest_);
    } else {
      note_interval(presence, latest_, unit - presence.last.unit);
    }
    presence.last = {unit, record.frame, record.arrival};
    presence.content.presence.add(record.arrival, 1);
  }
  if (!expected_.empty()) check_expectations(record, items, beat);
}

void PresenceCheck::check_expectations(const Record& record, Items items, Beat beat) {
  frame_whole_ = frame_whole_ && !beat.after_break;
  if (beat.starts_frame) {
    for (Expected& expected : expected_) {
      const auto is_it = [&](const ContentEntry& entry) { return entry.type == expected.type; };
      // A type that never comes is one finding, at the end.
      if (expected.every_frame && frame_whole_ && !expected.in_this_frame &&
          std::ranges::any_of(entries_, is_it)) {
        findings_.add(Rule::expect_content, {frame_start_}, "The frame that starts here has no {} ({}).",
                      content_name(expected.type), lazy(expected.type));
      }
      expected.in_this_frame = false;
    }
    frame_start_ = record.frame;
    frame_whole_ = !beat.after_break;
  }
  frame_whole_ = frame_whole_ && !record.partial && !record.opaque;
  for (const Item& item : items) {
    for (Expected& expected : expected_) {
      if (item.content != Item::kUnlisted && entries_[item.content].type == expected.type)
        expected.in_this_frame = expected.ever = true;
    }
  }
}

void PresenceCheck::note_absence(PacketNumber frame, Duration length, std::string_view side) {
  for (const Expected& expected : expected_) {
    if (!expected.every_frame || !expected.ever) continue;
    findings_.add(Rule::expect_content, {frame},
                  "There is no {} ({}) for {} {} this packet: the stream is absent.",
                  content_name(expected.type), lazy(expected.type), lazy(length), side);
  }
}

void PresenceCheck::finish(StreamResult& result) {
  for (std::size_t i = 0; i < presences_.size(); ++i) {
    Presence& presence = presences_[i];
    Content& content = presence.content;
    if (content.count == 0) continue;
    content.last_frame = presence.last.frame;
    content.last_time = presence.last.time;
    if (latest_.unit - presence.last.unit > 2) note_interval(presence, latest_, 3);
    // Only a type that comes in every field or frame can be said to have gaps.
    const auto [ones, twos, longer] = presence.intervals;
    if (ones + twos >= 4 && ones + twos >= 3 * longer) {
      const bool every_unit = ones > twos;
      content.gap_count = longer + (every_unit ? twos : 0);
      content.gaps = presence.longer;
      if (every_unit) content.gaps.insert(content.gaps.end(), presence.of_two.begin(), presence.of_two.end());
      std::ranges::sort(content.gaps, {}, &Absence::from);
      content.gaps.resize(std::min(content.gaps.size(), kMostGaps));
    }
    std::ranges::sort(content.locations, {}, [](Location l) { return std::pair(l.line(), l.word); });
    if (entries_[i].tracker) content.digest = entries_[i].tracker->digest();
    if (entries_[i].form != PlainForm::none)
      content.digest = fmt::format("looks like {}", to_text(entries_[i].form));
    result.content.push_back(std::move(content));
  }
  std::ranges::sort(result.content, {}, [](const Content& c) { return c.type.code; });
  for (const Expected& expected : expected_) {
    if (expected.ever) continue;
    findings_.add(Rule::expect_content, {first_.frame}, "The stream never carries {} ({}).",
                  content_name(expected.type), lazy(expected.type));
  }
}

}  // namespace ancscope
