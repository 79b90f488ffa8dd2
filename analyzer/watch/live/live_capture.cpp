#include "analyzer/watch/live/live_capture.hpp"

#include <net/if.h>

namespace ancscope {
namespace {

constexpr std::string_view kInterfaceDown = "interface-down", kWatchHeldUp = "watch-held-up";
// The time that a switch is given to act on a join, and that between two tries to open an interface.
constexpr Duration kRejoining = 1s, kReopening = 1s;
// Drops alone excuse loss, but not a silence. A pause of this length with drops may look like one.
constexpr Duration kLongHoldUp = 1s;

std::set<Endpoint> streams_left(const std::vector<Wanted>& before, const std::vector<Wanted>& after) {
  std::set<Endpoint> left;
  for (const Wanted& flow : before) left.insert(flow.destination);
  for (const Wanted& flow : after)
    std::erase_if(left, [&](const Endpoint& destination) { return selects(flow.destination, destination); });
  return left;
}

}  // namespace

LiveCapture::LiveCapture(const Arguments& arguments, std::vector<Wanted> flows, Watcher& watcher)
    : watcher_(watcher),
      wanted_stamper_(parse_stamper(arguments.timestamps)),
      flows_(std::move(flows)),
      ports_(open_ports(arguments, flows_, {})),
      selector_(std::make_unique<PacketSelector>(flows_, ports_.size())),
      merger_(ports_, *selector_),
      feed_(ports_, merger_, watcher),
      states_(ports_.size()) {
  for (std::size_t i = 0; i < ports_.size(); ++i) adopt(i);
}

void LiveCapture::run(Duration until) {
  merger_.gather(feed_.start() + until,
                 [this](std::size_t index, const InputError& error) { lose(index, error.what()); });
  const Duration now = elapsed();
  if (const Duration round = now - std::exchange(last_round_, now); round >= kLongHoldUp) {
    resumed_ = now;
    held_for_ = round;
  }
  const std::set<unsigned> lost = news_.take_lost();
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    follow_drops(i);
    follow_stamper(i);
    follow_link(i, lost);
  }
  feed_.pass_on(merger_.wait());
  end_past_blindness();
}

void LiveCapture::change_to(std::vector<Wanted> flows) {
  if (flows == flows_) return;
  watcher_.leave(streams_left(flows_, flows), elapsed());
  flows_ = std::move(flows);
  selector_ = std::make_unique<PacketSelector>(flows_, ports_.size());
  merger_.select_with(*selector_);
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    if (!ports_[i].is_open()) continue;
    try {
      ports_[i].filter_for(flows_);
      // The new ones are made before the old ones go, so the kernel leaves no group that is in both.
      states_[i].memberships = join_groups(ports_[i].name(), i, flows_);
    } catch (const InputError& error) {
      lose(i, error.what());
    }
  }
}

void LiveCapture::finish() {
  run(elapsed() + 2 * kHandover);
  merger_.conclude();
  feed_.pass_on(0ns);
}

void LiveCapture::adopt(std::size_t index) {
  const CapturePort& port = ports_[index];
  states_[index] = {if_nametoindex(port.name().c_str()), join_groups(port.name(), index, flows_),
                    port.stamper()};
}

void LiveCapture::lose(std::size_t index, const std::string& evidence) {
  ports_[index].close();
  states_[index].memberships.reset();
  states_[index].next_try = elapsed() + kReopening / 4;
  begin_blindness(index,
                  {.cause = kInterfaceDown,
                   .headline = fmt::format("Nothing can be captured on {}.", ports_[index].name()),
                   .evidence = evidence + ". What is missed there is not held against any sender.",
                   .next_step = "Check the interface, its cable and its switch port. The watching goes on "
                                "when it is back."});
}

void LiveCapture::try_to_reopen(std::size_t index) {
  if (elapsed() < states_[index].next_try || !merger_.backlog(index).empty() || !ports_[index].has_link())
    return;
  try {
    ports_[index] = CapturePort(ports_[index].name(), wanted_stamper_, flows_, {});
  } catch (const InputError& error) {
    lose(index, error.what());
    states_[index].next_try = elapsed() + kReopening;
    return;
  }
  merger_.restart(index);
  adopt(index);
  blindness_ends_[{kInterfaceDown, index}] = elapsed() + kRejoining;
}

// It is opened anew even if only its carrier went: a card may forget its setting, and a switch our groups.
void LiveCapture::follow_link(std::size_t index, const std::set<unsigned>& lost) {
  const CapturePort& port = ports_[index];
  if (!port.is_open()) return try_to_reopen(index);
  if (if_nametoindex(port.name().c_str()) != states_[index].kernel_index) {
    lose(index, "The interface was removed or renamed");
  } else if (lost.contains(states_[index].kernel_index) || !port.has_link()) {
    lose(index, "The interface went down, or lost its link");
  }
}

void LiveCapture::follow_stamper(std::size_t index) {
  const CapturePort& port = ports_[index];
  if (std::exchange(states_[index].stamper, port.stamper()) == port.stamper()) return;
  try {
    port.require_wanted_stamper();
    warn(fmt::format("{} has software timestamps from now on: {}.", port.name(), port.why_software()));
  } catch (const InputError& error) {
    lose(index, error.what());
  }
}

void LiveCapture::follow_drops(std::size_t index) {
  const std::uint64_t total = merger_.dropped(index);
  const std::uint64_t fresh = total - std::exchange(states_[index].dropped, total);
  feed_.note_dropped(fresh);
  if (fresh == 0 || held_for_ == 0ns || last_round_ - resumed_ > kLongHoldUp) return;
  begin_blindness(index,
                  {.cause = kWatchHeldUp,
                   .headline = fmt::format("The watching was held up for {}.", rough_text(held_for_)),
                   .evidence = "The kernel could not keep all the packets of that time. What was missed is "
                               "not held against any sender.",
                   .next_step = "See whether the program was suspended, its output was blocked, or the host "
                                "was overloaded."});
  blindness_ends_[{kWatchHeldUp, index}] = last_round_;
}

void LiveCapture::begin_blindness(std::size_t index, OwnTrouble trouble) {
  blindness_ends_.erase({trouble.cause, index});
  trouble.subject = ports_[index].name();
  trouble.blind_interface = static_cast<std::uint32_t>(index);
  watcher_.troubles().begin(std::move(trouble));
}

void LiveCapture::end_past_blindness() {
  std::erase_if(blindness_ends_, [&](const auto& entry) {
    if (watcher_.now() < entry.second) return false;
    watcher_.troubles().end(entry.first.first, ports_[entry.first.second].name());
    return true;
  });
}

}  // namespace ancscope
