#include "core/sdp/media_description.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/sdp/transport_params.hpp"
#include "core/st2110/fmx.hpp"
#include "core/text.hpp"
#include "core/video/vpid.hpp"

namespace ancscope {
namespace {

std::optional<StreamKind> kind_of(std::string_view encoding) {
  if (equal_ignoring_case(encoding, "smpte291")) return StreamKind::anc;
  // Early senders wrote smpte2110-41.
  if (encoding.ends_with("2110-41")) return StreamKind::fmx;
  return {};
}

std::string_view first_word(std::string_view text) { return text.substr(0, text.find_first_of(" \t")); }

std::string_view after_first_word(std::string_view text) {
  return trim(text.substr(first_word(text).size()));
}

Parameters parse_parameters(std::string_view text) {
  Parameters parameters;
  for (const std::string_view entry : split(text, ';')) {
    const auto [name, value] = cut(entry, '=');
    if (!trim(entry).empty()) parameters.all.push_back({std::string(trim(name)), std::string(trim(value))});
  }
  return parameters;
}

void read_encoding(Description& d) {
  for (const SdpLine* line : d.section->attributes("rtpmap")) {
    const auto [name, rest] = cut(after_first_word(line->attribute_value()), '/');
    if (d.rtpmap != nullptr && (d.kind || !kind_of(trim(name)))) continue;
    d.rtpmap = line;
    d.encoding = trim(name);
    d.kind = kind_of(d.encoding);
    d.clock_rate = parse_decimal(trim(cut(rest, '/').first), 100'000'000);
  }
  const auto type_of = [](const SdpLine* line) { return first_word(line->attribute_value()); };
  // An a=fmtp line with the wrong payload type is better than none.
  for (const SdpLine* line : d.section->attributes("fmtp")) {
    if (d.fmtp == nullptr ||
        (d.rtpmap != nullptr && type_of(line) == type_of(d.rtpmap) && type_of(d.fmtp) != type_of(line))) {
      d.fmtp = line;
    }
  }
  if (d.fmtp != nullptr) d.parameters = parse_parameters(after_first_word(d.fmtp->attribute_value()));
  // Without a=rtpmap, the parameters may still show what was meant.
  const Parameter* ssn = d.parameters.find("SSN");
  const auto names = [&](const char* part) {
    return ssn != nullptr && ssn->value.find(part) != std::string::npos;
  };
  if (!d.kind && (names("2110-40") || d.parameters.find("DID_SDID") != nullptr)) d.kind = StreamKind::anc;
  if (!d.kind && names("2110-41")) d.kind = StreamKind::fmx;
}

void read_addresses(Description& d) {
  const auto media = words(d.media_line().value);
  for (std::size_t i = 3; i < media.size(); ++i) {
    if (const auto type = parse_decimal(media[i], 127)) d.payload_types.push_back(static_cast<int>(*type));
  }
  d.connection = d.section->find('c') != nullptr ? d.section->find('c') : d.session->header.find('c');
  const auto port = media.size() > 1 ? parse_decimal(cut(media[1], '/').first, 0xFFFF) : std::nullopt;
  d.port = d.written.port = static_cast<std::uint16_t>(port.value_or(0));
  if (d.connection == nullptr || d.connection->value.empty()) return;
  const auto address = parse_address(cut(words(d.connection->value).back(), '/').first);
  d.written.address = address;
  if (!address || address->is_unspecified()) return;
  d.destination = Endpoint{*address, d.port};
  for (const SdpLine* line : d.attributes("source-filter")) {
    const SourceFilter filter = parse_source_filter(line->attribute_value());
    if (filter.inclusive && filter.destination.value_or(*address) == *address) {
      d.sources.insert(d.sources.end(), filter.sources.begin(), filter.sources.end());
    }
  }
  d.written.sources = d.sources;
}

void read_clocks(Description& d) {
  for (const SdpLine* line : d.attributes("ts-refclk")) {
    d.reference_clocks.push_back(parse_reference_clock(line->attribute_value()));
  }
  for (const char* name : {"mediaclock", "mediaclk"}) {
    for (const SdpLine* line : d.attributes(name)) {
      for (std::string_view word : words(line->attribute_value())) {
        if (equal_ignoring_case(word, "sender")) d.asynchronous = true;
        if (consume(word, "direct=")) {
          d.clock_offset = static_cast<std::uint32_t>(parse_decimal(word, INT64_MAX).value_or(0));
        }
      }
    }
  }
}

std::string_view value_of(const Description& d, std::string_view name) {
  const Parameter* parameter = d.parameters.find(name);
  return parameter != nullptr ? bare(parameter->value) : "";
}

// 2997/100, 5994/100 and a plain 59 are meant as rates over 1001.
Rate unrounded(Rate rate) {
  for (const std::int64_t whole : {24, 30, 48, 60, 96, 120}) {
    const Rate exact{whole * 1000, 1001};
    if (std::abs(rate.value() - exact.value()) < 0.007 || rate == Rate{whole - 1, 1}) return exact;
  }
  return rate;
}

void read_parameters(Description& d) {
  if (const auto rate = parse_rate(value_of(d, "exactframerate"))) d.frame_rate = unrounded(*rate);
  for (const Model model : {Model::ctm, Model::lltm}) {
    if (equal_ignoring_case(value_of(d, "TM"), to_text(model))) d.model = model;
  }
  const auto microseconds = [&](std::string_view name, Duration largest) -> std::optional<Duration> {
    const auto scaled = parse_seconds(value_of(d, name));
    if (!scaled || *scaled < 0s || *scaled / 1'000'000 >= largest) return {};
    return *scaled / 1'000'000;
  };
  d.troff = microseconds("TROFF", d.frame_rate ? d.frame_rate->period() : 42ms);
  const std::string mode = upper(value_of(d, "TSMODE"));
  d.stated_delay = microseconds("TSDELAY", 1h);
  if (mode == "SAMP" || mode == "PRES") d.preserved_delay = d.stated_delay;
  if (parse_decimal(value_of(d, "VPID_Code"), 255)) d.vpid_code = parse_vpid_code(value_of(d, "VPID_Code"));
  if (d.kind == StreamKind::fmx) {
    d.content = parse_item_types(value_of(d, "DIT")).value_or(d.content);
    return;
  }
  for (const Parameter* parameter : d.parameters.each("DID_SDID")) {
    const auto type = parse_did_sdid(parameter->value);
    // With an unreadable entry, the list cannot show that a type is not in it.
    if (!type) return d.content.clear();
    d.content.push_back(*type);
  }
}

std::optional<Picture> picture_of(const Description& video) {
  const auto width = parse_decimal(value_of(video, "width"), 32767);
  const auto height = parse_decimal(value_of(video, "height"), 32767);
  if (video.kind || !width || !height) return {};
  const Scan scan = video.parameters.find("segmented") != nullptr   ? Scan::psf
                    : video.parameters.find("interlace") != nullptr ? Scan::interlaced
                                                                    : Scan::progressive;
  return Picture{static_cast<int>(*width), static_cast<int>(*height), scan, video.frame_rate};
}

// The one picture that all of a document's video sections agree on.
std::optional<Picture> common_picture(const std::vector<Description>& all) {
  std::optional<Picture> common;
  for (const Description& description : all) {
    const auto picture = picture_of(description);
    if (!picture) continue;
    if (!common) common = picture;
    const bool rates_differ = picture->rate && common->rate && picture->rate != common->rate;
    if (picture->height != common->height || picture->scan != common->scan || rates_differ) return {};
  }
  return common;
}

// Those that a=group:FID or LS ties it to (RFC 8331 4.1, RFC 5888 7), or else all.
std::vector<Endpoint> videos_of_session(const Description& stream, const Descriptions& videos) {
  std::vector<Endpoint> grouped, all;
  for (const Description* video : videos) {
    all.push_back(video->destination.value_or(Endpoint{}));
    for (const SdpLine* line : stream.session->header.attributes("group")) {
      auto members = group_members(*line, "FID");
      if (!members) members = group_members(*line, "LS");
      if (members && std::ranges::count(*members, stream.mid) > 0 &&
          std::ranges::count(*members, video->mid) > 0)
        grouped.push_back(all.back());
    }
  }
  return grouped.empty() ? all : grouped;
}

}  // namespace

const Parameter* Parameters::find(std::string_view name) const {
  const auto found =
      std::ranges::find_if(all, [&](const Parameter& p) { return equal_ignoring_case(p.name, name); });
  return found != all.end() ? &*found : nullptr;
}

std::vector<const Parameter*> Parameters::each(std::string_view name) const {
  std::vector<const Parameter*> found;
  for (const Parameter& parameter : all) {
    if (equal_ignoring_case(parameter.name, name)) found.push_back(&parameter);
  }
  return found;
}

std::vector<const SdpLine*> Description::attributes(std::string_view name) const {
  const auto own = section->attributes(name);
  return own.empty() ? session->header.attributes(name) : own;
}

std::string Description::place() const { return fmt::format("{}:{}", document->name, media_line().number); }

bool Description::is_video() const {
  return destination && (equal_ignoring_case(encoding, "raw") || equal_ignoring_case(encoding, "jxsv"));
}

bool Description::follows_ptp() const {
  const auto is_other = [](const ReferenceClock& clock) { return clock.kind == ReferenceClock::Kind::other; };
  return !asynchronous && (reference_clocks.empty() || !std::ranges::all_of(reference_clocks, is_other));
}

std::vector<Description> read_descriptions(const SdpDocument& document) {
  std::vector<Description> all;
  for (const SdpSession& session : document.sessions) {
    for (const SdpSection& section : session.media) {
      Description& d = all.emplace_back();
      d.document = &document;
      d.session = &session;
      d.section = &section;
      for (const SdpLine* line : section.attributes("mid")) d.mid = line->attribute_value();
      read_encoding(d);
      read_addresses(d);
      read_clocks(d);
      read_parameters(d);
    }
    apply_transport_params(session.legs, std::span(all).last(session.media.size()));
  }
  const auto picture = common_picture(all);
  std::map<const SdpSession*, Descriptions> videos;
  for (const Description& description : all) {
    constexpr std::size_t kMostVideos = 16;
    Descriptions& list = videos[description.session];
    if (description.is_video() && list.size() < kMostVideos) list.push_back(&description);
  }
  for (Description& description : all) {
    description.picture = picture;
    if (description.kind) description.videos = videos_of_session(description, videos[description.session]);
  }
  return all;
}

std::optional<std::vector<std::string_view>> group_members(const SdpLine& group, std::string_view semantics) {
  const std::string_view value = group.attribute_value();
  if (!equal_ignoring_case(first_word(value), semantics)) return {};
  return words(after_first_word(value));
}

const SdpLine* duplication_group(const Description& description) {
  for (const SdpLine* line : description.session->header.attributes("group")) {
    const auto members = group_members(*line, "DUP");
    if (members && std::ranges::count(*members, description.mid) > 0) return line;
  }
  return nullptr;
}

ReferenceClock parse_reference_clock(std::string_view value) {
  ReferenceClock clock;
  if (consume(value, "ptp=")) {
    clock.kind = ReferenceClock::Kind::ptp;
    clock.has_version = upper(value).starts_with("IEEE");
    auto [server, domain] = cut(clock.has_version ? cut(value, ':').second : value, ':');
    clock.traceable = equal_ignoring_case(server, "traceable");
    clock.grandmaster = parse_eui(server, 8);
    consume(domain, "domain-nmbr=");
    if (const auto number = parse_decimal(domain, 127)) clock.domain = static_cast<int>(*number);
  } else if (consume(value, "localmac=")) {
    if (parse_eui(value, 6)) clock.kind = ReferenceClock::Kind::other;
  } else {
    const std::string name = upper(value.substr(0, value.find_first_of("=:")));
    for (const char* known : {"NTP", "GPS", "GAL", "GLONASS", "LOCAL", "PRIVATE"}) {
      if (name == known) clock.kind = ReferenceClock::Kind::other;
    }
  }
  return clock;
}

SourceFilter parse_source_filter(std::string_view value) {
  SourceFilter filter;
  const auto parts = words(value);
  if (parts.size() < 5) return filter;
  filter.inclusive = equal_ignoring_case(parts[0], "incl");
  const std::string_view destination = cut(parts[3], '/').first;
  filter.destination = parse_address(destination);
  if (!filter.destination && destination != "*" && !is_host_name(destination))
    filter.mistyped.emplace_back(destination);
  for (std::size_t i = 4; i < parts.size(); ++i) {
    if (const auto source = parse_address(parts[i])) {
      filter.sources.push_back(*source);
    } else if (!is_host_name(parts[i])) {
      filter.mistyped.emplace_back(parts[i]);
    }
  }
  return filter;
}

std::optional<AncType> parse_did_sdid(std::string_view value) {
  value = bare(value);
  if (value.starts_with('{') && value.ends_with('}')) value = value.substr(1, value.size() - 2);
  const auto [did, sdid] = cut(value, ',');
  const auto type = parse_content_type(fmt::format("{}/{}", trim(did), trim(sdid)));
  const auto registered = [](std::uint32_t code) {
    return anc_class(static_cast<AncType>(code)) == AncClass::data;
  };
  const auto first = parse_decimal(trim(did), 0xFF);
  const auto second = parse_decimal(trim(sdid), 0xFF);
  if (first && second && !(type && registered(type->code))) {
    const auto decimal = static_cast<AncType>(*first << 8 | *second);
    if (!type || registered(decimal)) return decimal;
  }
  if (!type) return {};
  return static_cast<AncType>(type->code);
}

std::optional<std::uint8_t> parse_vpid_code(std::string_view value) {
  value = bare(value);
  const bool suffixed = upper(value).ends_with('H');
  value.remove_suffix(suffixed ? 1 : 0);
  const bool marked = consume(value, "0x") || suffixed;
  const auto hex = parse_hex(value, 0xFF);
  const auto decimal = marked ? std::nullopt : parse_decimal(value, 0xFF);
  // Every interface has a code from 128 up, so smaller digits that name one in hexadecimal were meant so.
  const bool named = hex && !vpid_interface(static_cast<std::uint8_t>(*hex)).name.empty();
  const auto code = marked || (named && decimal.value_or(0) < 0x80) ? hex : decimal;
  return code ? std::optional(static_cast<std::uint8_t>(*code)) : std::nullopt;
}

std::optional<std::vector<std::uint32_t>> parse_item_types(std::string_view value) {
  std::vector<std::uint32_t> types;
  for (const std::string_view entry : split(bare(value), ',')) {
    const auto type = parse_content_type(trim(entry));
    if (!type || type->kind != StreamKind::fmx) return {};
    types.push_back(type->code);
  }
  return types;
}

std::string_view bare(std::string_view value) {
  value = trim(value);
  const bool quoted = value.size() >= 2 && value.starts_with('"') && value.ends_with('"');
  return quoted ? trim(value.substr(1, value.size() - 2)) : value;
}

}  // namespace ancscope
