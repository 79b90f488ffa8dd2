// Many scenarios in one capture, since tshark takes far longer to start than to read one.
#pragma once

#include <fmt/format.h>

#include <filesystem>
#include <set>

#include "core/net/ptp.hpp"
#include "rules/tests/judging.hpp"

namespace ancscope::testdata {

struct Batch {
  // Of its scenarios.
  std::string names;
  Setup setup;
  // For a folder of SDP, in place of the setup's.
  std::vector<std::string> sdp;
};

// Moves a scenario to ports and SSRCs of its own, in its packets and its SDP alike.
inline Setup set_apart(Setup setup, std::size_t place) {
  const auto move = [&](std::size_t port) { return static_cast<std::uint16_t>(port - 30000 + 4 * place); };
  const auto rewrite = [&](std::string text) {
    for (std::size_t at = 0; (at = text.find(" 5004", at)) != std::string::npos; ++at)
      text.replace(at + 1, 5, std::to_string(move(std::stoul(text.substr(at + 1, 5)))));
    return text;
  };
  setup.sdp = rewrite(setup.sdp);
  setup.each([&](Packet& packet) {
    if (packet.flow.destination.port == kSapPort)
      packet.raw = from_text(rewrite(std::string(as_text(packet.raw))));
    if (packet.flow.destination.port / 10 == 5004)
      packet.flow.destination.port = move(packet.flow.destination.port);
    packet.ssrc ^= static_cast<std::uint32_t>(place) << 8;
  });
  return setup;
}

// "rule x count" for what a result finds on the packets that `owns` accepts.
inline std::multiset<std::string> found_on(const Result& result,
                                           const std::function<bool(PacketNumber)>& owns) {
  std::multiset<std::string> found;
  for (const Finding& finding : all_findings(result)) {
    const auto owned = [&](const Example& example) { return example.frame != 0 && owns(example.frame); };
    if (const auto count = std::ranges::count_if(finding.examples, owned); count > 0)
      found.insert(fmt::format("{} x {}", info(finding.rule).id, count));
  }
  return found;
}

// Adds one batch of all `members`. Any whose findings are not the same in that company gets a batch of its
// own too.
inline void add_batch(const std::vector<Batch>& members, std::vector<Batch>& batches) {
  if (members.size() == 1) return batches.push_back(members.front());
  Batch all{"", {{}, "", members.front().setup.options, members.front().setup.profile}};
  Settings settings = settings_of(all.setup);
  std::multimap<std::int64_t, std::pair<std::size_t, Packet>> by_time;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const Setup moved = set_apart(members[i].setup, i);
    for (const Packet& packet : moved.packets) by_time.insert({packet.time, {i, packet}});
    all.names += members[i].names + "; ";
    if (moved.sdp.empty()) continue;
    all.sdp.push_back(moved.sdp);
    settings.sdp.push_back({parse_sdp(std::to_string(i), as_bytes(moved.sdp)), true});
  }
  std::vector<std::size_t> owners;
  for (const auto& [time, entry] : by_time) {
    owners.push_back(entry.first);
    all.setup.packets.push_back(entry.second);
  }
  Engine engine(settings);
  feed(engine, all.setup.packets);
  const Result together = engine.finish();
  batches.push_back(all);
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (found_on(together, [&](PacketNumber frame) { return owners.at(frame - 1) == i; }) !=
        found_on(judge(members[i].setup), [](PacketNumber) { return true; }))
      batches.push_back(members[i]);
  }
}

// Each scenario shows its own findings in at least one of these.
inline std::vector<Batch> in_batches(const Scenarios& scenarios) {
  std::vector<Batch> batches;
  std::map<std::pair<std::map<std::string, std::string>, std::string>, std::vector<Batch>> alike;
  for (const Scenario& scenario : scenarios) {
    Batch one{scenario.rule + ": " + scenario.name, scenario.setup()};
    // PTP, and a capture that goes on for seconds, bear on every stream.
    const Capture& packets = one.setup.packets;
    const bool alone = std::ranges::any_of(packets, [](const Packet& packet) {
      return is_ptp_port(packet.flow.destination.port) ||
             std::abs(packet.time / kNanosPerSecond - kStart) > 1;
    });
    (alone ? batches : alike[{one.setup.options, one.setup.profile}]).push_back(std::move(one));
  }
  for (const auto& [shared, members] : alike) add_batch(members, batches);
  return batches;
}

// As write_setup().
inline std::map<std::string, std::string> write_batch(const Batch& batch, const Folder& folder) {
  auto options = write_setup(batch.setup, folder);
  std::filesystem::remove_all(folder / "sdp");
  for (std::size_t i = 0; i < batch.sdp.size(); ++i) folder.write(fmt::format("sdp/{}.sdp", i), batch.sdp[i]);
  if (!batch.sdp.empty()) options["sdp"] = folder / "sdp";
  return options;
}

}  // namespace ancscope::testdata
