#include "plugin/statistics.hpp"

#include <cstdio>
#include <deque>
#include <utility>

#include "core/text.hpp"
#include "plugin/session.hpp"
#include "reports/event_phrases.hpp"
#include "reports/phrases.hpp"
#include "reports/video_and_ptp_phrases.hpp"

namespace ancscope::plugin {
namespace {

constexpr const char* kName = "ancscope";
constexpr const char* kTitle = "ST 2110 Metadata Streams";
constexpr std::size_t kColumns = 5;

// The stream, what the row is about, its status, a count, and details.
using Row = std::array<std::string, kColumns>;

int tap = kUnregistered;
// epan's table points into these.
std::deque<Row> rows;
bool filled = false;

void add_findings(const std::string& owner, const std::vector<Finding>& findings) {
  const bool renumbered = current_analysis()->numbering().differs();
  for (const Finding& finding : findings) {
    std::string place = place_text(finding.examples.front());
    if (renumbered && finding.examples.front().file.empty() && !place.empty()) place += " of the file";
    rows.push_back({owner, std::string(info(finding.rule).id), std::string(level_text(finding)),
                    std::to_string(finding.count),
                    printable((place.empty() ? "" : place + ": ") + finding.message)});
  }
}

void add_stream(const StreamResult& stream, CaptureTime origin) {
  const std::string name = to_text(stream.flow.destination) + qualifier_text(stream);
  rows.push_back({name, std::string(kind_name(stream.kind)), upper(to_text(stream.verdict)),
                  std::to_string(stream.packets),
                  fmt::format("{}, from {}", format_text(stream), to_text(stream.flow.source))});
  add_findings(name, stream.findings);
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
  for (const Event& event : stream.events)
    rows.push_back(
        {name, std::string(to_text(event.kind)), "event", "", printable(event_text(event, origin))});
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

void make_rows() {
  rows.clear();
  guarded([](Analysis& analysis) {
    const Result& result = analysis.result();
    rows.push_back({"Capture", "Verdict", upper(to_text(result.verdict)), std::to_string(result.packets),
                    conclusion_text(result)});
    rows.push_back({"Capture", "Clock", "measured", "", clock_text(result.clock)});
    if (const std::string stamps = stamps_text(result); !stamps.empty())
      rows.push_back({"Capture", "Timestamps", "not used", "", stamps});
    for (const std::string& text : metadata_texts(result))
      rows.push_back({"Capture", "PTP", "measured", "", text});
    add_findings("Capture", result.findings);
    for (const StreamResult& stream : result.streams) add_stream(stream, result.first_time);
    for (const std::string& remark : analysis.content_remarks())
      rows.push_back({"Export Objects", "Captions and messages", "note", "", printable(remark)});
  });
}

std::array<stat_tap_table_item, kColumns> columns = {{{TABLE_ITEM_STRING, TAP_ALIGN_LEFT, "Stream", "%s"},
                                                      {TABLE_ITEM_STRING, TAP_ALIGN_LEFT, "Item", "%s"},
                                                      {TABLE_ITEM_STRING, TAP_ALIGN_LEFT, "Status", "%s"},
                                                      {TABLE_ITEM_STRING, TAP_ALIGN_RIGHT, "Count", "%s"},
                                                      {TABLE_ITEM_STRING, TAP_ALIGN_LEFT, "Details", "%s"}}};

void reset_table(stat_tap_table* table) {
  for (unsigned row = 0; row < table->num_elements; ++row) g_free(table->elements[row]);
  table->num_elements = 0;
  filled = false;
}

void start_table(stat_tap_table_ui* ui) {
  if (stat_tap_table* table = stat_tap_find_table(ui, kTitle)) return reset_table(table);
  stat_tap_add_table(ui, stat_tap_init_table(kTitle, kColumns, 0, nullptr));
  filled = false;
}

// The GUI goes through the frames again for a dialog, by when the whole result is known.
tap_packet_status fill_table(void* data, packet_info* /*pinfo*/, epan_dissect_t* /*edt*/,
                             const void* /*packet*/, tap_flags_t /*flags*/) {
  if (std::exchange(filled, true)) return TAP_PACKET_DONT_REDRAW;
  make_rows();
  stat_tap_table* table = stat_tap_find_table(static_cast<stat_data_t*>(data)->stat_tap_data, kTitle);
  for (unsigned row = 0; row < rows.size(); ++row) {
    std::array<stat_tap_table_item_type, kColumns> cells{};
    for (std::size_t column = 0; column < kColumns; ++column) {
      cells[column].type = TABLE_ITEM_STRING;
      cells[column].value.string_value = rows[row][column].c_str();
    }
    stat_tap_init_table_row(table, row, kColumns, cells.data());
  }
  return TAP_PACKET_REDRAW;
}

void print_table(void* /*data*/) {
  resume_for_summary();
  make_rows();
  Row heads;
  std::ranges::transform(columns, heads.begin(), &stat_tap_table_item::column_name);
  rows.push_front(heads);
  std::array<std::size_t, kColumns> widths{};
  for (const Row& row : rows) {
    for (std::size_t column = 0; column < kColumns; ++column)
      widths[column] = std::max(widths[column], row[column].size());
  }
  std::string text = fmt::format("{:=<100}\n{}\n", "", kTitle);
  for (const Row& row : rows) {
    text += trim(fmt::format("{:<{}}  {:<{}}  {:<{}}  {:>{}}  {}", row[0], widths[0], row[1], widths[1],
                             row[2], widths[2], row[3], widths[3], row[4]));
    text += '\n';
  }
  std::fputs(fmt::format("{}{:=<100}\n", text, "").c_str(), stdout);
}

void start_printing() {
  const auto ignore = [](void*, packet_info*, epan_dissect_t*, const void*, tap_flags_t) {
    return TAP_PACKET_REDRAW;
  };
  if (GString* error =
          register_tap_listener(kName, &rows, nullptr, 0, nullptr, ignore, print_table, nullptr)) {
    report_failure("%s", error->str);
    g_string_free(error, TRUE);
  }
}

}  // namespace

void register_statistics() {
  tap = register_tap(kName);
  // tshark's own printer for a table has no step at the end of a single pass, where ours must be filled. The
  // first to register a name keeps it.
  static stat_tap_ui command{REGISTER_STAT_GROUP_GENERIC,     nullptr, kName,
                             start_statistic<start_printing>, 0,       nullptr};
  register_stat_tap_ui(&command, nullptr);
  static stat_tap_table_ui dialog{REGISTER_PACKET_STAT_GROUP_UNSORTED,
                                  kTitle,
                                  kName,
                                  kName,
                                  start_table,
                                  fill_table,
                                  reset_table,
                                  nullptr,
                                  nullptr,
                                  kColumns,
                                  columns.data(),
                                  0,
                                  nullptr,
                                  nullptr,
                                  0};
  register_stat_tap_table_ui(&dialog);
}

void tap_frame(packet_info* pinfo) { tap_queue_packet(tap, pinfo, nullptr); }

}  // namespace ancscope::plugin
