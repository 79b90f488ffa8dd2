// ptp.*: faults of the plant's PTP, beside a stream that is right.
#include "synth/variations/faults.hpp"

namespace ancscope::synth {
namespace {

// messageType, of IEEE 1588-2008 13.3.2.2.
constexpr int kSyncMessage = 0, kFollowUpMessage = 8, kAnnounceMessage = 11;
// The last octets of the sender's clockIdentity, and of grandmasterIdentity in an Announce.
constexpr std::size_t kIdentityEnd = 27, kGrandmasterEnd = 60;

bool is_message(const Packet& packet, int type) {
  return packet.body == Packet::Body::raw_udp && (packet.raw.at(0) & 15) == type;
}

std::function<void(Recipe&)> led_by(std::function<void(PtpLeader&)> change) {
  return [change = std::move(change)](Recipe& recipe) {
    with_ptp(recipe);
    if (recipe.ptp) change(*recipe.ptp);
  };
}

void behind_boundary_clock(Recipe& recipe) {
  with_traceable_time(recipe);
  led_by([](PtpLeader& leader) { leader.grandmaster = std::exchange(leader.identity, kGrandmaster + 0x10); })(
      recipe);
}

void change_grandmaster(const Moment& moment, Capture& packets) {
  for (Packet& packet : packets) {
    if (moment.strikes % 2 == 1 && is_message(packet, kAnnounceMessage)) ++packet.raw.at(kGrandmasterEnd);
  }
}

void add_second_leader(const Moment& moment, Capture& packets) {
  Capture others;
  for (const Packet& packet : packets) {
    const bool announce = is_message(packet, kAnnounceMessage);
    if (!announce && !is_message(packet, kSyncMessage) && !is_message(packet, kFollowUpMessage)) continue;
    Packet& other = others.emplace_back(packet);
    ++other.flow.source.address.low;
    ++other.raw.at(kIdentityEnd);
    if (announce) ++other.raw.at(kGrandmasterEnd);
    other.time += 1000;
  }
  if (moment.within(1200 * kMillisecond)) packets.insert(packets.end(), others.begin(), others.end());
}

void lose_follow_up(const Moment& moment, Capture& packets) {
  if (moment.strikes == 0 || !moment.recipe.ptp) return;
  // A message is made with the frame of its Sync, which is just before it.
  const std::int64_t from = time_of_strike(moment) + kMillisecond,
                     until = from + moment.recipe.ptp->sync_interval;
  std::erase_if(packets, [&](const Packet& packet) {
    return is_message(packet, kFollowUpMessage) && packet.time >= from && packet.time < until;
  });
}

}  // namespace

Faults ptp_faults() {
  Faults list = {
      {.id = "ptp.grandmaster-change",
       .holds = "The boundary clock begins to announce another grandmaster. Both are traceable, and the time "
                "does not step.",
       .receiver = "Every device must be able to follow PTP (ST 2110-10 7.2), which includes a changeover. "
                   "Advice: go on with no break in the output.",
       .repeats = Repeats::periodically,
       .period = 4 * kNanosPerSecond,
       .shortest = 2 * kNanosPerSecond,
       .prepare = behind_boundary_clock,
       .network = change_grandmaster},
      {.id = "ptp.two-leaders",
       .holds = "For 1.2 s a second clock sends Sync and Announce in the same domain, and the first goes on.",
       .receiver = "Every device must be able to follow PTP (ST 2110-10 7.2), which chooses one leader by "
                   "their Announce. Advice: use no Sync of the other.",
       .repeats = Repeats::periodically,
       .period = 5 * kNanosPerSecond,
       .shortest = 4 * kNanosPerSecond,
       .prepare = with_traceable_time,
       .network = add_second_leader},
      {.id = "ptp.interval",
       .holds = "The leader sends four Announce messages a second, and their headers say eight.",
       .receiver = "A device must take any message rate that ST 2059-2 allows (ST 2110-10 7.2). Advice: stay "
                   "locked, since no three in a row are overdue.",
       .repeats = Repeats::always,
       .shortest = 3 * kNanosPerSecond,
       .prepare = led_by([](PtpLeader& leader) { leader.log_announce_interval = -3; })},
      {.id = "ptp.clock-class",
       .holds = "The grandmaster announces clockClass 7: it has lost its reference, and is in holdover.",
       .receiver = advice("stay locked to it, as the senders do, and show its class."),
       .repeats = Repeats::always,
       .prepare = led_by([](PtpLeader& leader) { leader.clock_class = 7; })},
      {.id = "ptp.timescale",
       .holds = "The grandmaster announces a UTC offset of 36 s, which has been out of date since 2017.",
       .receiver = advice("go on, since RTP timestamps do not depend on the offset. Time of day that is made "
                          "from it is a second wrong."),
       .repeats = Repeats::always,
       .prepare = led_by([](PtpLeader& leader) { leader.utc_offset = 36; })},
      {.id = "ptp.follow-up",
       .holds = "A two-step Sync has no Follow_Up.",
       .receiver = advice("skip that Sync, and do not pair it with the next Follow_Up."),
       .repeats = Repeats::periodically,
       .prepare = with_ptp,
       .network = lose_follow_up},
      {.id = "ptp.metadata",
       .holds = "The SMPTE metadata of the grandmaster says that it is running free.",
       .receiver = advice("stay locked to it, as the senders do, and show its state."),
       .repeats = Repeats::always,
       .prepare = led_by([](PtpLeader& leader) { leader.metadata = smpte_metadata(1, 0, -37, 0); })},
  };
  for (Variation& fault : list) fault.needs_capture = true;
  return list;
}

}  // namespace ancscope::synth
