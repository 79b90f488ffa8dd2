// Runs scripts on the network that rig.bash makes.
#pragma once

#include "analyzer/tests/reports.hpp"
#include "core/text.hpp"

namespace ancscope::testdata {

constexpr const char* kRedStream = "anc,red,192.0.2.10:50040,239.1.40.1:50040";
constexpr const char* kBlueStream = "anc,blue,198.51.100.10:50040,239.2.40.1:50040";

inline AncSender live(const FlowKey& flow = AncSender{}.flow) { return {.format = "1080p25", .flow = flow}; }

// The grandmaster's identity comes of a random MAC address.
inline std::string without_grandmaster(std::string sdp) {
  const std::string named = "00-00-5E-FF-FE-00-53-01:127";
  while (contains(sdp, named)) sdp = replaced(sdp, named, "traceable");
  return sdp;
}

class LiveRig {
 public:
  explicit LiveRig(const std::string& sdp = live().sdp()) {
    folder_.write("sender.sdp", without_grandmaster(sdp));
  }

  static bool is_allowed() {
    const bool allowed =
        run_shell(
            "unshare -rnmpf --mount-proc bash -c 'PATH=$PATH:/usr/sbin:/sbin; mount -t tmpfs none /run "
            "&& ip netns add far && ip link add red type veth'")
            .code == 0;
    skipped |= !allowed;
    if (!allowed) WARN("skipped: namespaces are not allowed here");
    return allowed;
  }

  // Runs a script, in which `ancscope` is the analyzer. A run in which the sender could not keep time is no
  // test of the recorder, and is made again.
  Outcome run(const std::string& script) const {
    for (int tries = 1;; ++tries) {
      Outcome outcome = run_shell(
          R"(cd "$1" && rm -f ./*.log ./*.pcapng && : > sender.log && PATH=${0%/*}:$PATH LIVE_SENDER=${0%/*}/live-sender \
             exec unshare -rnmpf --mount-proc --kill-child bash -c ". \"\$0\"; $3" "$2")",
          {folder_ / "", source_file("analyzer/tests/rig.bash"), script});
      UNSCOPED_INFO(outcome.out << outcome.err);
      if (!contains(text("sender.log"), "missed") || tries == 8) return outcome;
    }
  }

  std::string operator/(const std::string& name) const { return folder_ / name; }
  std::string text(const std::string& name) const { return contents_of(folder_ / name); }
  // The distinct values of some fields, as tshark reads them.
  std::set<std::string> fields(const std::string& capture, const std::string& filter,
                               const Command& names) const {
    Command command = {"tshark", "-n", "-r", folder_ / capture, "-Y", filter, "-Tfields", "-Eseparator=/s"};
    for (const std::string& name : names) command.push_back("-e" + name);
    const Outcome listed = testdata::run(command);
    REQUIRE(listed.code == 0);
    std::set<std::string> rows;
    for (const std::string_view row : split(listed.out, '\n')) {
      if (!row.empty()) rows.emplace(trim(row));
    }
    return rows;
  }

 private:
  Folder folder_;
};

using Rows = std::set<std::string>;

}  // namespace ancscope::testdata
