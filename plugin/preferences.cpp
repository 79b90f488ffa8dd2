#include "plugin/preferences.hpp"

#include "core/text.hpp"
#include "plugin/epan.hpp"
#include "rules/inputs.hpp"

namespace ancscope::plugin {
namespace {

constexpr int kAsInSdp = -1;

template <class Enum>
constexpr enum_val_t choice(Enum value, const char* description) {
  return {to_text(value).data(), description, static_cast<int>(value)};
}

constexpr enum_val_t kClocks[] = {choice(ClockMode::automatic, "Work it out from PTP or RTP"),
                                  choice(ClockMode::measured, "Believe only PTP in the capture"),
                                  choice(ClockMode::tai, "TAI (PTP time)"),
                                  choice(ClockMode::utc, "UTC, locked to PTP"),
                                  choice(ClockMode::unlocked, "Not locked"),
                                  {nullptr, nullptr, 0}};
constexpr enum_val_t kModels[] = {{"sdp", "As in the SDP", kAsInSdp},
                                  choice(Model::ctm, "Compatible (CTM)"),
                                  choice(Model::lltm, "Low latency (LLTM)"),
                                  {nullptr, nullptr, 0}};
constexpr enum_val_t kTimeSources[] = {
    choice(TimeSource::capture, "The capture file"),  choice(TimeSource::arista, "Arista header"),
    choice(TimeSource::metamako, "Metamako trailer"), choice(TimeSource::exablaze, "Exablaze trailer"),
    choice(TimeSource::erspan, "ERSPAN III header"),  {nullptr, nullptr, 0}};

constexpr enum_val_t kRegions[] = {choice(TeletextRegion::western, "Western and central Europe"),
                                   choice(TeletextRegion::polish, "The same with Polish"),
                                   choice(TeletextRegion::turkish, "The same with Turkish"),
                                   choice(TeletextRegion::balkan, "Serbian, Croatian, Slovenian, Romanian"),
                                   choice(TeletextRegion::cyrillic, "Cyrillic and Baltic"),
                                   choice(TeletextRegion::greek, "Greek and Turkish"),
                                   choice(TeletextRegion::arabic, "Arabic"),
                                   choice(TeletextRegion::hebrew, "Hebrew and Arabic"),
                                   {nullptr, nullptr, 0}};
constexpr enum_val_t kCharsetChoices[] = {choice(Charset::automatic, "By the language of the service"),
                                          choice(Charset::unicode, "Unicode"),
                                          choice(Charset::euc_kr, "EUC-KR (Korean)"),
                                          {nullptr, nullptr, 0}};

struct Values {
  const char* sdp = "";
  int clock = 0;
  const char* clock_offset = "";
  int time_source = 0;
  const char* video_format = "";
  const char* video = "";
  int model = kAsInSdp;
  const char* frame_delay = "";
  const char* annex_a = "";
  int teletext_region = 0;
  int charset = 0;
  const char* time_zone = "";
  const char* profile = "";
} values;

// All of a list with commas, so that a fault in it leaves none of it in use.
template <class T>
std::vector<T> parse_list(const std::string& list, T (*parse)(const std::string&)) {
  std::vector<T> items;
  for (const std::string_view item : split(list, ',')) items.push_back(parse(std::string(item)));
  return items;
}

}  // namespace

void register_preferences(int protocol) {
  module_t* module = prefs_register_protocol(protocol, nullptr);
  prefs_register_filename_preference(module, "sdp", "SDP file or folder",
                                     "SDP that is announced in the capture is used without this.",
                                     &values.sdp, false);
  prefs_register_enum_preference(module, "clock", "Capture clock", "What the capture's timestamps are.",
                                 &values.clock, kClocks, false);
  prefs_register_string_preference(module, "clock_offset", "Clock offset (seconds)",
                                   "PTP time = capture time + this.", &values.clock_offset);
  prefs_register_enum_preference(module, "time_source", "Arrival times from",
                                 "A switch may write a better timestamp into the frame.", &values.time_source,
                                 kTimeSources, false);
  prefs_register_string_preference(module, "video_format", "Video format",
                                   "Such as 1080i59.94. If empty, it is worked out.", &values.video_format);
  prefs_register_string_preference(
      module, "video", "Video flows",
      "VIDEO or ANC=VIDEO, as destinations, with commas. If empty, it is worked out.", &values.video);
  prefs_register_enum_preference(module, "model", "Transmission model", "ST 2110-40 6.4 and 6.5.",
                                 &values.model, kModels, false);
  prefs_register_string_preference(module, "frame_delay", "Frame delay",
                                   "Whole frames that the sender runs behind its timestamps.",
                                   &values.frame_delay);
  prefs_register_string_preference(module, "annex_a", "Annex A types",
                                   "Data Item Types that use ST 2110-41 Annex A: hexadecimal, with commas.",
                                   &values.annex_a);
  prefs_register_enum_preference(module, "teletext_region", "Teletext region",
                                 "For teletext that names no character set.", &values.teletext_region,
                                 kRegions, false);
  prefs_register_enum_preference(module, "charset", "CEA-708 character set", "For 16-bit caption text.",
                                 &values.charset, kCharsetChoices, false);
  prefs_register_string_preference(
      module, "time_zone", "Time zone",
      "Of times of day: an offset such as +02:00, or a name such as Europe/Berlin. If empty, UTC.",
      &values.time_zone);
  prefs_register_filename_preference(module, "profile", "Rule profile",
                                     "default, strict, legacy, or your own JSON file.", &values.profile,
                                     false);
}

Settings settings_from_preferences(std::string& problems) {
  Settings settings;
  settings.clock = static_cast<ClockMode>(values.clock);
  settings.time_source = static_cast<TimeSource>(values.time_source);
  settings.teletext_region = static_cast<TeletextRegion>(values.teletext_region);
  settings.charset = static_cast<Charset>(values.charset);
  if (values.model != kAsInSdp) settings.model = static_cast<Model>(values.model);
  const auto apply = [&](const char* name, const char* value, auto use) {
    if (value == nullptr || trim(value).empty()) return;
    try {
      use(std::string(trim(value)));
    } catch (const InputError& error) {
      problems += fmt::format("{}The preference ancscope.{} is not used: {}", problems.empty() ? "" : "\n",
                              name, printable(error.what()));
    }
  };
  apply("sdp", values.sdp, [&](const std::string& path) { settings.sdp = load_sdp(path); });
  apply("clock_offset", values.clock_offset,
        [&](const std::string& text) { settings.clock_offset = parse_clock_offset(text); });
  apply("video_format", values.video_format,
        [&](const std::string& name) { settings.video_format = &parse_video_format(name); });
  apply("video", values.video,
        [&](const std::string& list) { settings.videos = parse_list(list, parse_video_choice); });
  apply("frame_delay", values.frame_delay,
        [&](const std::string& text) { settings.frame_delay = parse_frame_delay(text); });
  apply("annex_a", values.annex_a,
        [&](const std::string& list) { settings.segmented_types = parse_list(list, parse_item_type); });
  apply("time_zone", values.time_zone,
        [&](const std::string& text) { settings.time_zone = load_time_zone(text); });
  apply("profile", values.profile, [&](const std::string& name) { settings.use(load_profile(name)); });
  return settings;
}

}  // namespace ancscope::plugin
