// The kernel's filter for `record`, run here by libpcap's interpreter.
#include "analyzer/record/kernel_filter.hpp"

#include <random>

#include "analyzer/record/prefixes.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

using Breadth = KernelFilter::Breadth;

constexpr std::size_t kTestFrameSize = 1000;

// How much of a frame to `destination` the filter keeps.
std::size_t kept_by(const KernelFilter& filter, const Endpoint& destination) {
  FlowKey flow =
      destination.address.is_v4() ? AncSender{}.flow : flow_of("[2001:db8::10]:5000", "[ff3e::1]:5000");
  flow.destination = destination;
  const Buffer frame = frame_of({.flow = flow, .body = Packet::Body::raw_udp, .raw = Buffer(kTestFrameSize)});
  const auto size = static_cast<unsigned>(frame.size());
  return std::min<std::size_t>(bpf_filter(filter.program.data(), frame.data(), size, size), kTestFrameSize);
}

std::size_t kept_by(const KernelFilter& filter, std::string_view destination) {
  return kept_by(filter, parse_endpoint(destination).value_or(Endpoint{}));
}

// Every other address from `first`.
void add_groups(std::vector<Wanted>& flows, std::uint32_t first, std::uint32_t count, Wanted::Role role) {
  for (std::uint32_t i = 0; i < count; ++i) flows.push_back({{IpAddress::v4(first + 2 * i), 5000}, {}, role});
}

KernelFilter filter_within(const std::vector<Wanted>& flows, std::size_t instructions) {
  KernelFilter filter = kernel_filter(flows, DLT_EN10MB, [&](const std::vector<bpf_insn>& program) {
    return program.size() <= instructions;
  });
  CHECK(filter.program.size() <= instructions);
  for (const Wanted& flow : flows) {
    if (flow.is_stream()) REQUIRE(kept_by(filter, flow.destination) == kTestFrameSize);
    if (flow.role == Wanted::Role::video_headers)
      REQUIRE(kept_by(filter, flow.destination) >= kVideoHeaderBytes);
  }
  for (const char* signalling : {"224.0.1.129:319", "[ff0e::181]:320", "239.255.255.255:9875"})
    CHECK(kept_by(filter, signalling) == kTestFrameSize);
  return filter;
}

}  // namespace

TEST_CASE("filter: addresses are covered by the narrowest prefixes") {
  const auto address = [](const char* text) { return parse_address(text).value_or(IpAddress{}); };
  const std::set<IpAddress> all = {address("239.1.40.1"), address("239.1.40.6"), address("239.2.0.9"),
                                   address("ff3e::1:5"), address("ff3e:0:0:1::")};
  using Prefixes = std::vector<Prefix>;
  CHECK(covering_prefixes(all, 5).size() == 5);
  CHECK(covering_prefixes(all, 4) == Prefixes{{address("239.1.40.0"), 29},
                                              {address("239.2.0.9"), 32},
                                              {address("ff3e::1:5"), 128},
                                              {address("ff3e:0:0:1::"), 128}});
  CHECK(covering_prefixes(all, 1) == Prefixes{{address("239.0.0.0"), 14}, {address("ff3e::"), 63}});
}

TEST_CASE("filter: hundreds of groups are listed exactly, while the program fits") {
  std::vector<Wanted> flows;
  add_groups(flows, 0xEF010000, 300, Wanted::Role::stream);
  add_groups(flows, 0xEF020000, 20, Wanted::Role::video_headers);
  const KernelFilter filter = filter_within(flows, 4096);
  CHECK(filter.breadth == Breadth::exact);
  CHECK(kept_by(filter, "239.1.0.1:5000") == 0);
  CHECK(kept_by(filter, "239.2.0.2:5000") == kVideoHeaderBytes);
}

TEST_CASE("filter: a list that is too long is widened, and video is still cut or left out") {
  std::vector<Wanted> flows;
  add_groups(flows, 0xEF010000, 2000, Wanted::Role::stream);
  add_groups(flows, 0xEF010001, 1, Wanted::Role::video_headers);
  add_groups(flows, 0xEF010003, 1, Wanted::Role::unkept_video);
  const KernelFilter filter = filter_within(flows, 500);
  CHECK(filter.breadth == Breadth::prefixes);
  CHECK(kept_by(filter, "239.1.0.1:5000") == kVideoHeaderBytes);
  CHECK(kept_by(filter, "239.1.0.3:5000") == 0);
  CHECK(kept_by(filter, "239.2.0.1:5000") == 0);
}

TEST_CASE("filter: more video than can be listed is cut by its prefix") {
  std::vector<Wanted> flows;
  add_groups(flows, 0xEF010000, 2, Wanted::Role::stream);
  add_groups(flows, 0xEF020000, 400, Wanted::Role::video_headers);
  const KernelFilter filter = filter_within(flows, 500);
  CHECK(filter.breadth == Breadth::prefixes);
  CHECK(kept_by(filter, "239.2.0.2:5000") == kVideoHeaderBytes);
  CHECK(kept_by(filter, "239.3.0.1:5000") == 0);
}

TEST_CASE("filter: this kernel takes the program for 300 unlike IPv6 groups") {
  std::mt19937_64 random(1);
  std::vector<Wanted> flows(300);
  for (Wanted& flow : flows) flow.destination = {{0xFF3EULL << 48 | random() >> 16, random()}, 5000};
  const KernelFilter filter = kernel_filter(flows, DLT_EN10MB);
  CHECK(filter.breadth == Breadth::prefixes);
  CHECK(kernel_takes(filter.program));
  for (const Wanted& flow : flows) REQUIRE(kept_by(filter, flow.destination) == kTestFrameSize);
  CHECK(kept_by(filter, "[ff05::1]:5000") == 0);
}

TEST_CASE("filter: with no room at all it passes everything, and says so") {
  std::vector<Wanted> flows;
  add_groups(flows, 0xEF010000, 2, Wanted::Role::stream);
  CHECK(filter_within(flows, 10).breadth == Breadth::everything);
}
