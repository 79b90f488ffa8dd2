#include "rules/inputs.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <memory>

#include "core/text.hpp"
#include "core/zone_file.hpp"
#include "platform/files.hpp"
#include "platform/paths.hpp"

namespace ancscope {
namespace {

namespace fs = std::filesystem;

// What a download of the SDP of an IS-05 sender is called.
constexpr std::string_view kNmosName = "transportfile";
constexpr std::size_t kMostSdpFiles = 20000;
constexpr std::size_t kLargestProfile = std::size_t{1} << 20;

SdpDocument read_sdp(const std::string& path) {
  return parse_sdp(display_name(path), as_bytes(read_file(path, kLargestSdp)));
}

std::vector<SdpInput> load_folder(const std::string& folder) {
  std::vector<SdpInput> inputs;
  for (const std::string& path : sdp_files_in(folder)) {
    if (auto input = load_sdp_of_folder(path)) inputs.push_back(std::move(*input));
  }
  if (inputs.empty()) throw InputError(folder, "the folder has no SDP files");
  const auto is_unread = [](const SdpInput& input) { return !input.document.error.empty(); };
  if (std::ranges::all_of(inputs, is_unread))
    throw InputError(inputs.front().document.name, inputs.front().document.error);
  return inputs;
}

}  // namespace

std::string read_file(const std::string& path, std::size_t limit) {
  const auto close = [](std::FILE* file) {
    if (file != stdin) std::fclose(file);
  };
  const std::unique_ptr<std::FILE, decltype(close)> file(path == "-" ? stdin : open_file(path, Access::read));
  if (!file) throw InputError(path, std::strerror(errno));
  std::string text;
  std::array<char, 4096> chunk{};
  while (const std::size_t size =
             std::fread(chunk.data(), 1, std::min(chunk.size(), limit + 1 - text.size()), file.get())) {
    text.append(chunk.data(), size);
  }
  if (std::ferror(file.get()) != 0) throw InputError(path, std::strerror(errno));
  return text;
}

bool is_named_as_sdp(const std::string& path) {
  const std::string extension = upper(path_text(as_path(path).extension()));
  return extension == ".SDP" || extension == ".JSON" || extension == ".TXT" ||
         as_path(path).filename() == kNmosName;
}

std::vector<std::string> sdp_files_in(const std::string& folder) {
  std::vector<fs::path> paths;
  std::error_code error;
  for (fs::recursive_directory_iterator at(as_path(folder), error), end; !error && at != end;
       at.increment(error)) {
    // macOS leaves ._name.sdp files, which are not SDP.
    const bool hidden = path_text(at->path().filename()).starts_with('.');
    if (hidden) at.disable_recursion_pending();
    std::error_code ignored;
    // A link that leads nowhere is tried, so that its cause is given.
    if (!hidden && (at->is_regular_file(ignored) || !at->exists(ignored)) &&
        is_named_as_sdp(path_text(at->path()))) {
      paths.push_back(at->path());
    }
    if (paths.size() > kMostSdpFiles)
      throw InputError(folder, fmt::format("it has over {} SDP files, which is the limit", kMostSdpFiles));
  }
  if (error) throw InputError(folder, error.message());
  std::ranges::sort(paths);
  std::vector<std::string> names;
  names.reserve(paths.size());
  for (const fs::path& path : paths) names.push_back(path_text(path));
  return names;
}

std::optional<SdpInput> load_sdp_of_folder(const std::string& path) {
  SdpDocument document = read_sdp(path);
  if (!document.error.empty() &&
      (upper(path_text(as_path(path).extension())) == ".SDP" || document.meant_as_sdp))
    throw InputError(path, document.error);
  const auto lacks_media = [](const SdpSession& session) { return session.media.empty(); };
  if (document.error.empty() && std::ranges::all_of(document.sessions, lacks_media))
    document.error = "it has no m= line";
  if (document.unrelated) return {};
  return SdpInput{std::move(document), true};
}

std::vector<SdpInput> load_sdp(const std::string& path) {
  std::error_code ignored;
  if (fs::is_directory(as_path(path), ignored)) return load_folder(path);
  SdpDocument document = read_sdp(path);
  if (!document.error.empty()) throw InputError(document.name, document.error);
  return {{std::move(document), false}};
}

Profile load_profile(const std::string& name_or_path) {
  if (auto profile = built_in_profile(name_or_path)) return std::move(*profile);
  std::error_code ignored;
  if (name_or_path != "-" && !fs::exists(as_path(name_or_path), ignored)) {
    const std::vector<std::string> names = built_in_profile_names();
    throw InputError(name_or_path, fmt::format("there is no such profile or file.{} Built in are {}.",
                                               suggestion(name_or_path, names), join(names, ", ")));
  }
  const std::string text = read_file(name_or_path, kLargestProfile);
  if (text.size() > kLargestProfile)
    throw InputError(name_or_path, "it is over the limit of 1 MiB for a profile");
  return parse_profile(name_or_path, text);
}

const VideoFormat& parse_video_format(const std::string& name) {
  if (const VideoFormat* format = find_video_format(name)) return *format;
  std::vector<std::string> names;
  for (const VideoFormat& format : video_formats()) names.push_back(to_text(format));
  throw InputError(fmt::format(
      "unknown video format '{}'.{} Names are like 1080i59.94, 1080psf25, 720p50, 2160p50 and 625i50.", name,
      suggestion(name, names)));
}

VideoChoice parse_video_choice(const std::string& text) {
  const auto [first, second] = cut(text, '=');
  const bool pair = first.size() < text.size();
  const VideoChoice choice{pair ? parse_endpoint(trim(first)) : std::nullopt,
                           parse_endpoint(trim(pair ? second : first)).value_or(Endpoint{})};
  if (choice.video == Endpoint{} || (pair && !choice.stream))
    throw InputError(
        fmt::format("the video '{}' is not a destination such as 239.1.20.1:5000, or a pair such as "
                    "239.1.40.1=239.1.20.1",
                    text));
  return choice;
}

Duration parse_clock_offset(const std::string& text) {
  if (const auto offset = parse_seconds(text)) return *offset;
  throw InputError(fmt::format(
      "the clock offset '{}' is not seconds with at most nine decimals, such as 37 or -0.000125", text));
}

TimeZone load_time_zone(const std::string& text) {
  // The largest zone has under 4 kB.
  constexpr std::size_t kLargestZoneFile = std::size_t{64} << 10;
  if (const auto offset = parse_utc_offset(text)) return TimeZone(*offset);
  const char* chosen = std::getenv("TZDIR");
  const std::string folder = chosen != nullptr && *chosen != 0 ? chosen : "/usr/share/zoneinfo";
  const bool is_name =
      !text.empty() && text.find('.') == std::string::npos && upper(text)[0] >= 'A' && upper(text)[0] <= 'Z';
  std::error_code ignored;
  if (is_name && !std::filesystem::is_directory(as_path(folder), ignored)) {
    throw InputError(
        fmt::format("the time zone '{}' is not known, since this system has no time zone database (tzdata). "
                    "Give an offset "
                    "such as +02:00, or name the database's folder in TZDIR",
                    text));
  }
  const std::string path = folder + "/" + text;
  if (is_name && std::filesystem::is_regular_file(as_path(path), ignored)) {
    std::vector<ZonePeriod> periods = parse_zone_file(as_bytes(read_file(path, kLargestZoneFile)));
    if (!periods.empty()) return {text, std::move(periods)};
  }
  throw InputError(fmt::format(
      "the time zone is '{}', but must be UTC, an offset such as +02:00, or a name such as Europe/Berlin",
      text));
}

int parse_frame_delay(const std::string& text) {
  constexpr int kLongest = 100000;
  if (const auto frames = parse_decimal(text, kLongest)) return static_cast<int>(*frames);
  throw InputError(fmt::format("the frame delay '{}' is not a whole number from 0 to {}", text, kLongest));
}

std::uint32_t parse_item_type(const std::string& text) {
  const auto type = parse_content_type(trim(text));
  if (!type || type->kind != StreamKind::fmx) {
    throw InputError(fmt::format("'{}' is not a Data Item Type, which is hexadecimal up to 3FFFFF", text));
  }
  return type->code;
}

}  // namespace ancscope
