#include "rules/verdict/clause_table.hpp"

#include <fmt/format.h>

#include "rules/grade.hpp"

namespace ancscope {
namespace {

// These settle a clause before its rules are asked.

template <Model kModel>
std::optional<Ruling> unless_other_model(const StreamResult& stream, const Settings& /*settings*/) {
  if (stream.timing.model == kModel) return {};
  return Ruling{ClauseOutcome::not_applicable, fmt::format("The stream is judged by the other model, the {}.",
                                                           to_text(stream.timing.model))};
}

std::optional<Ruling> unless_sdp_has_offset(const StreamResult& stream, const Settings& /*settings*/) {
  if (stream.sdp_facts.clock_offset == 0) return {};
  return Ruling{ClauseOutcome::fail,
                fmt::format("The SDP declares an offset of {} ticks.", stream.sdp_facts.clock_offset)};
}

std::optional<Ruling> unless_single_leg(const StreamResult& stream, const Settings& /*settings*/) {
  if (stream.redundancy || stream.sdp_facts.in_duplication_group ||
      outcome_of(Rule::dup_mismatch, stream) != RuleOutcome::not_applied)
    return {};
  return Ruling{ClauseOutcome::not_applicable, "No second leg was captured or declared."};
}

std::optional<Ruling> unless_ungrouped(const StreamResult& stream, const Settings& settings) {
  if (stream.sdp_facts.faults.contains(Rule::sdp_dup)) return {};
  return unless_single_leg(stream, settings);
}

std::optional<Ruling> unless_empty(const StreamResult& stream, const Settings& /*settings*/) {
  if (stream.empty_packets < stream.packets) return {};
  return Ruling{ClauseOutcome::not_applicable, "The stream carried no ANC packet."};
}

std::optional<Ruling> unless_unicast(const StreamResult& stream, const Settings& /*settings*/) {
  if (stream.flow.destination.address.is_multicast()) return {};
  return Ruling{ClauseOutcome::not_applicable, "The stream is unicast."};
}

std::optional<Ruling> unless_unsegmented(const StreamResult& stream, const Settings& settings) {
  if (!settings.severity_of(Rule::fmx_segment) ||
      outcome_of(Rule::fmx_segment, stream) != RuleOutcome::not_applied)
    return {};
  return Ruling{ClauseOutcome::not_applicable,
                "No Data Item was read of a type that is known to use the annex. --annex-a declares one."};
}

class ClauseTableMaker {
 public:
  std::vector<ClauseRow> make() {
    add_st2110_40();
    add_st2110_41();
    add_rfc8331();
    add_st2110_10_transport();
    add_st2110_10_timing();
    add_st2110_10_sdp();
    return std::move(rows_);
  }

 private:
  using enum Rule;
  using enum Obligation;
  using enum SdpItem;

  static constexpr std::string_view kNoSdi = "The SDI signal that the data came from is not in a capture.";
  static constexpr std::string_view kNoInstant = "The instant of sampling is not in a capture.";

  // Adds to the row that was just made.
  struct Details {
    ClauseRow& row;

    Details& hinted_by(std::vector<Rule> rules) {
      row.clause.hints = std::move(rules);
      return *this;
    }
    Details& quoting(std::vector<SdpItem> items) {
      row.quotes = std::move(items);
      return *this;
    }
    Details& settled(decltype(ClauseRow::settle) settle) {
      row.settle = settle;
      return *this;
    }
    Details& only_for(StreamKind kind) {
      row.kind = kind;
      return *this;
    }
  };

  void begin(Standard standard, std::optional<StreamKind> kind) {
    standard_ = standard;
    kind_ = kind;
  }

  Details judged(std::string_view number, Obligation level, std::string_view title, std::vector<Rule> rules,
                 ClauseMeasure measure = nullptr) {
    return {
        rows_.emplace_back(ClauseRow{kind_, {standard_, number, level, title, std::move(rules)}, measure})};
  }

  Details unseen(std::string_view number, Obligation level, std::string_view title, std::string_view why) {
    const Details details = judged(number, level, title, {});
    details.row.otherwise = {ClauseOutcome::not_observable, std::string(why)};
    return details;
  }

  void for_receivers(std::string_view number, Obligation level, std::string_view title) {
    judged(number, level, title, {}).row.otherwise = {ClauseOutcome::not_applicable,
                                                      "This binds receivers, not streams."};
  }

  void add_st2110_40() {
    begin(Standard::st2110_40, StreamKind::anc);
    judged("5.2.1", shall, "The payload follows RFC 8331",
           {anc_length, anc_field, anc_reserved, anc_word_align, anc_parity, anc_checksum,
            anc_extended_sequence, anc_marker},
           measured::payloads);
    judged("5.2.1", shall, "No packet has over 1460 octets of UDP", {net_udp_size}, measured::udp_size);
    judged("5.2.1", should, "No embedded audio or EDH is carried", {anc_audio_or_edh}, measured::anc_types);
    judged("5.2.2", shall, "Exact locations come with a fitting VPID_Code", {match_vpid_code},
           measured::vpid_code)
        .hinted_by({sdp_vpid_code})
        .quoting({vpid_code});
    judged("5.2.2", shall, "Locations ascend within a frame", {anc_order}, measured::locations)
        .settled(unless_empty)
        .hinted_by({rtp_timestamp_stuck});
    for_receivers("5.2.3", shall, "Rebuilt SDI is legal");
    judged("5.3", shall, "The RTP clock runs at 90 kHz", {rtp_clock_rate}, measured::clock_rate);
    judged("5.3", shall, "The SDP gives that rate", {sdp_clock_rate}).quoting({rtpmap});
    judged("5.3", shall, "The RTP clock has no offset", {rtp_clock_offset}, measured::clock_offset)
        .settled(unless_sdp_has_offset);
    judged("5.4", shall, "Timestamps are made as for the video", {rtp_timestamp_step},
           measured::timestamp_steps)
        .hinted_by({rtp_timestamp_grid, video_offset});
    judged("5.5", shall, "Every frame, field or segment has a packet", {anc_keep_alive},
           measured::anc_keep_alive)
        .hinted_by({rtp_stopped});
    unseen("6.3", shall, "A sender that runs at an offset declares it",
           "A capture does not show which offset a sender intends.")
        .hinted_by({timing_late, timing_early});
    judged("6.4", shall, "Packets leave in the low-latency window (LLTM)", {timing_late, timing_early},
           measured::window)
        .hinted_by({rtp_timestamp_stuck})
        .settled(unless_other_model<Model::lltm>);
    judged("6.5", shall, "Packets leave in the compatible window (CTM)", {timing_late, timing_early},
           measured::window)
        .hinted_by({rtp_timestamp_stuck})
        .settled(unless_other_model<Model::ctm>);
    judged("7", shall, "The SDP is well formed, with the right media type", {sdp_syntax, sdp_media_type})
        .quoting({media, rtpmap});
    judged("7", shall, "The SDP has no FID group", {sdp_fid}).quoting({group});
    judged("7", shall, "SSN names the edition, and TM the model", {sdp_ssn, sdp_tm}).quoting({ssn, tm});
    judged("7", shall, "exactframerate gives the frame rate", {sdp_exactframerate, match_frame_rate},
           measured::frame_rate)
        .quoting({exactframerate});
    judged("7", shall, "Any TROFF is a valid offset", {sdp_troff}).quoting({troff});
  }

  void add_st2110_41() {
    begin(Standard::st2110_41, StreamKind::fmx);
    judged("5.1", shall, "Packets are at most 500 ms apart", {fmx_keep_alive}, measured::fmx_keep_alive)
        .hinted_by({rtp_stopped});
    judged("5.2", shall, "The RTP header and any extension are sound", {rtp_header}, measured::rtp_headers);
    judged("5.2", shall, "The payload type is dynamic", {rtp_payload_type}, measured::payload_type);
    judged("5.2", shall, "The SDP gives the payload type", {sdp_payload_type, match_payload_type},
           measured::payload_type)
        .quoting({media});
    judged("5.2", shall, "The SSRC names one source", {net_multiplexed}, measured::one_session)
        .hinted_by({rtp_ssrc_change});
    judged("5.2", shall, "The marker bit is never set", {fmx_marker}, measured::no_marker);
    judged("5.2", shall, "The sequence number counts the packets", {rtp_sequence}, measured::sequence)
        .hinted_by({rtp_loss, rtp_duplicate, rtp_reorder, rtp_restart});
    judged("5.3", shall, "The SDP gives the clock rate", {sdp_clock_rate}).quoting({rtpmap});
    judged("5.4", shall, "The payload is whole packages and nothing else", {fmx_length}, measured::packages);
    judged("5.4", shall, "No packet has over 1460 octets of UDP", {net_udp_size}, measured::udp_size);
    unseen("5.4", shall, "Each type matches its contents",
           "Only a type's own document says what its contents look like.");
    judged("6", shall, "The SDP is well formed, with the right media type", {sdp_syntax, sdp_media_type})
        .quoting({media, rtpmap});
    judged("6", shall, "SSN names this standard", {sdp_ssn}).quoting({ssn});
    judged("6", should, "DIT lists the types", {sdp_dit_missing}).quoting({dit});
    judged("6", shall, "Any DIT is written in the right form", {sdp_dit}).quoting({dit});
    judged("7", shall, "Packets are paced within the leaky bucket", {fmx_ncm}, measured::bucket);
    judged("8.5", shall, "No reserved type is used", {fmx_reserved_type}, measured::item_types);
    judged("9.2.2", shall, "The rate is in the rtpmap line", {sdp_clock_rate}).quoting({rtpmap});
    unseen("9.2.3", shall, "A type's own parameters are in the fmtp line",
           "Other documents define those parameters.");
    judged("Annex A", shall, "Large objects are cut into segments in order", {fmx_segment},
           measured::segments)
        .settled(unless_unsegmented);
  }

  void add_rfc8331() {
    begin(Standard::rfc8331, StreamKind::anc);
    judged("2", shall, "The RTP header is sound", {rtp_header}, measured::rtp_headers);
    judged("2", shall, "Each frame or field has one timestamp of its own", {rtp_timestamp_step},
           measured::timestamp_steps)
        .hinted_by({anc_location});
    judged("2", shall, "The marker ends each frame or field", {anc_marker}, measured::markers);
    judged("2.1", shall, "The sequence number counts on in 32 bits", {rtp_sequence, anc_extended_sequence},
           measured::sequence)
        .hinted_by({rtp_restart});
    judged("2.1", shall, "Length and the counts fit the payload", {anc_length}, measured::lengths);
    judged("2.1", shall, "The F bits name the field", {anc_field}, measured::field_bits);
    judged("2.1", shall, "Reserved and alignment bits are zero", {anc_reserved, anc_word_align},
           measured::zero_bits);
    judged("2.1", shall, "Parity bits and checksums are right", {anc_parity, anc_checksum},
           measured::checksums)
        .settled(unless_empty);
    unseen("2.1", shall, "C and StreamNum name where the data was", kNoSdi)
        .hinted_by({anc_channel, match_stream_number});
    unseen("2.1", should, "Data is sent as soon as it is there",
           "A capture does not show when the sender had the data.")
        .hinted_by({timing_late});
    judged("2.1", should, "ANC packets are sent in raster order", {anc_order}, measured::locations)
        .settled(unless_empty)
        .hinted_by({rtp_timestamp_stuck});
    judged("3.1", shall, "Any VPID_Code is one byte, given once", {sdp_vpid_code}).quoting({vpid_code});
    judged("4", shall, "The SDP names the media type and the rate", {sdp_media_type, sdp_clock_rate})
        .quoting({media, rtpmap});
    judged("4", shall, "Any DID_SDID is written in the right form", {sdp_did_sdid}).quoting({did_sdid});
    judged("5.2", shall, "The stream keeps to its SDP",
           {match_payload_format, match_payload_type, match_source, match_did_sdid, match_frame_rate},
           measured::against_sdp)
        .hinted_by({match_vpid_code});
    unseen("7", should, "The stream is protected by strong security",
           "That is the facility's choice, and is often made outside RTP.");
  }

  void add_st2110_10_transport() {
    begin(Standard::st2110_10, {});
    unseen("6.1", shall, "The device can use IPv4",
           "A capture shows what a device does, not all that it can do.");
    judged("6.2", shall, "The stream is RTP on UDP", {rtp_header}, measured::rtp_headers)
        .hinted_by({net_ip_header});
    judged("6.2", shall, "An address and port have one RTP session", {net_multiplexed},
           measured::one_session);
    judged("6.2", shall, "The payload type is from 96 to 127", {rtp_payload_type}, measured::payload_type);
    judged("6.2", shall, "The SDP gives that type, its format and the profile",
           {sdp_payload_type, match_payload_type, match_payload_format}, measured::payload_type)
        .hinted_by({sdp_transport})
        .quoting({media});
    judged("6.2", shall, "Redundant legs follow ST 2022-7", {dup_mismatch, dup_loss}, measured::legs)
        .hinted_by({dup_leg_down})
        .settled(unless_single_leg);
    judged("6.3", shall, "Packets keep to the standard UDP size limit", {net_udp_size}, measured::udp_size);
    judged("6.3", shall, "No packet is split into IP fragments", {net_fragmented}, measured::no_fragments);
    judged("6.4", shall, "Larger packets keep to the extended limit", {}).row.otherwise = {
        ClauseOutcome::not_applicable, "ST 2110-40 and ST 2110-41 allow only the standard limit."};
    judged("6.5", shall, "The address is outside the control blocks", {net_multicast_block},
           measured::destination);
  }

  void add_st2110_10_timing() {
    constexpr StreamKind kAnc = StreamKind::anc;
    unseen("7.2", shall, "The device works with the plant's PTP",
           "A capture shows what a device does, not all that it can do.")
        .hinted_by({match_reference_clock});
    judged("7.3", shall, "The RTP clock has no offset from PTP time", {rtp_clock_offset},
           measured::clock_offset)
        .settled(unless_sdp_has_offset)
        .only_for(kAnc);
    unseen("7.3", shall, "The RTP clock has no offset from PTP time",
           "Only a Data Item's own document says what its timestamp means.")
        .settled(unless_sdp_has_offset)
        .only_for(StreamKind::fmx);
    judged("7.4", shall, "The RTP clock runs evenly", {rtp_clock_rate, rtp_timestamp_step},
           measured::timestamp_steps)
        .hinted_by({rtp_timestamp_grid})
        .only_for(kAnc);
    unseen("7.4", shall, "The RTP clock runs evenly",
           "Only a Data Item's own document says how its timestamps advance.")
        .only_for(StreamKind::fmx);
    unseen("7.5", shall, "A timestamp gives the instant of sampling", kNoInstant);
    judged("7.6.1", shall, "Frames and fields step regularly", {rtp_timestamp_step},
           measured::timestamp_steps)
        .hinted_by({rtp_timestamp_grid})
        .only_for(kAnc);
    unseen("7.6.2", should, "A camera stamps a frame as it samples it", kNoInstant).only_for(kAnc);
    judged("7.6.3", should, "Timestamps lie on the frame grid", {rtp_timestamp_grid}, measured::frame_grid)
        .only_for(kAnc);
    unseen("7.6.3", shall, "Playback is stamped within a frame of when it is played", kNoInstant)
        .hinted_by({timing_late, timing_early, rtp_clock_offset})
        .only_for(kAnc);
    unseen("7.6.4", shall, "SDI is stamped at its alignment point", kNoSdi)
        .hinted_by({rtp_timestamp_grid})
        .only_for(kAnc);
    judged("7.8", should, "The SDP gives the transmission delay", {sdp_tsdelay}).quoting({tsmode, tsdelay});
    unseen("7.9", shall, "A processor keeps or renews its input's timestamps",
           "That depends on the device's input, which a stream does not show.");
  }

  void add_st2110_10_sdp() {
    judged("8.1", shall, "The stream has a well-formed SDP", {sdp_syntax}).quoting({media});
    // For ST 2110-40, RFC 8331 5.2 says the same.
    judged("8.1", shall, "The stream comes from the sender that its SDP names", {match_source},
           measured::against_sdp)
        .only_for(StreamKind::fmx);
    judged("8.2", shall, "The SDP names the reference clock", {sdp_ts_refclk}).quoting({reference_clock});
    judged("8.2", shall, "That is the clock which the network has", {match_grandmaster},
           measured::grandmaster)
        .hinted_by({match_reference_clock});
    judged("8.3", shall, "The SDP says how the media clock is made", {sdp_mediaclk}).quoting({media_clock});
    judged("8.4", should, "A source filter names the sender", {sdp_source_filter, match_source},
           measured::source)
        .hinted_by({match_rtcp})
        .quoting({source_filter})
        .settled(unless_unicast);
    judged("8.5", shall, "The SDP groups redundant legs", {sdp_dup})
        .hinted_by({match_dup_group})
        .quoting({group})
        .settled(unless_ungrouped);
    for_receivers("8.6", shall, "No MAXUDP means the standard size limit");
    judged("8.7", shall, "Any TSMODE and TSDELAY are valid", {sdp_tsmode}).quoting({tsmode, tsdelay});
  }

  Standard standard_ = Standard::st2110_40;
  std::optional<StreamKind> kind_;
  std::vector<ClauseRow> rows_;
};

}  // namespace

const std::vector<ClauseRow>& clause_table() {
  static const std::vector<ClauseRow> table = ClauseTableMaker().make();
  return table;
}

}  // namespace ancscope
