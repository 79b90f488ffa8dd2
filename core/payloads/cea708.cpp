#include "core/payloads/cea708.hpp"

namespace ancscope {
namespace {

using enum FieldType;

constexpr Named kCommands[] = {{0x00, "NUL"},
                               {0x03, "ETX, end of text"},
                               {0x08, "BS, backspace"},
                               {0x0C, "FF, clear the window"},
                               {0x0D, "CR, carriage return"},
                               {0x0E, "HCR, clear the row"},
                               {0x10, "EXT1, an extended code"},
                               {0x80, "CW0, select window 0"},
                               {0x81, "CW1, select window 1"},
                               {0x82, "CW2, select window 2"},
                               {0x83, "CW3, select window 3"},
                               {0x84, "CW4, select window 4"},
                               {0x85, "CW5, select window 5"},
                               {0x86, "CW6, select window 6"},
                               {0x87, "CW7, select window 7"},
                               {0x88, "CLW, clear windows"},
                               {0x89, "DSW, display windows"},
                               {0x8A, "HDW, hide windows"},
                               {0x8B, "TGW, toggle windows"},
                               {0x8C, "DLW, delete windows"},
                               {0x8D, "DLY, delay"},
                               {0x8E, "DLC, cancel the delay"},
                               {0x8F, "RST, reset"},
                               {0x90, "SPA, set pen attributes"},
                               {0x91, "SPC, set pen colour"},
                               {0x92, "SPL, set pen location"},
                               {0x97, "SWA, set window attributes"},
                               {0x98, "DF0, define window 0"},
                               {0x99, "DF1, define window 1"},
                               {0x9A, "DF2, define window 2"},
                               {0x9B, "DF3, define window 3"},
                               {0x9C, "DF4, define window 4"},
                               {0x9D, "DF5, define window 5"},
                               {0x9E, "DF6, define window 6"},
                               {0x9F, "DF7, define window 7"}};

const Field kSequence{"cea708.sequence", "Sequence number", number, 2};
const Field kSize{"cea708.size", "Packet size", number};
const Field kBlock{"cea708.block", "Service block", group};
const Field kService{"cea708.service", "Service", number, 6};
const Field kElement{"cea708.element", "Element", group};
const Field kText{"cea708.text", "Text", text};
const Field kCommand{"cea708.command", "Command", hex, 8, kCommands};
const Field kParameters{"cea708.parameters", "Parameters", bytes};
const Field kWindows{"cea708.windows", "Windows, a bit for each", hex};
const Field kVisible{"cea708.visible", "Visible", flag};
const Field kRows{"cea708.rows", "Rows", number};
const Field kColumns{"cea708.columns", "Columns", number};
const Field kRow{"cea708.row", "Row", number};
const Field kColumn{"cea708.column", "Column", number};

const PayloadFault kSkip{
    "cea708.sequence", "CTA-708-E 5",
    "The sequence number of caption channel packets does not rise by one, modulo 4.",
    "Caption data was dropped or switched before the RTP sender. Decoders reset the service."};
const PayloadFault kOverrun{
    "cea708.block", "CTA-708-E 6", "A service block runs past the end of its caption channel packet.",
    "A block must not span packets. Check the caption encoder, and any frame rate converter after it."};

// The characters of set G2. The rest show as an underscore.
char32_t extended_character(std::uint8_t code) {
  constexpr std::u32string_view kFrom20 = U"  ___…____Š_Œ___█‘’“”•___™š_œ℠_Ÿ";
  constexpr std::u32string_view kFrom76 = U"⅛⅜⅝⅞│┐└─┘┌";
  return code < 0x40 ? kFrom20[code - 0x20U] : code >= 0x76 && code < 0x80 ? kFrom76[code - 0x76U] : U'_';
}

void describe_command(Bytes code, Describer out) {
  const auto element = out.group(kElement, {0, code.size()});
  element.summary("{}", name_of(kCommands, code[0]));
  out.number(kCommand, {0, 1}, code[0]);
  if (code.size() > 1) out.bytes(kParameters, {1, code.size() - 1}, code.subspan(1));
  if (code.size() < code_size(code)) return;
  if (code[0] >= 0x88 && code[0] <= 0x8C) out.number(kWindows, {1, 1}, code[1]);
  if (code[0] == 0x92) {
    read_bits(out, kRow, code, 1, 0, 4);
    read_bits(out, kColumn, code, 2, 0, 6);
  }
  if (code[0] >= 0x98) {
    read_bits(out, kVisible, code, 1, 5);
    out.number(kRows, {4, 1}, (code[4] & 15U) + 1);
    out.number(kColumns, {5, 1}, (code[5] & 63U) + 1);
  }
}

// Returns the block's text.
std::string describe_codes(Bytes codes, Charset charset, Describer out) {
  std::string said;
  for (std::size_t at = 0; at < codes.size();) {
    const std::size_t start = at;
    std::string run;
    for (std::size_t size = 0; at < codes.size(); at += size) {
      size = code_size(codes.subspan(at));
      const char32_t character =
          at + size <= codes.size() ? character_of(codes.subspan(at, size), charset) : 0;
      if (character == 0) break;
      append_utf8(run, character);
    }
    if (run.empty()) {
      const Bytes code = slice(codes, at, code_size(codes.subspan(at)));
      describe_command(code, out.from(at));
      at += code.size();
      continue;
    }
    const auto element = out.group(kElement, {start, at - start});
    element.summary("\"{}\"", run);
    out.text(kText, {start, at - start}, "{}", run);
    said += run;
  }
  return said;
}

}  // namespace

const PayloadFault cea708_unseen_fault{
    "cea708.unseen", "CTA-708-E 8",
    "Three captions in a row, or three of the last eight, go to a window that does not exist or is never "
    "displayed.",
    "Viewers do not see this text. The caption encoder must send DefineWindow before the text, and "
    "DisplayWindows or ToggleWindows for a window that it defined as hidden."};

std::size_t code_size(Bytes codes) {
  const std::uint8_t first = codes[0];
  if (first == 0x10) {
    if (codes.size() < 2) return 2;
    const std::uint8_t second = codes[1];
    if (second < 0x20) return 2 + second / 8U;
    if (second < 0x80 || second >= 0xA0) return 2;
    if (second < 0x90) return second < 0x88 ? 6 : 7;
    return codes.size() < 3 ? 3 : 3 + (codes[2] & 31U);
  }
  if (first < 0x20) return first < 0x10 ? 1 : first < 0x18 ? 2 : 3;
  if (first >= 0x88 && first <= 0x8D) return 2;
  if (first >= 0x98 && first <= 0x9F) return 7;
  return first == 0x90 || first == 0x92 ? 3 : first == 0x91 ? 4 : first == 0x97 ? 5 : 1;
}

char32_t character_of(Bytes code, Charset charset) {
  const auto is_character = [](std::uint8_t byte) { return (byte & 0x7F) >= 0x20; };
  if (code[0] == 0x10) return is_character(code[1]) ? extended_character(code[1]) : 0;
  if (code[0] == 0x18) {
    // What is not valid EUC-KR, such as ASCII in 16 bits, is read as Unicode there too.
    if (const char32_t korean = charset == Charset::euc_kr ? from_euc_kr(be16(code, 1)) : 0; korean != 0)
      return korean;
    const char32_t wide = be16(code, 1);
    return wide < 0x20 || (wide >= 0x7F && wide < 0xA0) || (wide >= 0xD800 && wide < 0xE000) ? U'_' : wide;
  }
  return code[0] == 0x7F ? U'♪' : is_character(code[0]) ? code[0] : 0;
}

void describe_dtvcc_packet(Bytes packet, Describer& out) {
  read_bits(out, kSequence, packet, 0, 6, 2);
  out.number(kSize, {0, 1}, DtvccAssembler::declared_size(packet[0]));
  for_each_block(packet, [&](const ServiceBlock& block) {
    const auto group =
        out.group(kBlock, {block.header_at, block.data_at + block.data.size() - block.header_at});
    out.number(kService, {block.header_at, block.data_at - block.header_at}, block.service);
    const Charset charset = out.is_euc_kr(block.service) ? Charset::euc_kr : Charset::unicode;
    const std::string said = describe_codes(block.data, charset, out.from(block.data_at));
    group.summary("service {}, {}", block.service, counted(block.data.size(), "byte"));
    if (!said.empty()) out.caption_headline("708 service {} \"{}\"", block.service, said);
  });
}

void DtvccWatcher::add(Bytes triplet, const PayloadContext& context, bool sound, PayloadEvents& events) {
  in_doubt_ |= !sound;
  assembler_.add(triplet, context.frame, [&](Bytes packet, std::span<const PacketNumber> frames) {
    add_packet(packet, context.charset, events);
    events.caption_packet(packet, frames, euc_kr_services_);
  });
  if (!sound) doubt();
}

void DtvccWatcher::add_copy(Bytes triplets, PacketNumber frame, PayloadEvents& events) const {
  DtvccAssembler assembler;
  for (std::size_t at = 0; at < triplets.size() && events.wants_messages(); at += 3) {
    // Valid, and of type 2 or 3.
    if ((triplets[at] & 6) != 6) continue;
    assembler.add(triplets.subspan(at, 3), frame, [&](Bytes packet, std::span<const PacketNumber> frames) {
      events.caption_packet(packet, frames, euc_kr_services_);
    });
  }
}

void DtvccWatcher::interrupt() {
  assembler_.reset();
  sequence_.reset();
  for (auto& [number, service] : services_) service.codes.reset();
  doubt();
}

void DtvccWatcher::add_packet(Bytes packet, Charset asked_for, PayloadEvents& events) {
  const bool judged = !std::exchange(in_doubt_, false);
  Checker out = Checker(events, false).only_if(judged);
  const unsigned sequence = packet[0] >> 6;
  if (next_sequence_ && sequence != *next_sequence_) {
    out.fault(kSkip, {}, "The caption channel packet has sequence number {}, where {} was due.", sequence,
              *next_sequence_);
  }
  if (judged) next_sequence_ = (sequence + 1) % 4;
  if (sequence_.skips(sequence, 4)) events.damage("the CEA-708 sequence number skips");
  for_each_block(packet, [&](const ServiceBlock& block) {
    if (block.data.size() < block.declared_size) {
      out.fault(kOverrun, {}, "A block of service {} has {} bytes, but its packet has room for {}.",
                block.service, block.declared_size, block.data.size());
      events.damage("a CEA-708 block is cut short");
    }
    if (!block.data.empty() && block.service != 0) read(block, asked_for, events);
  });
}

void DtvccWatcher::read(const ServiceBlock& block, Charset asked_for, PayloadEvents& events) {
  const auto [at, is_new] = services_.try_emplace(block.service);
  Service& service = at->second;
  CharsetChoice& choice = charsets_[block.service];
  unsigned characters = 0;
  service.codes.add(block.data, [&](Bytes code) {
    if (code[0] == 0x18) choice.add(be16(code, 1));
    if (const char32_t character = character_of(code); character != 0)
      characters += service.counter.add(character);
  });
  if (is_new || characters > 0) events.text({Channel::Kind::service, block.service}, characters, true);
  const Charset charset = choice.chosen(asked_for);
  const std::uint64_t bit = std::uint64_t{1} << block.service;
  euc_kr_services_ = charset == Charset::euc_kr ? euc_kr_services_ | bit : euc_kr_services_ & ~bit;
  if (CaptionSink* sink = events.captions()) sink->service_block(block.service, block.data, charset);
}

}  // namespace ancscope
