#include "plugin/session.hpp"

#include <memory>

#include "core/net/tunnel.hpp"
#include "plugin/preferences.hpp"
#include "plugin/records.hpp"

namespace ancscope::plugin {
namespace {

std::unique_ptr<Analysis> analysis;
// One that ended without a conclusion, until the next frame shows whether its file goes on. So it does when
// `tshark -M` has reset the session.
std::unique_ptr<Analysis> suspended;
// Static, since report_failure() is epan's.
std::string problems;

void report_problems() {
  if (!problems.empty()) report_failure("%s", problems.c_str());
  problems.clear();
}

void end_capture() {
  if (analysis && analysis->numbering().last() > 0)
    suspended = analysis->concluded() ? nullptr : std::move(analysis);
  analysis.reset();
}

void resume(std::int64_t offset) {
  if (offset > suspended->numbering().last_offset()) {
    analysis = std::move(suspended);
    analysis->forget_frames();
  }
  suspended.reset();
}

bool wraps_another(const Datagram& offered, const Datagram& own) {
  const std::uint16_t port = offered.flow.destination.port;
  return (own.wrapping.tunnels > 0 && (is_tunnel_port(port) || begins_as_vxlan(offered.payload))) ||
         (!tunnel_of_udp_port(port).empty() && !has_rtp_version(offered.payload));
}

void begin_capture() {
  try {
    analysis = std::make_unique<Analysis>(settings_from_preferences(problems));
  } catch (const std::exception& error) {
    analysis.reset();
    problems = error.what();
  }
  report_problems();
}

}  // namespace

void register_session() {
  register_init_routine(begin_capture);
  register_postseq_cleanup_routine([] { guarded([](Analysis& open) { open.conclude(); }); });
  register_cleanup_routine(end_capture);
}

Analysis* current_analysis() { return analysis.get(); }

void resume_for_summary() {
  if (suspended) resume(INT64_MAX);
}

void guarded(void (*work)(Analysis&, void*), void* data) {
  try {
    if (analysis) work(*analysis, data);
  } catch (const std::bad_alloc&) {
    analysis.reset();
    problems = "ancscope stops judging this capture: there is not enough memory";
  } catch (const std::exception& error) {
    analysis.reset();
    problems = std::string("ancscope stops judging this capture: ") + error.what();
  }
  report_problems();
}

std::optional<Located> feed_frame(packet_info* pinfo, tvbuff_t* udp, std::optional<StreamKind> assumed) {
  // The datagram that an ICMP error quotes was not sent again.
  if (!analysis || pinfo->data_src == nullptr || pinfo->flags.in_error_pkt) return {};
  if (suspended) resume(pinfo->fd->file_off);
  tvbuff_t* tvb = get_data_source_tvb(static_cast<const data_source*>(pinfo->data_src->data));
  CapturedFrame frame = frame_of(pinfo, tvb);
  frame.sent_size = tvb_reported_length(tvb);
  Datagram own;
  const Carries carries = parse_frame(frame.link, frame.bytes, own);
  std::optional<Datagram> inner = udp != nullptr ? datagram_of(pinfo, udp) : signalling_of(pinfo);
  // A heuristic may be offered a tunnel before that is opened.
  if (inner && udp != nullptr && !assumed && wraps_another(*inner, own)) return {};
  if (inner && carries == Carries::udp && inner->flow == FlowKey{own.flow.destination, own.flow.source})
    inner.reset();
  if (inner && carries == Carries::later_fragment) inner->flow.vlan = own.flow.vlan;
  const std::uint64_t dropped = drops_before(pinfo);

  guarded([&](Analysis& open) {
    if (assumed && !open.concluded() && (inner || carries == Carries::udp))
      open.engine().assume(inner ? inner->flow : own.flow, *assumed);
    const PacketNumber before = open.numbering().last();
    frame.number = PINFO_FD_VISITED(pinfo) ? 0 : open.numbering().admit(pinfo->num, pinfo->fd->file_off);
    if (frame.number == 0) return;
    if (dropped > 0) open.engine().notes().dropped("The capturing host", dropped, 0);
    // No dissector sees a frame that the user has chosen to ignore.
    if (frame.number > before + 1) open.engine().notes().dropped("Wireshark", frame.number - before - 1, 0);
    // Wireshark shows a fragmented datagram at its last fragment; the engine has judged it at its first.
    if (inner && carries != Carries::later_fragment) return open.engine().feed(frame, *inner);
    open.engine().feed(frame);
  });
  if (inner) return Located{inner->flow};
  if (carries != Carries::udp) return {};
  return Located{own.flow, tvb, static_cast<int>(offset_in(frame.bytes, own.payload)),
                 static_cast<int>(own.sent_size())};
}

}  // namespace ancscope::plugin
