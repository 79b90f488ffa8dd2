#include "analyzer/record/kernel_filter.hpp"

#include <fmt/format.h>
#include <linux/filter.h>
#include <sys/socket.h>

#include <cerrno>
#include <memory>
#include <set>

#include "analyzer/capture/pcapng_codes.hpp"
#include "analyzer/record/descriptor.hpp"
#include "analyzer/record/prefixes.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

// An address in a long list takes about four instructions at best. A list that cannot fit is not compiled,
// since libpcap's time grows with the square of its length.
constexpr std::size_t kMostCompiledTerms = BPF_MAXINSNS / 4;

using Terms = std::set<std::string>;

// Appends a program that keeps `size` bytes of what matches any term, and goes on past its end otherwise.
void append_filter(std::vector<bpf_insn>& program, const Terms& terms, std::uint32_t size, int datalink) {
  if (terms.empty()) return;
  std::string text = join({terms.begin(), terms.end()}, " or ");
  // The kernel has taken off the outer tag.
  if (datalink == DLT_EN10MB) text = fmt::format("{0} or (vlan and ({0}))", text);
  const std::unique_ptr<pcap_t, void (*)(pcap_t*)> handle(pcap_open_dead(datalink, pcapng::kSnapLength),
                                                          pcap_close);
  bpf_program compiled{};
  if (pcap_compile(handle.get(), &compiled, text.c_str(), 1, PCAP_NETMASK_UNKNOWN) != 0)
    throw InputError(fmt::format("the capture filter cannot be made: {}", pcap_geterr(handle.get())));
  for (std::uint32_t i = 0; i < compiled.bf_len; ++i) {
    bpf_insn step = compiled.bf_insns[i];
    if (step.code == (BPF_RET | BPF_K))
      step = step.k != 0 ? bpf_insn{step.code, 0, 0, size}
                         : bpf_insn{BPF_JMP | BPF_JA, 0, 0, compiled.bf_len - i - 1};
    program.push_back(step);
  }
  pcap_freecode(&compiled);
}

std::string prefix_term(const Prefix& prefix) {
  const char* family = prefix.address.is_v4() ? "ip" : "ip6";
  if (prefix.length == 0) return family;
  return fmt::format("({} dst net {}/{})", family, to_text(prefix.address), prefix.length);
}

Terms terms_of(const std::vector<Prefix>& prefixes) {
  Terms terms;
  for (const Prefix& prefix : prefixes) terms.insert(prefix_term(prefix));
  return terms;
}

// What a program does, in the order that it tries them.
struct FilterPlan {
  // Video, by address and port.
  Terms cut;
  Terms left_out;
  std::vector<Prefix> whole;
  // For video that there is no room to list. It comes last, so that it cannot cut a stream.
  std::vector<Prefix> cut_otherwise;

  std::size_t size() const { return cut.size() + left_out.size() + whole.size() + cut_otherwise.size(); }
};

std::vector<bpf_insn> program_of(const FilterPlan& plan, int datalink) {
  Terms whole = terms_of(plan.whole);
  whole.insert({"(udp dst portrange 319-320)", fmt::format("(udp dst port {})", kSapPort)});
  if (datalink == DLT_EN10MB) whole.insert("(ether proto 0x88f7)");
  std::vector<bpf_insn> program;
  append_filter(program, plan.cut, kVideoHeaderBytes, datalink);
  append_filter(program, plan.left_out, 0, datalink);
  append_filter(program, whole, pcapng::kSnapLength, datalink);
  append_filter(program, terms_of(plan.cut_otherwise), kVideoHeaderBytes, datalink);
  program.push_back({BPF_RET | BPF_K, 0, 0, 0});
  return program;
}

std::set<IpAddress> addresses_of(const std::vector<Wanted>& flows,
                                 const std::function<bool(const Wanted&)>& counts) {
  std::set<IpAddress> addresses;
  for (const Wanted& flow : flows) {
    if (counts(flow)) addresses.insert(flow.destination.address);
  }
  return addresses;
}

// Passes `whole`, but for the video that is known to lie within it.
FilterPlan plan_listing_video(const std::vector<Wanted>& flows, std::vector<Prefix> whole) {
  FilterPlan plan{.whole = std::move(whole)};
  for (const Wanted& flow : flows) {
    const Endpoint& to = flow.destination;
    const auto takes_it = [&](const Wanted& other) {
      return other.is_stream() && selects(other.destination, to);
    };
    if (flow.is_stream() || std::ranges::any_of(flows, takes_it)) continue;
    const std::string term =
        fmt::format("({} and udp dst port {})", prefix_term(prefix_of(to.address)), to.port);
    if (flow.role == Wanted::Role::video_headers) {
      plan.cut.insert(term);
    } else if (std::ranges::any_of(plan.whole,
                                   [&](const Prefix& prefix) { return prefix.holds(to.address); })) {
      plan.left_out.insert(term);
    }
  }
  return plan;
}

// From the narrowest to the widest. Video is listed for as long as can be, since it is most of the traffic.
std::vector<FilterPlan> plans_for(const std::vector<Wanted>& flows) {
  const auto streams = addresses_of(flows, &Wanted::is_stream);
  const auto videos =
      addresses_of(flows, [](const Wanted& flow) { return flow.role == Wanted::Role::video_headers; });
  std::vector<FilterPlan> plans;
  for (std::size_t most = std::max<std::size_t>(streams.size(), 1); most > 0; most /= 2)
    plans.push_back(plan_listing_video(flows, covering_prefixes(streams, most)));
  for (std::size_t most = std::max(streams.size(), videos.size()); most > 0; most /= 2)
    plans.push_back(
        {.whole = covering_prefixes(streams, most), .cut_otherwise = covering_prefixes(videos, most)});
  return plans;
}

}  // namespace

bool attach_filter(int socket, const std::vector<bpf_insn>& program) {
  if (program.size() > BPF_MAXINSNS) {
    errno = EINVAL;
    return false;
  }
  std::vector<sock_filter> steps;
  steps.reserve(program.size());
  for (const bpf_insn& step : program) steps.push_back({step.code, step.jt, step.jf, step.k});
  const sock_fprog whole{static_cast<unsigned short>(steps.size()), steps.data()};
  return setsockopt(socket, SOL_SOCKET, SO_ATTACH_FILTER, &whole, sizeof whole) == 0;
}

bool kernel_takes(const std::vector<bpf_insn>& program) {
  const Descriptor trial(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  // libpcap first attaches a program that passes nothing, and for a moment the socket pays for both.
  return attach_filter(trial.get(), {{BPF_RET | BPF_K, 0, 0, 0}}) && attach_filter(trial.get(), program);
}

KernelFilter kernel_filter(const std::vector<Wanted>& flows, int datalink,
                           const std::function<decltype(kernel_takes)>& fits) {
  using enum KernelFilter::Breadth;
  const std::vector<FilterPlan> plans = plans_for(flows);
  for (const FilterPlan& plan : plans) {
    if (plan.size() > kMostCompiledTerms) continue;
    std::vector<bpf_insn> program = program_of(plan, datalink);
    if (!fits(program)) continue;
    const bool boundless = std::ranges::count(plan.whole, 0, &Prefix::length) > 0;
    return {std::move(program), &plan == &plans.front() ? exact : boundless ? everything : prefixes};
  }
  return {{{BPF_RET | BPF_K, 0, 0, pcapng::kSnapLength}}, everything};
}

}  // namespace ancscope
