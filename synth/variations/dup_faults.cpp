// dup.*: faults of the two legs of an ST 2022-7 pair.
#include "synth/variations/faults.hpp"

namespace ancscope::synth {
namespace {

void with_pair(Recipe& recipe) { recipe.dup = true; }

void change_afd(Packet& packet) {
  for (Anc& anc : packet.anc) {
    if (type_of(anc) == kAfdType) set_user_data(anc, afd(user_data_of(anc) == afd(9) ? 8 : 9));
  }
}

void lose_on_both_legs(const Moment& moment, Capture& packets) {
  for (std::size_t leg = 0; moment.struck() && leg < moment.recipe.legs(); ++leg)
    lose_last_packet(moment, packets, leg);
}

void lose_second_leg(const Moment& moment, Capture& packets) {
  if (moment.strikes > 0) drop_leg(moment, packets, 1);
}

}  // namespace

Faults dup_faults() {
  return {
      {.id = "dup.mismatch",
       .holds = "A packet has another AFD code on the second leg than on the first, as when each leg has its "
                "own inserter.",
       .receiver = "ST 2110-10 6.2 asks senders for legs that keep ST 2022-7, and nothing of a receiver "
                   "here. Advice: put out either packet whole, and only one.",
       .prepare =
           [](Recipe& recipe) {
             with_pair(recipe);
             with_afd(recipe);
           },
       .network = in_packets(change_afd, 1)},
      {.id = "dup.loss",
       .holds = "The same packet is lost on both legs of a pair.",
       .receiver = "A receiver should cope with an occasional loss (ST 2110-10 6.2). Advice: stop waiting "
                   "for the other leg in time for the next picture.",
       .repeats = Repeats::periodically,
       .follows = {"rtp.loss"},
       .prepare = with_pair,
       .network = lose_on_both_legs},
      {.id = "dup.leg-down",
       .holds = "The second leg of a pair stops for good, and the first goes on.",
       .receiver =
           advice("go on from the first leg with nothing lost, and report that the protection is gone."),
       .repeats = Repeats::never,
       .shortest = 4 * kNanosPerSecond,
       .prepare = with_pair,
       .network = lose_second_leg},
  };
}

}  // namespace ancscope::synth
