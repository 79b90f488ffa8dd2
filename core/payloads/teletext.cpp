#include "core/payloads/teletext.hpp"

#include <libzvbi.h>

namespace ancscope {
namespace {

using enum FieldType;

const Field kMagazine{"teletext.magazine", "Magazine", number};
const Field kRow{"teletext.row", "Row", number};
const Field kPage{"teletext.page", "Page", text};
const Field kSubcode{"teletext.subcode", "Subcode", hex, 16};
const Field kErase{"teletext.erase", "Erase the page (C4)", flag};
const Field kSubtitle{"teletext.subtitle", "Subtitle (C6)", flag};
const Field kSerial{"teletext.serial", "Magazine serial (C11)", flag};
const Field kNationalOption{"teletext.national_option", "National option (C12 to C14)", number};
const Field kCharacters{"teletext.characters", "Characters, read as ASCII", text};
const Field kData{"teletext.data", "Data", bytes};
const Field kText{"teletext.text", "Text of the page", text};

const PayloadFault kHamming{
    "teletext.hamming", "EN 300 706 8.2",
    "The address or page header of a teletext packet has errors that cannot be corrected.",
    "The bits of each byte may be reversed: OP-47 and ST 2031 send them in opposite orders."};
const PayloadFault kParity{"teletext.parity", "EN 300 706 8.1",
                           "A character of a teletext row does not have odd parity.",
                           "Decoders show a blank there. Check the subtitle inserter."};

constexpr int kLastTextRow = 25;
// A header, 25 rows and 16 packets each of X/26, X/27 and X/28 are the most that a page has.
constexpr std::size_t kLargestPage = 74 * kTeletextSize;

std::string as_ascii(Bytes characters) {
  std::string line;
  for (const std::uint8_t byte : characters)
    line += (byte & 0x7F) < 0x20 || (byte & 0x7F) == 0x7F ? ' ' : static_cast<char>(byte & 0x7F);
  return std::string(trim(line));
}

std::string row_text(const vbi_page& page, int row) {
  std::string line;
  for (int column = 0; column < page.columns; ++column) {
    const vbi_char& cell = page.text[row * page.columns + column];
    // The other parts of an enlarged character repeat it.
    if (cell.size > VBI_DOUBLE_SIZE) continue;
    append_utf8(line, vbi_is_print(cell.unicode) != 0 && cell.unicode >= 0x20 ? cell.unicode : ' ');
  }
  return std::string(trim(line));
}

}  // namespace

std::optional<TeletextAddress> address_of(Bytes packet) {
  const int bits = vbi_unham8(packet[0]) < 0 || vbi_unham8(packet[1]) < 0 ? -1 : vbi_unham16p(packet.data());
  if (bits < 0) return {};
  return TeletextAddress{(bits & 7) == 0 ? 8 : bits & 7, bits >> 3};
}

std::optional<TeletextHeader> header_of(Bytes packet) {
  const auto address = address_of(packet);
  if (!address || address->row != 0) return {};
  std::array<unsigned, 10> h{};
  for (std::size_t i = 2; i < h.size(); ++i) {
    if (vbi_unham8(packet[i]) < 0) return {};
    h[i] = static_cast<unsigned>(vbi_unham8(packet[i]));
  }
  return TeletextHeader{static_cast<unsigned>(address->magazine) << 8 | h[3] << 4 | h[2],
                        (h[7] & 3) << 12 | h[6] << 8 | (h[5] & 7) << 4 | h[4],
                        (h[5] & 8) != 0,
                        (h[7] & 8) != 0,
                        (h[9] & 1) != 0,
                        (h[9] & 2) << 1 | (h[9] & 4) >> 1 | h[9] >> 3};
}

void describe_teletext_packet(Bytes packet, Describer out) {
  const auto address = address_of(packet);
  if (!address) return out.bytes(kData, {0, kTeletextSize}, packet);
  out.number(kMagazine, {0, 1}, static_cast<unsigned>(address->magazine));
  out.number(kRow, {0, 2}, static_cast<unsigned>(address->row));
  if (const auto header = header_of(packet)) {
    out.text(kPage, {2, 2}, "{:03X}", header->page);
    out.number(kSubcode, {4, 4}, header->subcode);
    out.number(kErase, {5, 1}, header->erase ? 1 : 0);
    out.number(kSubtitle, {7, 1}, header->subtitle ? 1 : 0);
    out.number(kSerial, {9, 1}, header->serial ? 1 : 0);
    out.number(kNationalOption, {9, 1}, header->national_option);
    out.headline("Teletext {:03X} header", header->page);
  }
  if (address->row > kLastTextRow) return out.bytes(kData, {2, 40}, packet.subspan(2));
  const std::size_t from = address->row == 0 ? 10 : 2;
  out.text(kCharacters, {from, kTeletextSize - from}, "{}", as_ascii(packet.subspan(from)));
  if (address->row > 0) out.headline("Teletext row {}", address->row);
}

std::vector<std::string> text_of_page(Bytes page) {
  const auto header = header_of(page);
  if (!header || page.size() == kTeletextSize) return {};
  const std::unique_ptr<vbi_decoder, decltype(&vbi_decoder_delete)> decoder(vbi_decoder_new(),
                                                                            vbi_decoder_delete);
  // libzvbi decodes teletext only while someone listens for pages.
  if (!decoder || vbi_event_handler_register(
                      decoder.get(), VBI_EVENT_TTX_PAGE, [](vbi_event*, void*) {}, nullptr) == 0)
    return {};
  vbi_teletext_set_default_region(decoder.get(), 0);
  std::vector<vbi_sliced> lines(page.size() / kTeletextSize + 1, vbi_sliced{VBI_SLICED_TELETEXT_B, 0, {}});
  for (std::size_t i = 0; i < lines.size(); ++i)
    std::memcpy(lines[i].data, page.data() + i * kTeletextSize % page.size(), kTeletextSize);
  // The header again, as page FF, ends the page.
  lines.back().data[2] = lines.back().data[3] = static_cast<std::uint8_t>(vbi_ham8(15));
  vbi_decode(decoder.get(), lines.data(), static_cast<int>(lines.size()), 0);

  const auto drawn = std::make_unique<vbi_page>();
  if (vbi_fetch_vt_page(decoder.get(), drawn.get(), static_cast<vbi_pgno>(header->page), VBI_ANY_SUBNO,
                        VBI_WST_LEVEL_1p5, 25, 0) == 0)
    return {};
  std::vector<std::string> rows;
  for (int row = 1; row < drawn->rows; ++row) {
    if (std::string line = row_text(*drawn, row); !line.empty()) rows.push_back(std::move(line));
  }
  vbi_unref_page(drawn.get());
  return rows;
}

void describe_teletext_page(Bytes page, Describer& out) {
  const auto header = header_of(page);
  if (!header) return;
  const std::string said = join(text_of_page(page), " / ");
  out.text(kPage, {2, 2}, "{:03X}", header->page);
  out.text(kText, {kTeletextSize, page.size() - kTeletextSize}, "{}", said);
  if (header->subtitle)
    out.headline("Page {:03X} {}", header->page, said.empty() ? "cleared" : "\"" + said + "\"");
}

void PageAssembler::close(Page& page, const Emit& emit) {
  if (!page.bytes.empty()) emit(page.bytes, page.frames);
  page.bytes.clear();
  page.frames.clear();
}

void PageAssembler::flush(const Emit& emit) {
  for (Page& page : open_) close(page, emit);
}

void PageAssembler::add(Bytes packet, FrameNumber frame, const Emit& emit) {
  const auto address = address_of(packet);
  // Packets 29 to 31 belong to no page.
  if (!address || address->row > 28) return;
  Page& page = open_[static_cast<std::size_t>(address->magazine - 1)];
  if (address->row == 0) {
    const auto header = header_of(packet);
    if (header && header->serial) flush(emit);
    close(page, emit);
    if (!header || !header->is_displayable()) return;
  } else if (page.bytes.empty() || page.bytes.size() >= kLargestPage) {
    return;
  }
  page.bytes.insert(page.bytes.end(), packet.begin(), packet.end());
  if (page.frames.empty() || page.frames.back() != frame) page.frames.push_back(frame);
}

void TeletextWatcher::add(Bytes packet, Checker out, FrameNumber frame, PayloadEvents& events) {
  const auto address = address_of(packet);
  const auto header = header_of(packet);
  if (!address || (address->row == 0 && !header)) {
    reset();
    return out.fault(kHamming, {0, address ? 10U : 2U}, "The {} of a teletext packet cannot be corrected.",
                     address ? "page header" : "address");
  }
  if (header && header->is_displayable()) seen_.insert(header->page * 2 + (header->subtitle ? 1 : 0));
  // Only on a page that can be displayed are the rows text.
  if (header) is_text_[static_cast<std::size_t>(address->magazine - 1)] = header->is_displayable();
  if (address->row > 0 && address->row <= kLastTextRow &&
      is_text_[static_cast<std::size_t>(address->magazine - 1)]) {
    const auto at = static_cast<std::size_t>(
        std::find_if_not(packet.begin() + 2, packet.end(), has_odd_parity) - packet.begin());
    if (at < packet.size())
      out.fault(kParity, {at, 1}, "Character {} of row {} does not have odd parity.", at - 1, address->row);
  }
  if (!events.wants_messages()) return;
  if (!pages_) pages_ = std::make_unique<PageAssembler>();
  pages_->add(packet, frame, [&](Bytes page, std::span<const FrameNumber> frames) {
    std::vector<FrameNumber> with_end(frames.begin(), frames.end());
    if (with_end.empty() || with_end.back() != frame) with_end.push_back(frame);
    events.message(page, with_end);
  });
}

std::string TeletextWatcher::digest() const {
  FewValues<unsigned> pages;
  for (const bool subtitles : {true, false}) {
    for (const unsigned key : seen_) {
      if (subtitles ? key % 2 == 1 : key % 2 == 0 && !seen_.contains(key + 1)) pages.add(key);
    }
  }
  if (pages.empty()) return "no teletext pages";
  return "teletext " + pages.list([](unsigned key) {
    return fmt::format("page {:03X}{}", key / 2, key % 2 == 1 ? " (subtitles)" : "");
  });
}

}  // namespace ancscope
