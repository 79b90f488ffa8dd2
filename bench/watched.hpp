// The traffic on which `ancscope watch` is measured. Both give their packets in order of time.
#pragma once

#include "synth/packet.hpp"

namespace ancscope::testdata {

using PacketSink = std::function<void(const synth::Packet&)>;

// 500 streams of 1080p59.94 from 20 senders, with time code, captions, AFD and PTP. One packet has a wrong
// checksum, half way through.
void make_plant(int seconds, const PacketSink& sink);

// One stream of 1080p25 with PTP, which has a fault in each hour: in turn a wrong checksum, lost packets, a
// stop of 20 s and a caption outage of 20 s. A second sender, with a new address each time, is there for one
// minute of each hour, and so stops once an hour too.
void make_soak(int hours, const PacketSink& sink);

}  // namespace ancscope::testdata
