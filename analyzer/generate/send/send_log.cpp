#include "analyzer/generate/send/send_log.hpp"

#include <cstring>

#include "analyzer/commands.hpp"
#include "analyzer/record/card.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kSendReportWidth = 110;

std::string lateness_text(const PlayTally& tally) {
  const Lateness& late = tally.lateness;
  if (late.count() == 0) return {};
  return fmt::format(
      "  Lateness           median {}, 99th percentile {}, worst {}\n"
      "  Left their window  {}\n"
      "  Priority           {}\n"
      "These times are by this host's own clock, when the kernel had taken each packet. They are not "
      "times on the wire.\n",
      rough_text(late.percentile(50)), rough_text(late.percentile(99)), rough_text(late.worst()),
      tally.left_window,
      tally.real_time_priority ? "real-time" : "ordinary, since real-time priority was not granted");
}

}  // namespace

SendLog::SendLog(const LegInterfaces& interfaces) {
  for (const SendingInterface& interface : interfaces) {
    if (links_.empty() || links_.back().interface.index != interface.index) links_.push_back({interface});
  }
}

void SendLog::notice(const Mishap& mishap) {
  const std::string size = rough_text(std::chrono::abs(mishap.size));
  switch (mishap.kind) {
    case Mishap::Kind::clock_step:
      warn(fmt::format(
          "this host's clock was stepped {} by {}. The stream goes on, with timestamps from the new time.",
          mishap.size > 0ns ? "forward" : "back", size));
      break;
    case Mishap::Kind::held_up:
      warn(fmt::format(
          "sending was held up for {}. The stream goes on from where it was, with new timestamps.", size));
      break;
    case Mishap::Kind::left_window:
      if (!std::exchange(told_of_window_, true))
        warn(
            fmt::format("a packet to {} was sent {} late, and so left its window. Any more are only counted.",
                        mishap.outlet->name(), size));
      break;
    case Mishap::Kind::not_sent:
      if (told_errors_.emplace(mishap.outlet, mishap.error).second)
        warn(fmt::format("a packet to {} could not be sent: {}. Any more are only counted.",
                         mishap.outlet->name(), std::strerror(mishap.error)));
      break;
  }
}

void SendLog::look_at_links() {
  for (Link& link : links_) {
    const std::string& name = link.interface.name;
    const bool exists = link.interface.exists(), up = exists && has_link(name);
    if (!exists) {
      warn(name + ": the interface is gone, so sending ends.");
    } else if (up != link.up) {
      warn(name +
           (up ? ": its link is back." : ": its link is down, so its packets are lost until it is back."));
    }
    lost_an_interface_ |= !exists;
    link.up = up;
    link.was_down |= !up;
  }
}

std::vector<std::string> SendLog::shortcomings(const PlayTally& tally) const {
  std::vector<std::string> all;
  if (tally.left_window > 0) all.push_back(counted(tally.left_window, "packet") + " left too late");
  if (tally.not_sent > 0) all.push_back(counted(tally.not_sent, "packet") + " could not be sent");
  if (tally.hold_ups > 0) all.push_back("sending was held up " + counted(tally.hold_ups, "time"));
  if (tally.clock_steps > 0) all.push_back("the clock was stepped " + counted(tally.clock_steps, "time"));
  for (const Link& link : links_) {
    if (link.was_down) all.push_back(printable(link.interface.name) + " was down");
  }
  return all;
}

std::string SendLog::report(const PlayTally& tally, Duration elapsed) const {
  const std::vector<std::string> wrong = shortcomings(tally);
  const std::string conclusion =
      wrong.empty()
          ? "The schedule was kept."
          : fmt::format(
                "The schedule was not kept: {}. A receiver may have seen faults that you did not ask for.",
                list_text(wrong, wrong.size()));
  return fmt::format("Sent {} in {:.1f} s.\n{}{}\n", counted(tally.lateness.count(), "packet"),
                     nanoseconds_in(elapsed) / 1e9, lateness_text(tally),
                     join(wrap(conclusion, kSendReportWidth), "\n"));
}

}  // namespace ancscope
