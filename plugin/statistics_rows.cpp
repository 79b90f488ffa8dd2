#include "plugin/statistics_rows.hpp"

#include "core/text.hpp"
#include "reports/event_phrases.hpp"
#include "reports/phrases.hpp"
#include "reports/problem_phrases.hpp"
#include "reports/video_and_ptp_phrases.hpp"

namespace ancscope::plugin {
namespace {

// The window does not wrap text, so sentences go on in further rows.
void add_sentences(Row row, std::string_view text, std::deque<Row>& rows) {
  constexpr std::size_t kWidth = 100;
  const std::string safe = printable(text);
  for (const std::string_view word : words(safe)) {
    if (!row.back().empty() && row.back().size() + word.size() >= kWidth)
      rows.push_back(std::exchange(row, {}));
    row.back().append(row.back().empty() ? "" : " ").append(word);
  }
  if (!row.back().empty()) rows.push_back(std::move(row));
}

void add_problems(const Result& result, const TimeZone& zone, bool renumbered, std::deque<Row>& rows) {
  std::size_t number = 0;
  for (const Problem& problem : result.problems) {
    add_sentences({fmt::format("Problem {}", ++number), "What is wrong", std::string(level_text(problem))},
                  problem.headline, rows);
    add_sentences({"", "Look at"}, owner_text(problem.owner), rows);
    add_sentences({"", "Where"}, streams_text(problem, result), rows);
    if (!problem.incidents.empty()) {
      const Incident& first = problem.incidents.front();
      const std::string clock = first.utc ? zone.name_at(*first.utc) : "host's clock";
      add_sentences(
          {"", "When (" + clock + ")"},
          when_text(problem, result, zone) + (renumbered ? " (packets as the file numbers them)" : ""), rows);
    }
    add_sentences({"", "Why"}, problem.evidence, rows);
    add_sentences({"", "Next"}, problem.next_step, rows);
    add_sentences({"", "Rules"}, rules_text(problem, result), rows);
    // On one row, so that it can be copied.
    if (!problem.filter.empty()) rows.push_back({"", "Display filter", "", "", problem.filter});
    rows.emplace_back();
  }
}

void add_findings(const std::string& owner, const std::vector<Finding>& findings, bool renumbered,
                  std::deque<Row>& rows) {
  for (const Finding& finding : findings) {
    std::string place = place_text(finding.examples.front());
    if (renumbered && finding.examples.front().file.empty() && !place.empty()) place += " of the file";
    rows.push_back({owner, std::string(info(finding.rule).id), std::string(level_text(finding)),
                    std::to_string(finding.count),
                    printable((place.empty() ? "" : place + ": ") + finding.message)});
  }
}

void add_stream(const StreamResult& stream, CaptureTime origin, const TimeZone& zone, bool renumbered,
                std::deque<Row>& rows) {
  const std::string name = to_text(stream.flow.destination) + qualifier_text(stream);
  rows.push_back({name, std::string(kind_name(stream.kind)), upper(to_text(stream.verdict)),
                  std::to_string(stream.packets),
                  fmt::format("{}, from {}", format_text(stream), to_text(stream.flow.source))});
  add_findings(name, stream.findings, renumbered, rows);
  for (const Content& content : stream.content) {
    std::vector<std::string> parts = {lines_text(content), gaps_text(content), printable(content.digest)};
    std::erase(parts, "");
    rows.push_back({name, fmt::format("{} ({})", content_name(content.type), to_text(content.type)),
                    "carried", std::to_string(content.count), join(parts, "; ")});
    for (const ChannelActivity& channel : content.channels) {
      rows.push_back({name, to_text(channel.channel), "text", std::to_string(channel.characters),
                      activity_text(channel, stream, origin)});
      if (const std::string screen = screen_text(channel, origin); !screen.empty())
        rows.push_back({name, to_text(channel.channel), "measured", "", screen});
    }
    for (const CaptionAgreement& agreement : content.agreements)
      rows.push_back({name, "CEA-608 and 708", "measured", "", agreement_text(agreement)});
  }
  for (const Event& event : stream.events) {
    rows.push_back({name, std::string(to_text(event.kind)), "event", "",
                    fmt::format("{}, packet {}{}: {}", time_of_day_text(event.time, stream.clock, zone),
                                event.frame, event.timecode ? ", time code " + to_text(*event.timecode) : "",
                                printable(event.text))});
  }
  if (stream.events_omitted > 0)
    rows.push_back(
        {name, "More events", "event", std::to_string(stream.events_omitted), omitted_events_text(stream)});
  if (stream.empty_packets > 0)
    rows.push_back({name, "Empty packets", "carried", std::to_string(stream.empty_packets), ""});
  for (const Fact& fact : facts_of(stream)) {
    if (fact.kind == Fact::Kind::measurement) rows.push_back({name, fact.label, "measured", "", fact.text});
  }
  for (const Fact& group : unjudged_of(stream))
    rows.push_back({name, group.label, "not judged", "", group.text});
}

}  // namespace

std::deque<Row> statistics_rows(Analysis& analysis) {
  const Result& result = analysis.result();
  const bool renumbered = analysis.numbering().differs();
  std::deque<Row> rows;
  add_problems(result, analysis.settings().time_zone, renumbered, rows);
  rows.push_back({"Capture", "Verdict", upper(to_text(result.verdict)), std::to_string(result.packets),
                  conclusion_text(result)});
  rows.push_back({"Capture", "Clock", "measured", "", clock_text(result.clock)});
  if (const std::string stamps = stamps_text(result); !stamps.empty())
    rows.push_back({"Capture", "Timestamps", "not used", "", stamps});
  for (const std::string& text : metadata_texts(result))
    rows.push_back({"Capture", "PTP", "measured", "", text});
  add_findings("Capture", result.findings, renumbered, rows);
  for (const StreamResult& stream : result.streams) {
    rows.emplace_back();
    add_stream(stream, result.first_time, analysis.settings().time_zone, renumbered, rows);
  }
  if (!analysis.content_remarks().empty()) rows.emplace_back();
  for (const std::string& remark : analysis.content_remarks())
    add_sentences({"Export Objects", "What the files lack"}, remark, rows);
  return rows;
}

}  // namespace ancscope::plugin
