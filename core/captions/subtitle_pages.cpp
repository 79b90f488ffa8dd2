#include "core/captions/subtitle_pages.hpp"

namespace ancscope {

void SubtitlePages::add(Bytes packet, Duration time) {
  assembler_.add(packet, 0, [this](Bytes page, auto /*frames*/) { show(page); });
  // A page appears with its last row, not when the next header closes it.
  const auto address = address_of(packet);
  if (address && address->row <= 28) last_packet_[static_cast<std::size_t>(address->magazine - 1)] = time;
}

void SubtitlePages::interrupt() {
  assembler_.flush([this](Bytes page, auto /*frames*/) { show(page); });
}

void SubtitlePages::finish(Duration time) {
  interrupt();
  for (auto& [number, page] : pages_) page.cues.replace(time, {});
}

void SubtitlePages::show(Bytes packets) {
  const auto header = header_of(packets);
  if (!header) return;
  auto found = pages_.find(header->page);
  if (found == pages_.end()) {
    if (!header->subtitle && !choice_.pages.contains(header->page)) {
      if (!passed_over_.contains(header->page) && !text_of_page(packets, choice_.region).rows.empty())
        passed_over_.insert(header->page);
      return;
    }
    found =
        pages_.emplace(header->page, Page{CueMaker(make_emit_({Channel::Kind::page, header->page}))}).first;
  }
  Page& page = found->second;
  // Unless the header says to erase them, rows that are not sent again stay.
  if (header->erase) page.rows.clear();
  for (std::size_t at = 0; at < packets.size(); at += kTeletextSize) {
    const int row = address_of(packets.subspan(at)).value_or(TeletextAddress{}).row;
    const int code = row < 26 ? 0 : static_cast<int>(hamming_value(packets[at + 2]).value_or(16));
    std::ranges::copy(packets.subspan(at, kTeletextSize), page.rows[row * 32 + code].begin());
  }
  std::vector<std::uint8_t> whole;
  for (const auto& [row, packet] : page.rows) whole.insert(whole.end(), packet.begin(), packet.end());
  if (whole == page.last_shown) return;
  const PageText text = text_of_page(whole, choice_.region);
  const Duration time = last_packet_[(header->page >> 8) - 1];
  std::string rows = join(text.rows, "\n");
  if (rows != page.cues.text())
    ScreenReport(events_, {Channel::Kind::page, header->page}).readable(time, rows);
  page.cues.show(time, std::move(rows));
  page.hides_text |= text.hides_text;
  page.lacks_box |= text.lacks_box;
  if (text.dispute) page.dispute = text.dispute;
  page.last_shown = std::move(whole);
}

std::vector<std::string> SubtitlePages::remarks() const {
  std::vector<std::string> remarks;
  for (const auto& [number, page] : pages_) {
    if (page.hides_text)
      remarks.push_back(
          fmt::format("Page {:03X} has text outside its boxes or under a row of double height. Viewers do "
                      "not see it, so it is left out; dump shows it.",
                      number));
    if (page.lacks_box)
      remarks.push_back(fmt::format(
          "Page {:03X} has subtitles with no box. They are given here, but a television does not show them.",
          number));
    if (const auto& dispute = page.dispute)
      remarks.push_back(fmt::format(
          "The header of page {:03X} asks for {} characters, but its packet {} asks for {}. The text is read "
          "as {}, and some televisions will show other letters.",
          number, dispute->by_header.name(), dispute->of_magazine ? "M/29" : "X/28",
          dispute->by_packet.name(), dispute->followed.name()));
  }
  if (passed_over_.empty()) return remarks;
  FewValues<unsigned> numbers;
  for (const unsigned number : passed_over_) numbers.add(number);
  remarks.push_back(fmt::format(
      "Text without the subtitle flag is left out, on {} {}. To have it, give extract --page {:03X}.",
      passed_over_.size() == 1 ? "page" : "pages",
      numbers.list([](unsigned number) { return fmt::format("{:03X}", number); }), *passed_over_.begin()));
  return remarks;
}

}  // namespace ancscope
