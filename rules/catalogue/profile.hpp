// Which findings count, and what a user expects of their streams. docs/profiles.md gives the file format.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/net/address.hpp"
#include "core/payloads/channel.hpp"
#include "core/st2110/registry.hpp"
#include "core/time.hpp"
#include "rules/catalogue/catalogue.hpp"

namespace ancscope {

struct Waiver {
  std::vector<Rule> rules;
  // The destination of the stream; nothing waives the rules everywhere.
  std::optional<Endpoint> stream;
  std::string reason;
};

struct Expectation {
  Endpoint stream;
  std::vector<ContentType> carries;
  bool every_frame = false;
  // These need text, not only packets.
  std::vector<Channel> channels;
  // For each of those, and for each type that carries text.
  std::optional<Duration> max_silence;
};

struct Profile {
  std::string name = "default";
  // Nothing turns the rule off.
  std::map<Rule, std::optional<Severity>> severities;
  std::vector<Waiver> waivers;
  std::vector<Expectation> expectations;
  std::vector<std::uint32_t> segmented_types;
  // The JSON that it was read from, for reports to record: on one line, and on many.
  std::string source = "{}";
  std::string indented_source = "{}";

  // `destination` is nothing for a finding about no one stream.
  const Waiver* waiver_of(Rule rule, const std::optional<Endpoint>& destination) const {
    for (const Waiver& waiver : waivers) {
      const bool here = !waiver.stream || (destination && selects(*waiver.stream, *destination));
      if (here && std::ranges::count(waiver.rules, rule) > 0) return &waiver;
    }
    return nullptr;
  }
};

// Throws InputError, naming `file`.
Profile parse_profile(const std::string& file, std::string_view text);
std::optional<Profile> built_in_profile(const std::string& name);
std::vector<std::string> built_in_profile_names();

// The type that a name such as "captions" stands for, in profiles and on the command line.
std::optional<ContentType> content_type_named(std::string_view name);
std::vector<std::string> content_type_names();

}  // namespace ancscope
