#include "reports/html_terms.hpp"

#include <fmt/format.h>

namespace ancscope {
namespace {

// A meaning may use the terms that come after it.
constexpr std::pair<std::string_view, std::string_view> kTermsOfTheTrade[] = {
    {"leg", "One of two copies of a stream, which are sent over separate networks so that either can fail."},
    {"CTM", "The usual timing model, which gives a sender 1 ms to send its data before the deadline."},
    {"LLTM",
     "The low-latency timing model, which gives a sender only eight lines of video before the deadline."},
    {"deadline", "The last moment at which a packet may arrive and still be in time for its frame of video."},
    {"keep-alive", "A packet that is sent even with nothing to carry, to show that the sender is there."},
    {"DID", "With the SDID, the number that says what an ANC packet holds."},
    {"CC1",
     "The main channel of closed captions in their older form, CEA-608. Service 1 is its match in CEA-708."},
    {"CDP", "The ANC packet that carries closed captions."},
    {"AFD", "A code that says which part of the frame holds the picture."},
    {"VPID", "A code that names the video format."},
    {"SCTE 104", "The messages that trigger an ad break or another splice."},
    {"S-ADM", "A description of the audio that goes with the video."},
    {"Data Item", "One piece of metadata in an ST 2110-41 packet."},
    {"ANC",
     "Ancillary data: captions, time code, triggers and whatever else goes with the video. One network "
     "packet can hold several ANC packets."},
    {"SDP", "The short text in which a sender describes its stream, so that receivers can join it."},
    {"TAI", "The time scale of PTP, which has no leap seconds."},
    {"grandmaster", "The clock that all others follow by PTP."},
    {"PTP", "The Precision Time Protocol, by which all devices in the plant share one clock."},
    {"SSRC", "A number in the RTP header that identifies the sender."},
    {"marker", "A bit in the RTP header. ST 2110-40 sets it on the last packet of each frame or field."},
    {"RTP", "The header on each packet that gives its sequence number and the time of its frame."},
    {"checksum", "A sum that is sent with the data, so that a receiver can tell if the data was damaged."},
    {"parity", "Extra bits in a word, by which a receiver can tell if the word was damaged."},
    {"mirror port", "The port of a switch that copies traffic to the computer that captures it."},
};

bool is_part_of_word(char c) {
  return (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || c == '_';
}

// What a reader sees without unfolding anything. Each tag becomes a blank.
std::string text_in_view(std::string_view html) {
  std::string text;
  int hidden = 0;
  bool folded = false, in_caption = false;
  for (std::size_t at = 0; at < html.size();) {
    const std::size_t open = std::min(html.find('<', at), html.size());
    const std::size_t close = std::min(html.find('>', open), html.size());
    // What a caption says is no term of ours.
    if (hidden == 0 && !in_caption) text.append(html.substr(at, open - at)).push_back(' ');
    const std::string_view tag = html.substr(open, close - open);
    in_caption = tag.starts_with("<q ") || (in_caption && tag != "</q");
    if (tag.starts_with("<details")) {
      folded = !tag.ends_with(" open");
      hidden += hidden > 0 ? 1 : 0;
    } else if (tag == "</summary" && folded && hidden == 0) {
      hidden = 1;
    } else if (tag == "</details" && hidden > 0) {
      --hidden;
    }
    at = close + 1;
  }
  return text;
}

// As a whole word, or as its plural.
bool uses_term(std::string_view text, std::string_view term) {
  for (std::size_t at = text.find(term); at != std::string_view::npos; at = text.find(term, at + 1)) {
    std::string_view rest = text.substr(at + term.size());
    if (rest.starts_with('s')) rest.remove_prefix(1);
    if ((at == 0 || !is_part_of_word(text[at - 1])) && (rest.empty() || !is_part_of_word(rest.front())))
      return true;
  }
  return false;
}

}  // namespace

std::string Glossary::explain(std::string_view html) {
  std::string text = text_in_view(html), entries;
  for (const auto& [term, meaning] : kTermsOfTheTrade) {
    if (explained_.contains(term) || !uses_term(text, term)) continue;
    explained_.insert(term);
    text.append(" ").append(meaning);
    entries += fmt::format("<div><dt>{}</dt> <dd>{}</dd></div>", term, meaning);
  }
  return entries.empty() ? "" : "<dl class=\"terms\">" + entries + "</dl>\n";
}

}  // namespace ancscope
