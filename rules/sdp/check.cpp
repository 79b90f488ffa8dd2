#include "rules/sdp/check.hpp"

#include <algorithm>
#include <utility>

#include "core/text.hpp"

namespace ancscope {
namespace {

void check_oddities(const SdpDocument& document, SdpReporter& out) {
  using Kind = SdpOddity::Kind;
  for (const auto& [kind, line, text] : document.oddities) {
    constexpr std::string_view kClause = "RFC 4566 5";
    switch (kind) {
      case Kind::encoding:
        out.add(Rule::sdp_style, line, fmt::format("The file is saved as {}.", text), {}, kClause);
        break;
      case Kind::escapes:
        out.add(Rule::sdp_style, line, "The line ends are escapes, as in JSON. They are read as real ones.",
                {}, kClause);
        break;
      case Kind::lost_params:
        out.add(Rule::sdp_style, line,
                "The file is not whole JSON, so its transport_params are not used. Save the whole response.",
                {}, "AMWA IS-05");
        break;
      case Kind::bare_line_end:
        out.add(Rule::sdp_style, line, "Lines do not end in CRLF.", {}, kClause);
        break;
      case Kind::blank_line: out.add(Rule::sdp_style, line, "There are blank lines.", {}, kClause); break;
      case Kind::stray_blanks:
        out.add(Rule::sdp_style, line, "Lines start or end with blanks.", {}, kClause);
        break;
      case Kind::wrapped_line:
        out.add(Rule::sdp_syntax, line, "The a=fmtp line is wrapped; join this line to it.");
        break;
      case Kind::not_a_line:
        out.add(Rule::sdp_syntax, line, fmt::format("\"{}\" is not of the form x=value.", text));
        break;
    }
  }
}

void check_media_type(const Description& d, SdpReporter& out) {
  const bool anc = d.kind == StreamKind::anc;
  const std::string_view media_type = anc ? "video" : "application";
  const std::string_view encoding = anc ? "smpte291" : "ST2110-41";
  const std::string_view clause = anc ? "" : "ST 2110-41:2024 9.2.1";
  const SdpLine& media = d.media_line();
  const auto [given, rest] = cut(media.value, ' ');
  if (!equal_ignoring_case(given, media_type)) {
    out.add(Rule::sdp_media_type, media.number,
            fmt::format("The media type of {} is {}, not {}.", encoding, media_type, given),
            fmt::format("m={} {}", media_type, rest), clause);
  }
  for (const int type : d.payload_types) {
    if (!is_dynamic_payload_type(type))
      out.add(Rule::sdp_payload_type, media.number, fmt::format("Payload type {} is not dynamic.", type));
  }
  if (d.rtpmap == nullptr) return;
  const auto hertz =
      d.clock_rate > 0 || out.measured() == nullptr ? d.clock_rate : out.measured()->clock_rate;
  const std::string rate = anc ? "90000" : hertz > 0 ? std::to_string(*hertz) : "<clock rate>";
  const std::string fix = fmt::format(
      "a=rtpmap:{} {}/{}", d.payload_types.empty() ? 100 : d.payload_types.front(), encoding, rate);
  if (!equal_ignoring_case(d.encoding, encoding)) {
    out.add(Rule::sdp_media_type, d.rtpmap->number,
            fmt::format("The encoding name is {}, not {}.", encoding, d.encoding), fix, clause);
  }
  if (d.clock_rate.value_or(0) == 0) {
    out.add(Rule::sdp_clock_rate, d.rtpmap->number, "The clock rate is missing.", fix,
            anc ? "" : "ST 2110-41:2024 5.3");
  } else if (anc && d.clock_rate != kAncClockRate) {
    out.add(Rule::sdp_clock_rate, d.rtpmap->number,
            fmt::format("The clock rate is {} Hz; it must be 90000.", *d.clock_rate), fix);
  }
}

void check_reference_clock(const Description& d, SdpReporter& out) {
  const std::string prefix = "a=ts-refclk:ptp=IEEE1588-2008:";
  const PtpSummary* ptp =
      out.measured() != nullptr && out.measured()->clock.ptp ? &*out.measured()->clock.ptp : nullptr;
  const std::string pattern =
      ptp == nullptr ? prefix + "<grandmaster>:<domain>"
      : ptp->traceable
          ? prefix + "traceable"
          : fmt::format("{}{}:{}", prefix,
                        ptp->grandmaster ? eui_text(*ptp->grandmaster, 8) : "<grandmaster>", ptp->domain);
  const auto lines = d.attributes("ts-refclk");
  if (lines.empty()) out.add(Rule::sdp_ts_refclk, d.media_line().number, "a=ts-refclk is missing.", pattern);
  for (const SdpLine* line : lines) {
    const ReferenceClock clock = parse_reference_clock(line->attribute_value());
    const auto fault = [&](const char* message, std::string fix) {
      out.add(Rule::sdp_ts_refclk, line->number, message, std::move(fix));
    };
    if (clock.kind == ReferenceClock::Kind::other) continue;
    if (!clock.traceable && !clock.grandmaster) {
      fault(
          "The reference clock is not a grandmaster identity of eight bytes, traceable, localmac or another "
          "form of RFC 7273.",
          pattern);
    } else if (clock.traceable && !clock.has_version) {
      fault("ptp=traceable is the erroneous form of the 2017 edition.", prefix + "traceable");
    } else if (!clock.traceable && (!clock.has_version || !clock.domain)) {
      // Another grandmaster may be of another domain.
      const bool heard = ptp != nullptr && (!ptp->grandmaster || ptp->grandmaster == clock.grandmaster);
      fault(clock.has_version ? "The grandmaster needs a domain number from 0 to 127."
                              : "The PTP version is missing.",
            fmt::format("{}{}:{}", prefix, eui_text(*clock.grandmaster, 8),
                        clock.domain ? std::to_string(*clock.domain)
                        : heard      ? std::to_string(ptp->domain)
                                     : "<domain>"));
    }
  }
}

void check_media_clock(const Description& d, SdpReporter& out) {
  const std::string fix = d.asynchronous ? "a=mediaclk:sender" : "a=mediaclk:direct=0";
  const auto lines = d.section->attributes("mediaclk");
  if (lines.empty()) {
    const auto misspelt = d.attributes("mediaclock");
    const auto misplaced = d.attributes("mediaclk");
    if (!misplaced.empty())
      return out.add(Rule::sdp_mediaclk, misplaced.front()->number,
                     "a=mediaclk must be in the media section, not the session.", fix);
    if (!misspelt.empty())
      return out.add(Rule::sdp_mediaclk, misspelt.front()->number,
                     "The attribute is spelt mediaclk (RFC 7273 5).", fix);
    return out.add(Rule::sdp_mediaclk, d.media_line().number, "a=mediaclk is missing.", fix);
  }
  for (const SdpLine* line : lines) {
    auto parts = words(line->attribute_value());
    // RFC 7273 lets an id come first.
    if (!parts.empty() && upper(parts.front()).starts_with("ID=")) parts.erase(parts.begin());
    std::string_view source = parts.empty() ? "" : parts.front();
    if (equal_ignoring_case(source, "sender")) continue;
    if (!consume(source, "direct=")) {
      out.add(Rule::sdp_mediaclk, line->number, "The media clock is neither direct=0 nor sender.", fix);
    } else if (parse_decimal(source, INT64_MAX) != 0) {
      out.add(Rule::sdp_mediaclk, line->number,
              fmt::format("The RTP clock offset is {}; it must be 0.", source), fix, "ST 2110-10:2022 7.3");
    } else if (parts.size() > 1 && parts[1].find('/') == std::string_view::npos) {
      out.add(Rule::sdp_style, line->number,
              fmt::format("{} is not needed; a=rtpmap gives the clock rate.", parts[1]), fix,
              "ST 2110-10:2022 8.3");
    }
  }
}

void check_legs(const std::vector<Description>& all, const Description& d, const SdpLine& group,
                SdpReporter& out) {
  const auto members = group_members(group, "DUP").value_or(std::vector<std::string_view>{});
  if (members.size() < 2) out.add(Rule::sdp_dup, group.number, "A DUP group needs two or more members.");
  std::vector<const Description*> legs;
  for (const std::string_view member : members) {
    const auto leg = std::ranges::find_if(
        all, [&](const Description& each) { return each.session == d.session && each.mid == member; });
    if (leg == all.end()) {
      out.add(Rule::sdp_dup, group.number, fmt::format("No media section has a=mid:{}.", member));
      continue;
    }
    for (const Description* other : legs) {
      const int line = leg->media_line().number;
      // "Address" may be read to include the port.
      if (leg->destination && other->destination == leg->destination && other->sources == leg->sources) {
        out.add(Rule::sdp_dup, line,
                fmt::format("Legs {} and {} have the same source and destination addresses.", other->mid,
                            leg->mid));
      }
      if (other->payload_types != leg->payload_types || other->kind != leg->kind) {
        out.add(
            Rule::sdp_dup, line,
            fmt::format("Legs {} and {} differ in payload type or format, so their RTP cannot be identical.",
                        other->mid, leg->mid),
            {}, "ST 2022-7:2019 6");
      }
    }
    if (legs.size() < 8) legs.push_back(&*leg);
  }
}

void check_groups(const std::vector<Description>& all, const Description& d, SdpReporter& out) {
  for (const SdpLine* line : d.section->attributes("group")) {
    if (group_members(*line, "DUP"))
      out.add(Rule::sdp_dup, line->number, "a=group:DUP belongs before the first m= line.");
  }
  for (const SdpLine* line : d.session->header.attributes("group")) {
    const auto fid = group_members(*line, "FID");
    if (fid && d.kind == StreamKind::anc && std::ranges::count(*fid, d.mid) > 0) {
      out.add(Rule::sdp_fid, line->number, "The stream is in an FID group.");
    }
    const auto dup = group_members(*line, "DUP");
    // A group that names no section at all cannot be put down to another essence.
    const auto is_member = [&](const Description& each) {
      return each.session == d.session && std::ranges::count(*dup, each.mid) > 0;
    };
    if (dup && (is_member(d) || std::ranges::none_of(all, is_member))) check_legs(all, d, *line, out);
  }
}

void check_one_stream(const std::vector<Description>& all, SdpReporter& out) {
  // A pair with a faulty group is still meant as one stream.
  if (all.size() == 2 && !all.front().attributes("group").empty() && all.front().kind == all.back().kind)
    return;
  const SdpLine* group = duplication_group(all.front());
  for (std::size_t i = 1; i < all.size(); ++i) {
    if (group != nullptr && duplication_group(all[i]) == group) continue;
    return out.add(Rule::sdp_style, all[i].media_line().number,
                   "The file describes several streams; each should have an SDP of its own.");
  }
}

void check_section(const std::vector<Description>& all, const Description& d, SdpReporter& out) {
  check_media_syntax(d, out);
  if (!d.kind) return;
  check_media_type(d, out);
  check_parameters(d, out);
  check_reference_clock(d, out);
  check_media_clock(d, out);
  check_addresses(d, out);
  check_groups(all, d, out);
}

}  // namespace

void SdpReporter::add(Rule rule, int line, std::string message, std::string fix, std::string_view clause) {
  faults_.try_emplace(rule, message);
  if (!reported_.emplace(line, message).second) return;
  findings_.add(rule, {frame_, std::move(message), document_.name, line, std::move(fix), clause, stream_});
}

void check_sdp(const std::vector<Description>& all, const Descriptions& judged, PacketNumber frame,
               const DescribedStreams& streams, Findings& findings, FaultsBySection& faults) {
  const SdpDocument& document = *all.front().document;
  SdpReporter out(document, frame, findings);
  out.about(judged.front()->destination, nullptr);
  check_oddities(document, out);
  check_one_stream(all, out);
  const SdpFaults of_document = out.take_faults();
  SdpFaults of_session;
  const SdpSession* session = nullptr;
  for (const Description* d : judged) {
    const auto stream = streams.find(d);
    out.about(d->destination, stream != streams.end() ? stream->second : nullptr);
    if (std::exchange(session, d->session) != d->session) {
      check_session_syntax(*d->session, out);
      of_session = out.take_faults();
    }
    check_section(all, *d, out);
    SdpFaults own = out.take_faults();
    own.insert(of_session.begin(), of_session.end());
    own.insert(of_document.begin(), of_document.end());
    if (stream != streams.end()) faults[d] = std::move(own);
  }
}

}  // namespace ancscope
