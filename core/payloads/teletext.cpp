#include "core/payloads/teletext.hpp"

#include <bit>

#include "core/payloads/teletext_page.hpp"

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
    "Check whether the inserter reverses the bits of each byte, since OP-47 and ST 2031 send them in "
    "opposite orders."};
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

// 8.2: the value of each byte that is at most one bit from a code word, and 16 for the others.
constexpr auto kHammingValues = [] {
  constexpr unsigned kWords[] = {0x15, 0x02, 0x49, 0x5E, 0x64, 0x73, 0x38, 0x2F,
                                 0xD0, 0xC7, 0x8C, 0x9B, 0xA1, 0xB6, 0xFD, 0xEA};
  std::array<std::uint8_t, 256> values{};
  for (unsigned byte = 0; byte < values.size(); ++byte) {
    const auto is_near = [=](unsigned word) { return std::popcount(word ^ byte) <= 1; };
    values[byte] = static_cast<std::uint8_t>(std::ranges::find_if(kWords, is_near) - kWords);
  }
  return values;
}();

PageAssembler::Emit as_message(PacketNumber frame, PayloadEvents& events) {
  return [frame, &events](Bytes page, std::span<const PacketNumber> frames) {
    std::vector<PacketNumber> with_end(frames.begin(), frames.end());
    if (with_end.empty() || with_end.back() != frame) with_end.push_back(frame);
    events.message(page, with_end);
  };
}

}  // namespace

std::optional<unsigned> hamming_value(std::uint8_t byte) {
  return kHammingValues[byte] < 16 ? std::optional<unsigned>(kHammingValues[byte]) : std::nullopt;
}

std::optional<TeletextAddress> address_of(Bytes packet) {
  const auto low = hamming_value(packet[0]), high = hamming_value(packet[1]);
  if (!low || !high) return {};
  const auto bits = static_cast<int>(*high << 4 | *low);
  return TeletextAddress{(bits & 7) == 0 ? 8 : bits & 7, bits >> 3};
}

std::optional<TeletextHeader> header_of(Bytes packet) {
  const auto address = address_of(packet);
  if (!address || address->row != 0) return {};
  std::array<unsigned, 10> h{};
  for (std::size_t i = 2; i < h.size(); ++i) {
    const auto value = hamming_value(packet[i]);
    if (!value) return {};
    h[i] = *value;
  }
  return TeletextHeader{static_cast<unsigned>(address->magazine) << 8 | h[3] << 4 | h[2],
                        (h[7] & 3) << 12 | h[6] << 8 | (h[5] & 7) << 4 | h[4],
                        (h[5] & 8) != 0,
                        (h[7] & 8) != 0,
                        (h[9] & 1) != 0,
                        (h[9] & 2) << 1 | (h[9] & 4) >> 1 | h[9] >> 3,
                        (h[7] & 4) != 0};
}

bool designates_characters(Bytes packet) {
  return hamming_value(packet[2]) == 0U || hamming_value(packet[2]) == 4U;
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

void describe_teletext_page(Bytes page, Describer& out) {
  const auto header = header_of(page);
  if (!header) return;
  const std::string said = join(text_of_page(page, out.teletext_region()).rows, " / ");
  out.text(kPage, {2, 2}, "{:03X}", header->page);
  out.text(kText, {kTeletextSize, page.size() - kTeletextSize}, "{}", said);
  if (header->subtitle)
    out.caption_headline("Page {:03X} {}", header->page, said.empty() ? "cleared" : "\"" + said + "\"");
}

void PageAssembler::close(Page& page, const Emit& emit) {
  if (page.bytes.empty()) return;
  for (const auto& packet : page.designations) {
    if (packet) page.bytes.insert(page.bytes.end(), packet->begin(), packet->end());
  }
  emit(page.bytes, page.frames);
  page.bytes.clear();
  page.frames.clear();
}

void PageAssembler::flush(const Emit& emit) {
  for (Page& page : open_) close(page, emit);
}

void PageAssembler::add(Bytes packet, PacketNumber frame, const Emit& emit) {
  const auto address = address_of(packet);
  if (!address) return;
  Page& page = open_[static_cast<std::size_t>(address->magazine - 1)];
  if (address->row == 29 && designates_characters(packet))
    std::ranges::copy(packet, page.designations[hamming_value(packet[2]) == 0U ? 0 : 1].emplace().begin());
  // Packets 29 to 31 belong to no page.
  if (address->row > 28) return;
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

void TeletextWatcher::add(Bytes packet, Checker out, const PayloadContext& context, PayloadEvents& events) {
  check(packet, out, events);
  if (context.further_link) return;
  count(packet, events);
  if (CaptionSink* sink = events.captions()) sink->teletext(packet);
  if (!events.wants_messages()) return;
  if (!pages_) pages_ = std::make_unique<PageAssembler>();
  pages_->add(packet, context.frame, as_message(context.frame, events));
}

void TeletextWatcher::interrupt(PacketNumber frame, PayloadEvents& events) {
  doubt();
  open_ = {};
  if (pages_) pages_->flush(as_message(frame, events));
  if (CaptionSink* sink = events.captions()) sink->interrupt();
}

void TeletextWatcher::check(Bytes packet, Checker& out, PayloadEvents& events) {
  const auto address = address_of(packet);
  const auto header = header_of(packet);
  if (!address || (address->row == 0 && !header)) {
    doubt();
    events.damage("the address of a teletext packet cannot be read");
    return out.fault(kHamming, {0, address ? 10U : 2U}, "The {} of a teletext packet cannot be corrected.",
                     address ? "page header" : "address");
  }
  // Only on a page that can be displayed are the rows text.
  const auto magazine = static_cast<std::size_t>(address->magazine - 1);
  if (header) is_text_[magazine] = header->is_displayable();
  if (address->row == 0 || address->row > kLastTextRow) return;
  const auto at = static_cast<std::size_t>(
      std::find_if_not(packet.begin() + 2, packet.end(), has_odd_parity) - packet.begin());
  if (at == packet.size()) return;
  if (open_[magazine]) events.damage("a teletext character has wrong parity");
  if (is_text_[magazine])
    out.fault(kParity, {at, 1}, ShouldBe{with_odd_parity(packet[at])},
              "Character {} of row {} does not have odd parity.", at - 1, address->row);
}

// Row by row, so that a page counts though the capture ends within it.
void TeletextWatcher::count(Bytes packet, PayloadEvents& events) {
  const auto address = address_of(packet);
  if (!address || address->row >= kLastTextRow) return;
  std::optional<OpenPage>& page = open_[static_cast<std::size_t>(address->magazine - 1)];
  if (address->row == 0) {
    const auto header = header_of(packet);
    if (header && header->serial) open_ = {};
    page.reset();
    if (!header || !header->is_displayable()) return;
    page = OpenPage{*header};
    if (seen_.insert(header->page * 2 + (header->subtitle ? 1 : 0)).second)
      events.text({Channel::Kind::page, header->page}, 0, header->subtitle);
  } else if (page) {
    const TeletextRow row(packet);
    page->has_box |= row.has_box;
    if (const unsigned characters = row.characters(page->has_box && page->header.is_boxed()); characters > 0)
      events.text({Channel::Kind::page, page->header.page}, characters, page->header.subtitle);
  }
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
