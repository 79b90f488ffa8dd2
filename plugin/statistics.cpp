#include "plugin/statistics.hpp"

#include <cstdio>
#include <utility>

#include "core/text.hpp"
#include "plugin/session.hpp"
#include "plugin/statistics_rows.hpp"

namespace ancscope::plugin {
namespace {

constexpr const char* kName = "ancscope";
constexpr const char* kTitle = "ST 2110 Metadata Streams";
int tap = kUnregistered;
// epan's table points into these.
std::deque<Row> rows;
bool filled = false;

void make_rows() {
  rows.clear();
  guarded([](Analysis& analysis) { rows = statistics_rows(analysis); });
}

// The window sorts by its first column. So that numbers the rows, which keeps the problems at the top.
std::array<stat_tap_table_item, kColumns + 1> columns = {
    {{TABLE_ITEM_UINT, TAP_ALIGN_RIGHT, "Row", "%u"},
     {TABLE_ITEM_STRING, TAP_ALIGN_LEFT, "About", "%s"},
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
  stat_tap_add_table(ui, stat_tap_init_table(kTitle, kColumns + 1, 0, nullptr));
  filled = false;
}

// The GUI goes through the frames again for a dialog, by when the whole result is known.
tap_packet_status fill_table(void* data, packet_info* /*pinfo*/, epan_dissect_t* /*edt*/,
                             const void* /*packet*/, tap_flags_t /*flags*/) {
  if (std::exchange(filled, true)) return TAP_PACKET_DONT_REDRAW;
  make_rows();
  stat_tap_table* table = stat_tap_find_table(static_cast<stat_data_t*>(data)->stat_tap_data, kTitle);
  for (unsigned row = 0; row < rows.size(); ++row) {
    std::array<stat_tap_table_item_type, kColumns + 1> cells{};
    cells[0].type = TABLE_ITEM_UINT;
    cells[0].value.uint_value = row + 1;
    for (std::size_t column = 0; column < kColumns; ++column) {
      cells[column + 1].type = TABLE_ITEM_STRING;
      cells[column + 1].value.string_value = rows[row][column].c_str();
    }
    stat_tap_init_table_row(table, row, kColumns + 1, cells.data());
  }
  return TAP_PACKET_REDRAW;
}

void print_table(void* /*data*/) {
  resume_for_summary();
  make_rows();
  Row heads;
  std::ranges::transform(std::span(columns).subspan(1), heads.begin(), &stat_tap_table_item::column_name);
  rows.push_front(heads);
  std::array<std::size_t, kColumns> widths{};
  for (const Row& row : rows) {
    for (std::size_t column = 0; column < kColumns; ++column)
      widths[column] = std::max(widths[column], row[column].size());
  }
  std::string text = fmt::format("{:=<100}\n{}\n", "", kTitle);
  for (const Row& row : rows) {
    text += fmt::format("{:<{}}  {:<{}}  {:<{}}  {:>{}}  {}", row[0], widths[0], row[1], widths[1], row[2],
                        widths[2], row[3], widths[3], row[4]);
    text.erase(text.find_last_not_of(' ') + 1);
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
                                  kColumns + 1,
                                  columns.data(),
                                  0,
                                  nullptr,
                                  nullptr,
                                  0};
  register_stat_tap_table_ui(&dialog);
}

void tap_frame(packet_info* pinfo) { tap_queue_packet(tap, pinfo, nullptr); }

}  // namespace ancscope::plugin
