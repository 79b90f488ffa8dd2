#include "rules/catalogue/profile.hpp"

#include <nlohmann/json.hpp>
#include <set>

#include "core/encoding.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "platform/paths.hpp"

namespace ancscope {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kDeepest = 8;

constexpr std::pair<std::string_view, std::string_view> kBuiltIn[] = {
#include "built_in_profiles.inc"
};

constexpr std::pair<std::string_view, std::string_view> kContentNames[] = {
    {"captions", "61/01"}, {"cea608", "61/02"}, {"timecode", "60/60"}, {"afd", "41/05"}, {"scte104", "41/07"},
    {"op47", "43/02"},     {"st2031", "41/08"}, {"vpid", "41/01"},     {"hdr", "41/0C"}, {"sadm", "0x100"}};

template <class Table>
std::vector<std::string> names_in(const Table& table) {
  std::vector<std::string> names;
  for (const auto& [name, value] : table) names.emplace_back(name);
  return names;
}

template <class Table>
std::optional<std::string_view> look_up(const Table& table, std::string_view name) {
  for (const auto& [key, value] : table) {
    if (equal_ignoring_case(key, name)) return value;
  }
  return {};
}

// A profile decides verdicts, so nothing in it is passed over in silence.
class ProfileReader {
 public:
  explicit ProfileReader(std::string file) : file_(std::move(file)) {}

  Profile read(std::string_view text) {
    const Json json = parse(text);
    expect_object(json, "the profile",
                  {"schema", "name", "description", "extends", "rules", "waivers", "expect", "annex_a"});
    if (json.contains("schema") && json["schema"] != 1)
      fail("\"schema\" is not 1; this version of ancscope reads no other");
    if (json.contains("extends")) profile_ = read_base(string_at(json, "extends"));
    profile_.name = json.contains("name") ? string_at(json, "name") : path_text(as_path(file_).stem());
    profile_.source = json.dump();
    profile_.indented_source = json.dump(2);
    if (json.contains("description")) string_at(json, "description");
    if (json.contains("rules")) read_rules(json["rules"]);
    for (const Json& waiver : list_at(json, "waivers")) read_waiver(waiver);
    for (const Json& expectation : list_at(json, "expect")) read_expectation(expectation);
    for (const Json& name : list_at(json, "annex_a")) {
      const auto type = name.is_string() ? parse_content_type(name.get<std::string>()) : std::nullopt;
      if (!type || type->kind != StreamKind::fmx)
        fail(fmt::format("{} in \"annex_a\" is not a Data Item Type such as \"0x2000A1\"", name.dump()));
      profile_.segmented_types.push_back(type->code);
    }
    return profile_;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(file_, cause); }

  Json parse(std::string_view text) const {
    std::vector<std::set<std::string>> keys;
    const auto watch = [&](int depth, Json::parse_event_t event, Json& value) {
      if (depth > kDeepest) fail("it is nested too deeply to be a profile");
      if (event == Json::parse_event_t::object_start) keys.emplace_back();
      if (event == Json::parse_event_t::object_end) keys.pop_back();
      if (event == Json::parse_event_t::key && !keys.back().insert(value).second)
        fail(fmt::format("the key {} is given twice", value.dump()));
      return true;
    };
    const std::string utf8 = decode_text(as_bytes(text)).utf8;
    if (trim(utf8).empty()) fail("it is empty");
    try {
      return Json::parse(utf8, watch, true, true);
    } catch (const Json::exception& error) {
      const std::string_view cause = trim(cut(error.what(), ']').second);
      fail(fmt::format("it is not JSON{}: {}",
                       cause.find("UTF-8") != std::string_view::npos ? " in UTF-8" : "", cause));
    }
  }

  Profile read_base(const std::string& name) const {
    if (auto base = built_in_profile(name)) return std::move(*base);
    fail(fmt::format("\"extends\" is '{}', which is not one of {}", name, join(names_in(kBuiltIn), ", ")));
  }

  void expect_object(const Json& json, std::string_view what, const std::vector<std::string>& known) const {
    if (!json.is_object()) fail(fmt::format("{} must be a JSON object", what));
    for (const auto& [key, value] : json.items()) {
      if (std::ranges::count(known, key) == 0)
        fail(fmt::format("unknown key '{}' in {}.{} The keys are {}.", key, what, suggestion(key, known),
                         join(known, ", ")));
    }
  }

  std::string string_at(const Json& json, const char* key) const {
    if (!json.contains(key) || !json[key].is_string() || trim(json[key].get<std::string>()).empty())
      fail(fmt::format("\"{}\" must be given, as text", key));
    return std::string(trim(json[key].get<std::string>()));
  }

  Json list_at(const Json& json, const char* key) const {
    if (json.contains(key) && !json[key].is_array())
      fail(fmt::format("\"{}\" must be a list, in square brackets", key));
    return json.value(key, Json::array());
  }

  std::vector<Rule> rules_named(const std::string& pattern) const {
    std::vector<Rule> rules = find_rules(pattern == "warnings" ? "*" : pattern);
    if (pattern == "warnings")
      std::erase_if(rules, [](Rule rule) { return info(rule).severity != Severity::warning; });
    if (rules.empty()) fail(unknown_rule(pattern));
    std::erase_if(rules, [&](Rule rule) { return is_opt_in(rule) && info(rule).id != pattern; });
    return rules;
  }

  Endpoint stream_at(const Json& json) const {
    const std::string text = string_at(json, "stream");
    const auto stream = parse_endpoint(text);
    if (!stream)
      fail(fmt::format("the stream '{}' is not a destination such as 239.1.40.1 or 239.1.40.1:50040", text));
    return *stream;
  }

  // The narrower name wins, wherever it stands in the file.
  void read_rules(const Json& json) {
    if (!json.is_object()) fail("\"rules\" must be a JSON object, from rule to severity");
    std::multimap<std::size_t, std::string, std::greater<>> by_breadth;
    for (const auto& [pattern, value] : json.items())
      by_breadth.emplace(2 * rules_named(pattern).size() + (pattern.ends_with('*') ? 1 : 0), pattern);
    for (const auto& [breadth, pattern] : by_breadth) {
      const std::vector<std::string> levels = {"info", "warning", "error", "off"};
      const std::string level = string_at(json, pattern.c_str());
      const auto index = std::ranges::find(levels, level) - levels.begin();
      if (index == std::ssize(levels))
        fail(fmt::format("the severity of {} is '{}'.{} It can be {}.", pattern, level,
                         suggestion(level, levels), join(levels, ", ")));
      for (const Rule rule : rules_named(pattern))
        profile_.severities[rule] =
            level == "off" ? std::nullopt : std::optional(static_cast<Severity>(index));
    }
  }

  void read_waiver(const Json& json) {
    expect_object(json, "a waiver", {"rule", "stream", "reason"});
    profile_.waivers.push_back({rules_named(string_at(json, "rule")),
                                json.contains("stream") ? std::optional(stream_at(json)) : std::nullopt,
                                string_at(json, "reason")});
  }

  void read_expectation(const Json& json) {
    expect_object(json, "an expectation", {"stream", "carries", "every_frame", "max_silence_s"});
    Expectation& expectation = profile_.expectations.emplace_back(Expectation{stream_at(json)});
    for (const Json& entry : list_at(json, "carries")) {
      const std::string name = entry.is_string() ? entry.get<std::string>() : entry.dump();
      if (const auto channel = parse_channel(name)) {
        expectation.channels.push_back(*channel);
        continue;
      }
      // A bare word such as "afd" could pass for hexadecimal, so a Data Item Type needs its 0x.
      const auto type = name.find_first_of("/xX") != std::string::npos ? parse_content_type(name)
                                                                       : content_type_named(name);
      if (!type) {
        fail(fmt::format(
            "unknown content '{}'.{} Give a DID/SDID such as 61/01, a type such as 0x100, a channel (cc1 to "
            "cc4, t1 to t4, service1 to service63, page100 to page899), or one of {}.",
            name, suggestion(name, names_in(kContentNames)), join(names_in(kContentNames), ", ")));
      }
      expectation.carries.push_back(*type);
    }
    if (json.contains("every_frame") && !json["every_frame"].is_boolean())
      fail("\"every_frame\" must be true or false");
    expectation.every_frame = json.value("every_frame", false);
    if (expectation.every_frame && expectation.carries.empty() && !expectation.channels.empty())
      fail(
          "\"every_frame\" is about packets, so \"carries\" needs a type such as captions; for text, use "
          "\"max_silence_s\"");
    if (json.contains("max_silence_s")) read_silence(json["max_silence_s"], expectation);
  }

  void read_silence(const Json& json, Expectation& expectation) const {
    const double seconds = json.is_number() ? json.get<double>() : 0;
    if (seconds <= 0 || seconds > 1e9)
      fail("\"max_silence_s\" must be a number of seconds above 0, without quotation marks");
    if (expectation.channels.empty() && std::ranges::none_of(expectation.carries, carries_text))
      fail("\"max_silence_s\" needs something with text in \"carries\", such as cc1, service1 or page888");
    expectation.max_silence = nearest_duration(seconds * 1e9);
  }

  std::string file_;
  Profile profile_;
};

}  // namespace

Profile parse_profile(const std::string& file, std::string_view text) {
  return ProfileReader(file).read(text);
}

std::optional<Profile> built_in_profile(const std::string& name) {
  const auto text = look_up(kBuiltIn, name);
  return text ? std::optional(parse_profile(name, *text)) : std::nullopt;
}

std::vector<std::string> built_in_profile_names() { return names_in(kBuiltIn); }

std::optional<ContentType> content_type_named(std::string_view name) {
  const auto code = look_up(kContentNames, name);
  return code ? parse_content_type(*code) : std::nullopt;
}

std::vector<std::string> content_type_names() { return names_in(kContentNames); }

}  // namespace ancscope
