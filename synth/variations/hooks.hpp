// The parts that variations are made of.
#pragma once

#include "synth/variation.hpp"

namespace ancscope::synth {

using Repeats = Variation::Repeats;
using ContentHook = std::function<void(const Moment&, FrameContent&)>;
using PacketHook = std::function<void(const Moment&, Capture&)>;

// Types of ANC packet, as DID and SDID. DID 50 to 5F are for users (ST 291-1), so no receiver takes the last
// for data that it knows.
constexpr int kAfdType = 0x4105, kTriggerType = 0x4107, kUserType = 0x5F7E;
// As the lines of content.hpp: the first that the plain stream leaves free.
constexpr int kFreeLine = kTriggerLine + 1;
constexpr std::int64_t kMillisecond = 1'000'000;

// For Variation::prepare. Each makes sure of what it names, and keeps what the recipe has of that.
void with_anc(Recipe& recipe);
void with_afd(Recipe& recipe);
void with_timecode(Recipe& recipe);
void with_user_data(Recipe& recipe);
void with_ptp(Recipe& recipe);
// The SDP then names no grandmaster, so it is true of any that is traceable.
void with_traceable_time(Recipe& recipe);
void only_fmx(Recipe& recipe);
// An ST 2110-40 stream whose SDP lists that type.
std::function<void(Recipe&)> with_type(int type);
// Throws InputError if the main stream is unicast.
void require_multicast(Recipe& recipe);
void change_raster(Recipe& recipe, std::string_view name);

// Those of the stream that a variation changes: that of ST 2110-40, if there is one.
const Legs& main_legs(const Recipe& recipe);
// The packets of one leg of that stream.
std::vector<Packet*> packets_on(const Moment& moment, Capture& packets, std::size_t leg = 0);
// Changes the last of those in a struck frame or, throughout, all of them.
PacketHook in_packets(std::function<void(Packet&)> change, std::size_t leg = 0);
// Changes all of those on the first leg, struck or not.
PacketHook in_every_packet(std::function<void(const Moment&, Packet&)> change);
void lose_last_packet(const Moment& moment, Capture& packets, std::size_t leg);
void drop_leg(const Moment& moment, Capture& packets, std::size_t leg);
// The same header, with no marker and nothing in it.
Packet emptied(Packet packet);
// When the frame began that was struck last.
std::int64_t time_of_strike(const Moment& moment);

int type_of(const Anc& anc);
Buffer user_data_of(const Anc& anc);
void set_user_data(Anc& anc, const Buffer& data);
// Changes the packet of that type in the first field of a struck frame or, throughout, in both.
ContentHook in_anc(int type, std::function<void(Anc&)> change);
ContentHook in_user_data(int type, std::function<void(Buffer&)> change);
// Adds a packet to the first field, after those on its line and on earlier ones.
Anc& add_anc(const Moment& moment, FrameContent& content, int type, const Buffer& data, int after_switching);
// Its words count up from its size, so that a receiver that loses its place shows it.
Anc user_packet(std::size_t words, int line, int offset);
// Adds packets of these sizes to each field, one after another from kFreeLine on.
void add_user_packets(const Moment& moment, FrameContent& content, const std::vector<std::size_t>& sizes);
// Takes the ST 2110-41 packages away, and returns their object with its padding.
Buffer take_object(FrameContent& content);

}  // namespace ancscope::synth
