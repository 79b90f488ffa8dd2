// The wording for the capture as a whole: its files, its clock, its other flows, and the command.
#include "core/error.hpp"
#include "core/text.hpp"
#include "reports/phrases.hpp"
#include "reports/shell_word.hpp"

namespace ancscope {

std::string captures_text(const std::vector<std::string>& captures) {
  return captures.size() == 1 ? display_name(captures.front()) : counted(captures.size(), "file");
}

std::string part_text(const Settings& settings) {
  const CapturePart& part = settings.part;
  if (part.is_whole()) return {};
  const auto is_in_zone = [](const std::optional<GivenTime>& moment) {
    return moment && moment->kind != GivenTime::Kind::since_start && !moment->utc_offset;
  };
  const bool names_zone = is_in_zone(part.from) || is_in_zone(part.to);
  return fmt::format(", the part {}{}", part.text(),
                     names_zone ? " (" + settings.time_zone.name() + ")" : "");
}

std::string capture_summary(const Report& report) {
  const Result& result = report.result;
  return fmt::format("{}{}: {} in {}", captures_text(report.captures), part_text(report.settings),
                     counted(result.packets, "packet"), to_text(result.last_time - result.first_time));
}

std::string command_text(const Report& report) {
  const Settings& settings = report.settings;
  std::vector<std::string> words = {"ancscope", report.result.has_capture ? "check" : "sdp"};
  const auto add = [&](bool given, const char* option, std::string_view value) {
    if (!given) return;
    if (option != nullptr) words.emplace_back(option);
    words.push_back(shell_word(value));
  };
  for (const std::string& capture : report.captures) add(true, nullptr, capture);
  for (const std::string& path : report.sdp) add(true, report.result.has_capture ? "--sdp" : nullptr, path);
  if (settings.part.from) add(true, "--from", settings.part.from->text);
  if (settings.part.to) add(true, "--to", settings.part.to->text);
  add(!settings.time_zone.is_utc(), "--time-zone", settings.time_zone.name());
  add(settings.clock != ClockMode::automatic, "--clock", to_text(settings.clock));
  add(settings.clock_offset.has_value(), "--clock-offset", seconds_text(settings.clock_offset.value_or(0s)));
  add(settings.time_source != TimeSource::capture, "--time-source", to_text(settings.time_source));
  if (settings.video_format != nullptr) add(true, "--video-format", to_text(*settings.video_format));
  for (const VideoChoice& choice : settings.videos) add(true, "--video", to_text(choice));
  add(settings.model.has_value(), "--model", settings.model == Model::lltm ? "lltm" : "ctm");
  add(settings.frame_delay.has_value(), "--frame-delay", std::to_string(settings.frame_delay.value_or(0)));
  for (const std::uint32_t type : settings.segmented_types)
    add(true, "--annex-a", to_text(ContentType{StreamKind::fmx, type}));
  add(settings.teletext_region != TeletextRegion::western, "--teletext-region",
      to_text(settings.teletext_region));
  add(settings.charset != Charset::automatic, "--charset", to_text(settings.charset));
  add(report.profile != "default", "--profile", report.profile);
  for (const Rule rule : settings.ignored) add(true, "--ignore", info(rule).id);
  add(settings.fail_on != Severity::error, "--fail-on", to_text(settings.fail_on));
  return join(words, " ");
}

std::string clock_text(const ClockSummary& clock) {
  std::string text = clock.base == ClockBase::tai   ? "TAI"
                     : clock.base == ClockBase::utc ? fmt::format("UTC (TAI - {})", to_text(clock.utc_offset))
                     : clock.base == ClockBase::offset
                         ? fmt::format("{} {} PTP time", to_text(abs(clock.offset)),
                                       clock.offset > 0s ? "behind" : "ahead of")
                         : "not locked to the streams";
  if (clock.source == ClockSource::option) text += ", as given";
  if (clock.source == ClockSource::ptp) text += ", measured from PTP";
  if (clock.source == ClockSource::rtp_timestamps && clock.base != ClockBase::unlocked)
    text += clock.presumed ? ", presumed from the RTP timestamps" : ", going by the RTP timestamps";
  if (!clock.refutation.empty()) text = "near TAI, but not presumed to be on it: " + clock.refutation;
  if (clock.stamper != Stamper::unknown) text += fmt::format("; {} timestamps", to_text(clock.stamper));
  if (!clock.ptp) return text;
  const PtpSummary& ptp = *clock.ptp;
  return fmt::format(
      "{}. PTP domain {}{}: offset {}, drift {:.3f} ppm, scatter {} over {}, path delay {}", text, ptp.domain,
      ptp.grandmaster ? ", grandmaster " + eui_text(*ptp.grandmaster, 8) : "", to_text(ptp.offset),
      static_cast<double>(ptp.drift_ppb) / 1000, to_text(ptp.scatter), counted(ptp.syncs, "Sync"),
      ptp.path_delay ? to_text(*ptp.path_delay) : "not measured and taken as 0");
}

std::string stamps_text(const Result& result) {
  if (result.unused_stamps == TimeSource::capture) return {};
  return fmt::format("The frames hold a switch's own timestamps; --time-source {} uses them.",
                     to_text(result.unused_stamps));
}

std::string kind_text(const OtherFlow& flow) {
  return flow.content.empty()
             ? flow.kind
             : flow.kind + ", " + flow.content + (flow.format.empty() ? "" : " " + flow.format);
}

}  // namespace ancscope
