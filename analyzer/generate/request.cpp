#include "analyzer/generate/request.hpp"

#include "core/encoding.hpp"
#include "synth/captions/srt_reader.hpp"

namespace ancscope {
namespace {

// A year. Times must also stay within what pcap can hold.
constexpr Duration kLongestGenerated = 365 * 24h;
// SCTE 104 counts the length of a break in tenths of a second, in 16 bits.
constexpr Duration kLongestBreak = 6553500ms;
// It is sent in every frame.
constexpr std::size_t kLargestSadm = std::size_t{1} << 20;
// The subtitles of a film take about a hundredth of this.
constexpr std::size_t kLargestSrt = std::size_t{16} << 20;

bool is_none(const std::string& text) { return equal_ignoring_case(text, "none"); }

std::int64_t parse_time_span(std::string_view option, std::string_view text, Duration least, Duration most) {
  const std::optional<Duration> time = parse_seconds(text);
  if (!time || *time < least || *time > most)
    throw InputError(fmt::format("{} is '{}', but must be a number of seconds from {:g} to {:.8g}", option,
                                 text, nanoseconds_in(least) / 1e9, nanoseconds_in(most) / 1e9));
  return time->count();
}

const synth::RasterSpec& parse_raster(const std::string& name) {
  const std::vector<synth::RasterSpec>& all = synth::raster_specs();
  const auto named = [&](const std::string& wanted) {
    return std::ranges::find_if(
        all, [&](const synth::RasterSpec& raster) { return equal_ignoring_case(raster.name, wanted); });
  };
  if (const auto found = named(name); found != all.end()) return *found;
  // `check` knows the other names of a format, but takes UHD for the 1080-line images that carry it.
  const std::string usual = to_text(parse_video_format(name));
  const std::string uhd = name.substr(0, 4) + usual.substr(std::min<std::size_t>(usual.size(), 4));
  const auto found = named(uhd) != all.end() ? named(uhd) : named(usual);
  if (found == all.end())
    throw InputError(fmt::format("--video-format is '{}', which generate cannot make", name));
  return *found;
}

synth::TimeCode parse_timecode(std::string text, const synth::RasterSpec& raster) {
  const std::string given = text;
  std::ranges::replace_if(
      text, [](char c) { return c == ';' || c == '.'; }, ':');
  const std::vector<std::string_view> parts = split(text, ':');
  const std::array largest{23, 59, 59, synth::timecode_base(raster) - 1};
  std::array<int, 4> numbers{};
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const auto number =
        parts.size() == numbers.size() ? parse_decimal(parts[i], largest.at(i)) : std::nullopt;
    if (!number)
      throw InputError(fmt::format("--timecode is '{}', but must be like 10:00:00:00, with frames up to {}",
                                   given, largest.back()));
    numbers.at(i) = static_cast<int>(*number);
  }
  if (synth::drops_frames(raster) && numbers[1] % 10 != 0 && numbers[2] == 0 && numbers[3] < 2)
    throw InputError(fmt::format(
        "--timecode is '{}', which drop-frame counting leaves out; that minute begins with frame 02", given));
  return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

int parse_afd(const std::string& text) {
  constexpr std::array kCodes{0, 2, 3, 4, 8, 9, 10, 11, 13, 14, 15};
  const auto code = parse_decimal(text, kCodes.back());
  if (!code || std::ranges::count(kCodes, *code) == 0)
    throw InputError(
        fmt::format("--afd is '{}', but must be none or one of {}", text, fmt::join(kCodes, ", ")));
  return static_cast<int>(*code);
}

synth::AdBreak parse_break(const std::string& text, const synth::Recipe& recipe) {
  const auto [at, length] = cut(text, ':');
  synth::AdBreak made{parse_time_span("--trigger", at, 0s, kLongestGenerated)};
  if (text.find(':') != std::string::npos)
    made.length = parse_time_span("The length in --trigger", length, 100ms, kLongestBreak);
  if (recipe.raster->frames_in(made.at) >= recipe.frames())
    throw InputError(
        fmt::format("--trigger is '{}', but the stream ends before that; give a longer --duration", text));
  return made;
}

synth::Buffer read_sadm(const std::string& path) {
  const std::string bytes = read_file(path, kLargestSadm);
  if (bytes.size() > kLargestSadm)
    throw InputError(path, "it has over 1 MiB, which is too much to send in every frame");
  // The declaration of a file in another encoding would no longer be true, so only UTF-8 is taken.
  const std::string text = decode_text(as_bytes(bytes)).utf8;
  if (!trim(text).starts_with('<') || !bytes.ends_with(text))
    throw InputError(path, "it is not XML in UTF-8, as S-ADM must be");
  return synth::from_text(text);
}

void choose_captions(const Arguments& arguments, GenerateRequest& request) {
  const std::string& path = arguments.generate.captions;
  synth::Recipe& recipe = request.recipe;
  recipe.captions = !is_none(path);
  if (!recipe.captions || !arguments.given.contains("--captions")) return;
  if (path.empty()) throw InputError("--captions is empty, but must be an SRT file or none");
  const std::string bytes = read_file(path, kLargestSrt);
  if (bytes.size() > kLargestSrt)
    throw InputError(display_name(path), "it has over 16 MiB, which is too much for an SRT file");
  recipe.subtitles = synth::read_srt(display_name(path), as_bytes(bytes));
  // A kit has over a hundred captures, which would each be as long as the film.
  if (arguments.given.contains("--duration") || !arguments.generate.kit.empty()) return;
  recipe.duration = std::max(synth::duration_of_subtitles(recipe),
                             request.variation != nullptr ? request.variation->shortest : 0);
}

void choose_streams(const Arguments::Generate& options, synth::Recipe& recipe) {
  const std::string kind =
      options.kind.empty() ? (options.sadm.empty() ? "st2110-40" : "both") : options.kind;
  const bool both = equal_ignoring_case(kind, "both");
  recipe.anc = both || equal_ignoring_case(kind, kind_key(StreamKind::anc));
  recipe.fmx = both || equal_ignoring_case(kind, kind_key(StreamKind::fmx));
  if (!recipe.anc && !recipe.fmx)
    throw InputError(fmt::format("--kind is '{}', but must be one of st2110-40, st2110-41, both", kind));
  if (!recipe.fmx && !options.sadm.empty())
    throw InputError("--sadm needs an ST 2110-41 stream, which --kind leaves out");
  if (!recipe.anc && (!options.captions.empty() || !options.timecode.empty() || !options.afd.empty() ||
                      options.vpid || !options.triggers.empty()))
    throw InputError(
        "captions, time code, AFD, VPID and triggers need an ST 2110-40 stream, which --kind leaves out");
  recipe.dup = options.dup;
}

// In the order of the SDP: the legs of ST 2110-40, and then those of ST 2110-41.
void choose_destinations(const std::vector<std::string>& given, synth::Recipe& recipe) {
  std::vector<FlowKey*> flows;
  for (synth::Legs* legs :
       {recipe.anc ? &recipe.anc_legs : nullptr, recipe.fmx ? &recipe.fmx_legs : nullptr}) {
    for (std::size_t leg = 0; legs != nullptr && leg < recipe.legs(); ++leg) flows.push_back(&legs->at(leg));
  }
  if (given.size() > flows.size())
    throw InputError(
        fmt::format("--destination is given {}, but there is room for only {}: one for each stream and leg",
                    counted(given.size(), "time"), flows.size()));
  for (std::size_t i = 0; i < given.size(); ++i) {
    const auto endpoint = parse_endpoint(given[i]);
    if (!endpoint || endpoint->address.is_unspecified() || endpoint->address.in_control_block() ||
        !(endpoint->address.is_multicast() || endpoint->address.can_send()))
      throw InputError(fmt::format(
          "--destination is '{}', but must be an address that a stream may go to, such as 239.1.40.1:5004",
          given[i]));
    FlowKey& flow = *flows[i];
    flow.destination = {endpoint->address, endpoint->port != 0 ? endpoint->port : flow.destination.port};
    if (!endpoint->address.is_v4())
      flow.source.address = *parse_address(i % recipe.legs() == 0 ? "2001:db8:1::10" : "2001:db8:2::10");
  }
  for (const FlowKey* flow : flows) {
    if (std::ranges::count(flows, flow->destination, &FlowKey::destination) > 1)
      throw InputError(fmt::format("two streams or legs would go to {}; give each its own --destination",
                                   to_text(flow->destination)));
  }
}

const synth::Variation* choose_variation(const Arguments& arguments) {
  const Arguments::Generate& options = arguments.generate;
  if (arguments.given.contains("--fault")) {
    if (const synth::Variation* fault = find_fault(options.fault)) return fault;
    const std::vector<Rule> rules = find_rules(options.fault);
    if (rules.empty()) throw InputError("--fault", unknown_rule(options.fault));
    throw InputError(
        rules.size() > 1
            ? "--fault takes one rule; 'ancscope generate --list' shows them"
            : fmt::format("--fault is '{}', but no sender, SDP or network can be made to break that rule; "
                          "'ancscope generate --list' shows those that can",
                          options.fault));
  }
  if (!arguments.given.contains("--awkward")) return nullptr;
  std::vector<std::string> names;
  for (const synth::Variation& each : synth::awkward_streams()) {
    if (equal_ignoring_case(each.id, options.awkward)) return &each;
    names.emplace_back(each.id);
  }
  throw InputError(
      fmt::format("--awkward is '{}', but must be one of {}", options.awkward, join(names, ", ")));
}

}  // namespace

const synth::Variation* find_fault(std::string_view rule_id) {
  const std::vector<synth::Variation>& all = synth::faults();
  const auto found = std::ranges::find(all, rule_id, &synth::Variation::id);
  return found != all.end() ? &*found : nullptr;
}

std::vector<std::string> files_read_by(const Arguments& arguments) {
  return {is_none(arguments.generate.captions) ? "" : arguments.generate.captions, arguments.generate.sadm};
}

GenerateRequest read_request(const Arguments& arguments) {
  const Arguments::Generate& options = arguments.generate;
  GenerateRequest request{.variation = choose_variation(arguments), .throughout = options.throughout};
  synth::Recipe& recipe = request.recipe;
  if (!arguments.video_format.empty()) recipe.raster = &parse_raster(arguments.video_format);
  if (!arguments.model.empty())
    recipe.model = choose("--model", arguments.model, {Model::ctm, Model::lltm}) == Model::lltm ? 'l' : 'c';
  if (options.send) recipe.duration = synth::Recipe::kEndless;
  if (arguments.given.contains("--duration"))
    recipe.duration = parse_time_span("--duration", arguments.duration, 100ms, kLongestGenerated);
  choose_streams(options, recipe);
  if (options.no_ptp) recipe.ptp.reset();
  choose_captions(arguments, request);
  if (!options.timecode.empty())
    recipe.timecode = is_none(options.timecode)
                          ? std::nullopt
                          : std::optional(parse_timecode(options.timecode, *recipe.raster));
  if (!options.afd.empty())
    recipe.afd_code = is_none(options.afd) ? std::nullopt : std::optional(parse_afd(options.afd));
  if (!options.at.empty())
    recipe.fault_at =
        parse_time_span("--at", options.at, 100ms, std::min(Duration{recipe.duration}, kLongestGenerated));
  recipe.vpid = options.vpid;
  for (const std::string& text : options.triggers) recipe.breaks.push_back(parse_break(text, recipe));
  std::ranges::stable_sort(recipe.breaks, {}, &synth::AdBreak::at);
  if (!options.sadm.empty()) recipe.sadm_xml = read_sadm(options.sadm);
  choose_destinations(options.destinations, recipe);
  return request;
}

}  // namespace ancscope
