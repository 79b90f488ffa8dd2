// What capturing hosts do to the times of packets. Each takes a capture in order of time, and leaves it so.
#pragma once

#include "testdata/dice.hpp"
#include "testdata/encoders.hpp"

namespace ancscope::testdata {

// The host stamps nothing for so long, and then all that it held, a microsecond apart.
void stall_host(Capture& capture, std::int64_t from, std::int64_t length);
// It loses all that comes in that time.
void black_out(Capture& capture, std::int64_t from, std::int64_t length);
// It looks for packets about once in each `period`, give or take a quarter.
void poll_host(Capture& capture, std::int64_t period, Dice& dice);
// It delays each packet, and with it all that are behind. With several queues, that is only those of one
// flow.
void delay_each(Capture& capture, bool several_queues, const std::function<std::int64_t()>& delay);

}  // namespace ancscope::testdata
