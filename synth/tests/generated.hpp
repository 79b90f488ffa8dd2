// What the engine makes of a generated stream.
#pragma once

#include <fmt/format.h>

#include "rules/tests/judging.hpp"
#include "synth/generator.hpp"

namespace ancscope::testdata {

struct Generated {
  Capture packets;
  std::vector<std::string> sdps;
};

inline Generated generated(const Recipe& recipe, const Variation* variation = nullptr,
                           bool throughout = false) {
  Generator generator(recipe, variation, throughout);
  Generated made{{}, generator.sdps()};
  while (auto packet = generator.next()) made.packets.push_back(std::move(*packet));
  return made;
}

inline Result judge(const Generated& made) {
  Settings settings;
  for (const std::string& text : made.sdps)
    settings.sdp.push_back({parse_sdp(fmt::format("{}.sdp", settings.sdp.size()), as_bytes(text))});
  Engine engine(settings);
  feed(engine, made.packets);
  return engine.finish();
}

inline const Variation& variation_named(const std::vector<Variation>& all, std::string_view id) {
  const auto found = std::ranges::find(all, id, &Variation::id);
  REQUIRE(found != all.end());
  return *found;
}

}  // namespace ancscope::testdata
