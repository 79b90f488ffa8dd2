#include "reports/content/content_reader.hpp"

#include <utility>

#include "core/st2110/anc_words.hpp"
#include "core/st2110/fmx.hpp"

namespace ancscope {

void ContentReader::add(const StreamPacket& packet) {
  if (packet.duplicate || !packet.rtp.has_header) return;
  if (std::exchange(session_, packet.session) != packet.session || packet.starts_session) {
    release();
    restarted_ = now_.frame != 0;
  }
  if (packet.uncounted) release();
  const PayloadView& view = packet.rtp.payload;
  Held held{packet.frame.number,
            packet.frame.time,
            packet.rtp.timestamp,
            packet.rtp.has_payload,
            view,
            {view.bytes.begin(), view.bytes.end()}};
  std::uint32_t lost = 0;
  if (order_.passes(packet.sequence, lost)) return use(held, lost);
  // One whose turn has gone was counted as lost then.
  order_.hold(packet.sequence, std::move(held),
              [this](Held& next, std::uint32_t missing) { use(next, missing); });
}

std::vector<std::string> ContentReader::finish() {
  release();
  std::vector<std::string> remarks;
  // Packets that cannot be read may have held anything.
  bool wanted = tracks_.empty();
  for (auto& [code, entry] : tracks_) {
    if (!entry.track) continue;
    wanted = true;
    // What is on screen at the end lasts for at least a frame.
    std::ranges::move(entry.track->finish(now_.time + 40ms), std::back_inserter(remarks));
  }
  const std::vector<std::string> cuts = wanted ? cuts_.sentences() : std::vector<std::string>{};
  remarks.insert(remarks.begin(), cuts.begin(), cuts.end());
  return remarks;
}

void ContentReader::release() {
  order_.flush([this](Held& next, std::uint32_t missing) { use(next, missing); });
}

void ContentReader::use(Held& held, std::uint32_t lost) {
  now_ = {held.frame, std::max(now_.time, held.time - start_)};
  timestamp_ = held.timestamp;
  held.view.bytes = held.bytes;
  const auto gap = [&](std::string_view cause) {
    ++gaps_;
    cuts_.add(cause, now_);
  };
  if (std::exchange(restarted_, false)) gap("the sender restarts or changes");
  if (lost > 0) gap("packets were lost");
  if (held.readable && (kind_ == StreamKind::anc ? use_anc(held) : use_fmx(held))) return;
  gap(held.bytes.size() < held.view.sent_size ? "the capture cuts a packet short" : "a packet is malformed");
}

bool ContentReader::use_anc(const Held& held) {
  const AncPayload payload(held.view);
  for (const AncPacket& packet : payload.packets()) {
    const auto whole = WholeAncPacket::in(held.bytes, packet.at);
    if (!whole) return false;
    AncWords words;
    unpack_words(*whole, words);
    // A sender whose checksums are all wrong may still have captions to show.
    const bool intact = packet.parity_ok() && words.checksum_ok();
    if (payload.framing_broken() && !intact) return false;
    deliver(packet.type(), {words.user_data(), packet.sdid()}, packet.location, !intact);
  }
  return payload.framing == Framing::exact;
}

bool ContentReader::use_fmx(const Held& held) {
  DataItems items(held.view);
  while (const auto item = items.next()) {
    if (!item->whole) return false;
    deliver(item->type, {item->contents, static_cast<std::uint8_t>(item->k ? 1 : 0)}, {}, false);
  }
  return !items.cut() && (items.fault() == ItemFault::none || items.fault() == ItemFault::one_word_short);
}

void ContentReader::deliver(std::uint32_t code, const Payload& payload, Location location, bool damaged) {
  const ContentType type{kind_, code};
  const PayloadDecoder* decoder = find_decoder(type, settings_.segmented_types);
  if (decoder == nullptr) return;
  const auto [at, is_new] = tracks_.try_emplace(code);
  Entry& entry = at->second;
  if (is_new) entry.track = make_track_(type, *decoder);
  if (!entry.track) return;
  if (kind_ == StreamKind::anc &&
      entry.links.is_further(location, timestamp_, payload.data, decoder->carries))
    return;
  if (damaged) cuts_.add("an ANC packet has a wrong checksum or parity", now_);
  const bool after_gap = std::exchange(entry.gaps, gaps_) != gaps_;
  const PayloadContext context{.frame = now_.frame,
                               .timestamp = timestamp_,
                               .location = location,
                               .continuous = !after_gap,
                               .after_gap = after_gap,
                               .damaged = damaged,
                               .charset = settings_.charset};
  entry.track->add(payload, context, now_.time, cuts_);
}

}  // namespace ancscope
