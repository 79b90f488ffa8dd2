// The text of the rules. "Shall" and "MUST" are errors, "should" is a warning, the rest is information.
#pragma once

#include "rules/catalogue/catalogue.hpp"

namespace ancscope {

inline constexpr RuleInfo kRuleTable[] = {
    {Rule::net_udp_size, "net.udp-size", Severity::error, Subject::both, "ST 2110-10:2022 6.3",
     "The UDP length, header included, is over 1460 octets. MAXUDP does not lift this limit for ST 2110-40 "
     "(5.2.1) or ST 2110-41 (5.4).",
     "Spread the data over more RTP packets. The limit counts the UDP and RTP headers, which leaves 1440 "
     "octets of payload."},
    {Rule::net_fragmented, "net.fragmented", Severity::error, Subject::both, "ST 2110-10:2022 6.3",
     "The datagram is split into IP fragments, which receivers need not reassemble.",
     "Send smaller packets, or raise the MTU of the sender's interface and of the path."},
    {Rule::net_multicast_block, "net.multicast-block", Severity::error, Subject::both, "ST 2110-10:2022 6.5",
     "The group is in 224.0.0.0/24 or 224.0.1.0/24, which are kept for network control.",
     "Move the stream to another group, such as one in 239.0.0.0/8."},
    {Rule::net_multiplexed, "net.multiplexed", Severity::error, Subject::both, "ST 2110-10:2022 6.2",
     "Several RTP sessions interleave on one multicast group and port.",
     "Two senders are probably set to the same destination. Give each its own group or port."},
    {Rule::net_udp_checksum, "net.udp-checksum", Severity::warning, Subject::both, "RFC 768",
     "The UDP checksum is wrong. Zero is legal in IPv4, but not in IPv6.",
     "Receivers may drop these packets. Correct the sender, or whatever rewrote them on the way."},
    {Rule::net_multicast_mac, "net.multicast-mac", Severity::warning, Subject::both, "RFC 1112 6.4",
     "The Ethernet destination is not the one that the multicast group maps to.",
     "Switches and receivers filter on it. Check the sender, or whatever rewrote the addresses."},
    {Rule::net_ip_header, "net.ip-header", Severity::warning, Subject::both, "RFC 1122 3.2.1",
     "Hosts discard the packet for its IP header: a wrong checksum, a length short of the UDP datagram or "
     "beyond the frame, or a source that is no host's address. A checksum of 0 is taken to be the work of "
     "offload.",
     "Correct the sender, or whatever rewrote the header on the way."},
    {Rule::rtp_header, "rtp.header", Severity::error, Subject::both, "RFC 3550 5.1",
     "The RTP version, CSRC count, padding or header extension (RFC 8285) is malformed. Well-formed ones are "
     "legal, and so is RTCP.",
     "Check how the sender builds the header. The padding count includes its own byte, and the extension "
     "length is in 32-bit words."},
    {Rule::rtp_payload_type, "rtp.payload-type", Severity::error, Subject::both, "ST 2110-10:2022 6.2",
     "The payload type is not in the dynamic range, 96 to 127.",
     "Set a payload type from 96 to 127 in the sender and its SDP."},
    {Rule::rtp_sequence, "rtp.sequence", Severity::error, Subject::both, "RFC 3550 5.1",
     "The sequence number does not count the packets: it stays the same, or jumps about in packet after "
     "packet.",
     "Add one for each RTP packet, and write it high byte first. Receivers drop what looks repeated or out "
     "of order."},
    {Rule::rtp_loss, "rtp.loss", Severity::warning, Subject::both, "RFC 3550 5.1",
     "Sequence numbers never arrived. The count is of packets.",
     "Look for drops in the network, on the mirror port and in the capturing host."},
    {Rule::rtp_duplicate, "rtp.duplicate", Severity::warning, Subject::both, "RFC 3550 5.1",
     "A sequence number arrived again on the same capture interface.",
     "See whether the mirror port copies both directions of a link. If it does not, look for a loop in the "
     "network."},
    {Rule::rtp_reorder, "rtp.reorder", Severity::warning, Subject::both, "RFC 3550 5.1",
     "A packet arrived after one that was sent later.",
     "Look for parallel paths in the network, or several receive queues in the capturing host."},
    {Rule::rtp_ssrc_change, "rtp.ssrc-change", Severity::warning, Subject::both, "RFC 3550 8",
     "The stream goes on under another SSRC.",
     "Find out whether the sender restarted, or another source took over. Some receivers stop until they are "
     "reconnected."},
    {Rule::rtp_restart, "rtp.restart", Severity::warning, Subject::both, "RFC 3550 A.1",
     "The sequence numbers start anew under the same SSRC, by a jump that loss cannot explain.",
     "Find out whether the sender restarted, or the source was switched. Nothing is judged across the jump."},
    {Rule::rtp_stopped, "rtp.stopped", Severity::warning, Subject::both, "ST 2110-40:2023 5.5",
     "The stream ends over two seconds before the capture does, and no other sender takes over its "
     "destination.",
     "See whether the sender crashed or was switched off. Otherwise the group was left, or its route was "
     "lost."},
    {Rule::rtp_clock_rate, "rtp.clock-rate", Severity::error, Subject::anc, "ST 2110-40:2023 5.3",
     "Timestamps advance steadily at another rate than 90 kHz, by over 700 ppm, which no crystal explains. "
     "This needs no locked capture clock.",
     "Count timestamps at 90 kHz from PTP time, and send frames at the rate that they state."},
    {Rule::rtp_timestamp_step, "rtp.timestamp-step", Severity::error, Subject::anc, "ST 2110-10:2022 7.6.1",
     "A step between timestamps is not a whole number of frames or fields, rounded down or up; or it goes "
     "back, stops, or leaps far ahead of the packets.",
     "Derive each timestamp from the frame count, not from the moment of sending."},
    {Rule::rtp_timestamp_stuck, "rtp.timestamp-stuck", Severity::warning, Subject::anc, "ST 2110-40:2023 5.4",
     "Three or more frames or fields in a row have one timestamp. The count is of those after the first. "
     "Each "
     "such spell also counts once as rtp.timestamp-step, and its markers, order and deadlines are not "
     "judged.",
     "The sender's RTP clock has stopped, so receivers cannot tell which picture the data belongs to. Check "
     "its lock to PTP and its video input, or restart it."},
    {Rule::rtp_timestamp_grid, "rtp.timestamp-grid", Severity::warning, Subject::anc, "ST 2110-10:2022 7.6.3",
     "Timestamps drift against the frame rate or, with a known clock, sit more than one tick off N x "
     "T_FRAME.",
     "If the sender has an SDI input, check that this is locked and in phase with PTP. Otherwise, give frame "
     "N the timestamp floor(N x frame period x 90000)."},
    {Rule::rtp_clock_offset, "rtp.clock-offset", Severity::error, Subject::anc, "ST 2110-10:2022 7.3",
     "The capture clock is known, and RTP time is over one second from it. This stands in for the timing "
     "rules.",
     "Lock the sender to PTP. Its timestamps must follow PTP time, which is 37 s ahead of UTC, and must not "
     "start at a random value."},
    {Rule::rtp_offset, "rtp.offset", Severity::warning, Subject::anc, "ST 2110-10:2022 7.3",
     "No clock can judge the stream's deadlines, but most senders agree on the time and this one does not. "
     "No error of the capture clock would put both it and them in their windows.",
     "Check that this sender is locked to PTP, and that its SDP declares any TSDELAY. Capture PTP too, to "
     "prove who is right."},
    {Rule::anc_length, "anc.length", Severity::error, Subject::anc, "RFC 8331 2.1",
     "Length, ANC_Count, the Data_Counts and the size of the payload disagree.",
     "Count Length from the first ANC packet, not from the payload header, and include the padding "
     "(word_align) after each ANC packet."},
    {Rule::anc_field, "anc.field", Severity::error, Subject::anc, "RFC 8331 2, 2.1",
     "F is 01; both fields of an interlaced frame share a timestamp; or F does not follow the fields. 00 is "
     "always legal.",
     "Use F = 10 and 11 for the first and second field, half a frame apart, and 00 for progressive video."},
    {Rule::anc_reserved, "anc.reserved", Severity::error, Subject::anc, "RFC 8331 2.1",
     "The 22 reserved bits of the payload header are not zero.", "Clear the header before filling it in."},
    {Rule::anc_word_align, "anc.word-align", Severity::error, Subject::anc, "RFC 8331 2.1",
     "The word_align bits after an ANC packet are not zero.",
     "Clear the bits between the checksum and the next 32-bit boundary."},
    {Rule::anc_parity, "anc.parity", Severity::error, Subject::anc, "RFC 8331 2.1",
     "Bits 8 and 9 of DID, SDID or DBN, or Data_Count are wrong. The count is of ANC packets. User data "
     "words are not checked for parity.",
     "Set bit 8 of each word to the even parity of bits 0 to 7, and bit 9 to the inverse of bit 8. A sender "
     "that writes 8-bit values leaves both 0."},
    {Rule::anc_checksum, "anc.checksum", Severity::error, Subject::anc, "RFC 8331 2.1",
     "The Checksum_Word is wrong. The count is of ANC packets.",
     "Set the parity bits first. Then make the checksum the sum of the low nine bits of DID, SDID, "
     "Data_Count and the user data words."},
    {Rule::anc_extended_sequence, "anc.extended-sequence", Severity::error, Subject::anc, "RFC 8331 2.1",
     "The Extended Sequence Number does not step when, and only when, the RTP sequence number wraps.",
     "Keep one 32-bit counter, and send its high half in the payload header."},
    {Rule::anc_marker, "anc.marker", Severity::error, Subject::anc, "RFC 8331 2",
     "The marker bit is missing on the last packet of a frame or field, or set on another.",
     "Set the marker on exactly the last packet of each frame or field, even when that packet is empty."},
    {Rule::anc_keep_alive, "anc.keep-alive", Severity::error, Subject::anc, "ST 2110-40:2023 5.5",
     "No packet was sent for a frame, field or segment. The count is of those.",
     "When there is no ANC data, send a packet with ANC_Count 0 and the marker set."},
    {Rule::anc_order, "anc.order", Severity::error, Subject::anc, "ST 2110-40:2023 5.2.2",
     "Exact locations go backwards within a frame. On one line, HANC may come before or after VANC.",
     "Sort the ANC packets of each frame by line and offset before sending them."},
    {Rule::anc_location, "anc.location", Severity::warning, Subject::anc, "RFC 8331 7",
     "The location is outside the raster or the field, a packet has lines of both fields, or VANC lies in "
     "the picture.",
     "Use interface line numbers of the prevailing format, or 0x7FF for no proposal. An SDI output may drop "
     "these packets."},
    {Rule::anc_channel, "anc.channel", Severity::info, Subject::anc, "RFC 8331 2.1",
     "Captions or SCTE 104 are in the colour-difference channel. ST 334-1 and ST 2010 put them in luma.",
     "Clear the C bit, unless the SDI source has them there. Decoders may look only in luma."},
    {Rule::anc_format_change, "anc.format-change", Severity::warning, Subject::anc, "ST 2110-10:2022 7.6.1",
     "The video format changes within the capture. Each part is judged by its own format.",
     "Find out whether the source was switched or set up anew, and give the receivers the new SDP."},
    {Rule::anc_audio_or_edh, "anc.audio-or-edh", Severity::warning, Subject::anc, "ST 2110-40:2023 5.2.1",
     "The stream carries embedded audio, audio control or EDH packets.",
     "Filter these out in the gateway. Audio belongs in ST 2110-30 or -31."},
    {Rule::anc_protected_value, "anc.protected-value", Severity::warning, Subject::anc, "ST 291-1 9.1",
     "A user data word is 000 to 003 or 3FC to 3FF, which SDI keeps for synchronisation.",
     "Set bits 8 and 9 of each user data word. The sender probably writes 8-bit data and leaves them 0."},
    {Rule::anc_block_number, "anc.block-number", Severity::warning, Subject::anc, "ST 291-1",
     "The Data Block Number of a Type 1 packet skips. It runs from 1 to 255, or stays 0.",
     "Look for a device before the sender that drops ANC packets. If there is none, the inserter counts "
     "wrongly."},
    {Rule::anc_unregistered, "anc.unregistered", Severity::info, Subject::anc, "ST 291-1",
     "The DID and SDID are neither registered nor in a user range.",
     "Send private data under a DID from 50 to 5F, or from C0 to CF."},
    {Rule::timing_late, "timing.late", Severity::error, Subject::anc, "ST 2110-40:2023 6.5",
     "A packet arrived after its deadline: the time of its earliest location in the frame that its timestamp "
     "names, plus T_D. T_D is 1 ms in the CTM (6.5) and eight lines in the LLTM (6.4).",
     "Send each packet as its line passes, not at the end of the frame. Capture next to the sender, since "
     "network delay counts against it."},
    {Rule::timing_early, "timing.early", Severity::error, Subject::anc, "ST 2110-40:2023 6.5",
     "A packet arrived more than one frame period before its deadline.",
     "Hold each packet until its window opens, or check that the timestamp names the right frame."},
    {Rule::timing_spread, "timing.spread", Severity::warning, Subject::anc, "ST 2110-40:2023 6.5",
     "Deadlines cannot be judged, but a packet is over a whole window later than others against its "
     "timestamp, so that no clock offset would fit both. If other traffic was stamped meanwhile, this is "
     "timing.late.",
     "The sender or the capturing host stalled. Capture PTP or other traffic too, to tell which."},
    {Rule::fmx_marker, "fmx.marker", Severity::error, Subject::fmx, "ST 2110-41:2024 5.2",
     "The marker bit is set.", "Leave the marker 0. The K bit marks the end of an object."},
    {Rule::fmx_length, "fmx.length", Severity::error, Subject::fmx, "ST 2110-41:2024 5.4",
     "A Data Item Length is 0, a package overruns the payload, or bytes are left over.",
     "Set Length to the number of 32-bit words after the header word. The offset word of Annex A counts as "
     "one of them."},
    {Rule::fmx_keep_alive, "fmx.keep-alive", Severity::error, Subject::fmx, "ST 2110-41:2024 5.1",
     "Over 500 ms passed between packets.",
     "When there is nothing to send, send an RTP packet with an empty payload."},
    {Rule::fmx_ncm, "fmx.ncm", Severity::error, Subject::fmx, "ST 2110-41:2024 7",
     "C_INST exceeds C_MAX in the leaky bucket of the Network Compatibility Model.",
     "Space the packets of a burst by at least T_DRAIN, which --details gives. The limit applies at the "
     "sender's port, so capture there."},
    {Rule::fmx_reserved_type, "fmx.reserved-type", Severity::error, Subject::fmx, "ST 2110-41:2024 8.5",
     "A Data Item Type is in the reserved range, 0x300000 to 0x3FEFFF.",
     "Register a private type, or use the experimental range while developing."},
    {Rule::fmx_experimental_type, "fmx.experimental-type", Severity::info, Subject::fmx,
     "ST 2110-41:2024 8.6", "A Data Item Type is in the experimental range, 0x3FF000 to 0x3FFFFF.",
     "Register a type before the product ships, since others may use the same value."},
    {Rule::fmx_segment, "fmx.segment", Severity::error, Subject::fmx, "ST 2110-41:2024 Annex A",
     "Segment offsets skip or overlap, or an object never ends. Only types known or declared to use Annex A "
     "are judged.",
     "Count the offset in 32-bit words from 0, put Length - 1 words in each segment, and set the K bit on "
     "the last one."},
    {Rule::sdp_syntax, "sdp.syntax", Severity::error, Subject::sdp, "RFC 4566 5",
     "A required line is missing, malformed or out of order, or the payload types of the m=, a=rtpmap and "
     "a=fmtp lines differ.",
     "Correct the line as shown."},
    {Rule::sdp_media_type, "sdp.media-type", Severity::error, Subject::sdp, "RFC 8331 4",
     "The media type is not video/smpte291, or application/ST2110-41 (ST 2110-41 9.2.1).",
     "Correct the m= or a=rtpmap line as shown."},
    {Rule::sdp_payload_type, "sdp.payload-type", Severity::error, Subject::sdp, "ST 2110-10:2022 6.2",
     "The payload type is not in the dynamic range, 96 to 127.", "Choose a payload type from 96 to 127."},
    {Rule::sdp_clock_rate, "sdp.clock-rate", Severity::error, Subject::sdp, "ST 2110-40:2023 5.3",
     "The a=rtpmap line has no clock rate, or for ST 2110-40 one other than 90000.",
     "Correct the a=rtpmap line as shown."},
    {Rule::sdp_ssn, "sdp.ssn", Severity::error, Subject::sdp, "ST 2110-40:2023 7",
     "SSN is missing or wrong. ST 2110-40 wants ST2110-40:2023 with TM and ST2110-40:2018 without; :2021 "
     "reads as :2023. ST 2110-41 (6) wants ST2110-41:2024.",
     "Add or correct SSN, which names the edition of the standard. Senders built before 2023 have none, and "
     "--profile legacy only warns of that."},
    {Rule::sdp_tm, "sdp.tm", Severity::error, Subject::sdp, "ST 2110-40:2023 7",
     "TM is neither CTM nor LLTM.", "Write TM=CTM or TM=LLTM, or leave it out."},
    {Rule::sdp_exactframerate, "sdp.exactframerate", Severity::error, Subject::sdp, "ST 2110-40:2023 7",
     "exactframerate is missing, or is not a whole number or a fraction in lowest terms.",
     "Give frames, not fields, per second: 25 for 1080i50, and 30000/1001 for 1080i59.94."},
    {Rule::sdp_troff, "sdp.troff", Severity::error, Subject::sdp, "ST 2110-40:2023 7",
     "TROFF is not a whole number of microseconds below one frame period.",
     "Give TR_OFFSET itself in microseconds, or leave it out when it is the default."},
    {Rule::sdp_fid, "sdp.fid", Severity::error, Subject::sdp, "ST 2110-40:2023 7",
     "The stream is in an FID group.", "Remove the group, and give each stream an SDP of its own."},
    {Rule::sdp_did_sdid, "sdp.did-sdid", Severity::error, Subject::sdp, "RFC 8331 4",
     "A DID_SDID value is not of the form {0x61,0x01}, or gives a Type 1 DID an SDID other than 0.",
     "Write one DID_SDID parameter for each type, in hexadecimal and without blanks."},
    {Rule::sdp_vpid_code, "sdp.vpid-code", Severity::error, Subject::sdp, "RFC 8331 4",
     "VPID_Code is not one decimal number from 0 to 255, or is repeated.",
     "Give byte 1 of the ST 352 payload identifier in decimal, such as 133 for 1080 lines on 1.5G."},
    {Rule::sdp_dit, "sdp.dit", Severity::error, Subject::sdp, "ST 2110-41:2024 6",
     "DIT is not a list of upper-case hexadecimal types, separated by commas, without 0x or blanks.",
     "Correct the list as shown."},
    {Rule::sdp_dit_missing, "sdp.dit-missing", Severity::warning, Subject::sdp, "ST 2110-41:2024 6",
     "There is no DIT parameter.", "List the Data Item Types that may appear, such as DIT=100."},
    {Rule::sdp_ts_refclk, "sdp.ts-refclk", Severity::error, Subject::sdp, "ST 2110-10:2022 8.2",
     "a=ts-refclk is missing or malformed, or names a grandmaster without its domain.",
     "Name the grandmaster and domain, or write traceable; without PTP, use localmac."},
    {Rule::sdp_mediaclk, "sdp.mediaclk", Severity::error, Subject::sdp, "ST 2110-10:2022 8.3",
     "The media section has no a=mediaclk, or one that is neither direct=0 nor sender.",
     "Write a=mediaclk:direct=0 in each media section, and keep the RTP clock at zero offset."},
    {Rule::sdp_dup, "sdp.dup", Severity::error, Subject::sdp, "ST 2110-10:2022 8.5",
     "A DUP group is misplaced or names missing sections, or its legs share both addresses or differ in "
     "payload type.",
     "Put a=group:DUP at session level, and give the legs different source or destination addresses."},
    {Rule::sdp_tsmode, "sdp.tsmode", Severity::error, Subject::sdp, "ST 2110-10:2022 8.7",
     "TSMODE is not SAMP, NEW or PRES; SAMP (7.9) or PRES comes without TSDELAY; or TSDELAY is not whole "
     "microseconds.",
     "Give the transmission delay in microseconds, such as TSMODE=SAMP; TSDELAY=250."},
    {Rule::sdp_source_filter, "sdp.source-filter", Severity::warning, Subject::sdp, "ST 2110-10:2022 8.4",
     "A multicast stream has no inclusive source filter for its group; or a filter is for an address that no "
     "c= line has, or names a source that no host can have.",
     "Give the c= line and the filter the same group, and the filter the sender's address. A receiver that "
     "joins by a wrong one gets nothing."},
    {Rule::sdp_unreachable, "sdp.unreachable", Severity::info, Subject::sdp, "RFC 4566 5.7",
     "The SDP is legal, but no receiver would get the stream: its address is 0.0.0.0, its port or TTL is 0, "
     "or "
     "NMOS IS-05 has it turned off.",
     "This is usual in a template, and in a device that is not yet set up. Otherwise set it up, and fetch "
     "the "
     "SDP again."},
    {Rule::sdp_transport_params, "sdp.transport-params", Severity::warning, Subject::sdp, "AMWA IS-05",
     "In NMOS IS-05 JSON, the transport file has another address, port or source than transport_params. The "
     "stream is looked for where transport_params say.",
     "Another receiver that is given this file would listen in the wrong place. Fetch the sender's SDP "
     "again, "
     "or correct the connection in the controller."},
    {Rule::sdp_transport, "sdp.transport", Severity::warning, Subject::sdp, "ST 2110-10:2022 6.2",
     "The m= line names an RTP profile other than AVP.", "Use RTP/AVP. A receiver need know no other."},
    {Rule::sdp_tsdelay, "sdp.tsdelay", Severity::info, Subject::sdp, "ST 2110-10:2022 8.7",
     "TSMODE or TSDELAY is missing. Nearly every sender leaves them out, so this is off unless a profile "
     "names it.",
     "Signal both, so that receivers can align the stream with others."},
    {Rule::sdp_conflict, "sdp.conflict", Severity::warning, Subject::sdp, "RFC 4566 5.2",
     "Two SDP files describe one stream differently. The highest o= version governs; among equals, a packet "
     "need fit only one.",
     "Remove the stale file, and raise the o= version with each change."},
    {Rule::sdp_unread, "sdp.unread", Severity::info, Subject::capture, "SDP input",
     "A .json or .txt file in a folder of SDP cannot be read, and so is not used.",
     "Export it again, or move it out of the folder."},
    {Rule::sdp_style, "sdp.style", Severity::info, Subject::sdp, "ST 2110-10:2022 8.1",
     "Harmless untidiness: LF line ends, blank lines, a last semicolon, several streams in one file.",
     "Most receivers accept this; strict ones may not."},
    {Rule::match_stream_missing, "match.stream-missing", Severity::error, Subject::capture,
     "ST 2110-10:2022 8.1",
     "An SDP file named on the command line describes a stream that is not in the capture. For a file in a "
     "folder, or one leg of a redundant pair, this is only information.",
     "Check that the sender is on, and that the capturing host joined the group or the mirror includes it."},
    {Rule::match_payload_format, "match.payload-format", Severity::error, Subject::both,
     "ST 2110-10:2022 6.2", "The SDP names one of ST 2110-40 and ST 2110-41, and the packets are the other.",
     "Correct the a=rtpmap line. The stream is judged as what its packets show."},
    {Rule::match_payload_type, "match.payload-type", Severity::error, Subject::both, "ST 2110-10:2022 6.2",
     "The packets' payload type is not one that the SDP lists.",
     "Receivers drop these packets. Fetch the SDP again, or correct the sender."},
    {Rule::match_source, "match.source", Severity::error, Subject::both, "ST 2110-10:2022 8.4",
     "The packets come from an address that the source filter does not include.",
     "A receiver that joins by source gets nothing. Correct the a=source-filter line."},
    {Rule::match_frame_rate, "match.frame-rate", Severity::error, Subject::anc, "ST 2110-40:2023 7",
     "The timestamps show another frame rate than exactframerate or --video-format. The rest is judged by "
     "what the packets show.",
     "Give the rate in frames a second, and not fields. If the rate is right, the sender is leaving out the "
     "packets of every other frame."},
    {Rule::match_did_sdid, "match.did-sdid", Severity::error, Subject::anc, "RFC 8331 3.1",
     "The SDP lists DID_SDID values, and an ANC packet is of another type.",
     "List every type that the stream may carry, or none."},
    {Rule::match_vpid_code, "match.vpid-code", Severity::error, Subject::anc, "ST 2110-40:2023 5.2.2",
     "Exact lines or data streams are sent and the SDP has no VPID_Code, or the packets contradict it.",
     "Add the VPID_Code of the SDI format that the line numbers refer to."},
    {Rule::match_grandmaster, "match.grandmaster", Severity::warning, Subject::both, "ST 2110-10:2022 8.2",
     "PTP in the capture has another grandmaster or domain than a=ts-refclk, or differs from the SDP in "
     "whether it is traceable.",
     "The SDP may be older than a change of grandmaster. Otherwise the sender follows another clock, or "
     "names "
     "the wrong one."},
    {Rule::match_dit, "match.dit", Severity::info, Subject::fmx, "ST 2110-41:2024 6",
     "A Data Item Type appears that the DIT parameter does not list.",
     "This is legal. Listing it helps receivers to choose."},
    {Rule::match_reference_clock, "match.reference-clock", Severity::info, Subject::both,
     "ST 2110-10:2022 7.2",
     "The capture has PTP, but the SDP names another reference clock, such as localmac.",
     "Lock the sender to the PTP of its network, if it can hear it."},
    {Rule::match_tsdelay, "match.tsdelay", Severity::info, Subject::anc, "ST 2110-10:2022 8.7",
     "TSDELAY is further from the measured transmission delay than 1 ms and a tenth of that delay.",
     "Signal the delay that the report measures, if the capture was taken next to the sender."},
    {Rule::match_dup_group, "match.dup-group", Severity::info, Subject::both, "ST 2110-10:2022 8.5",
     "Two streams have the same RTP packets, but the SDP does not group them.",
     "If they are legs of one stream, describe both in one SDP with a=group:DUP."},
    {Rule::match_rtcp, "match.rtcp", Severity::info, Subject::both, "ST 2110-10:2022 8.4",
     "RTCP goes to a source-specific group, but the SDP does not say how receivers answer (RFC 5760).",
     "Add a=rtcp-unicast, and a=multicast-rtcp if the port is not the next (RFC 6128)."},
    {Rule::match_stream_number, "match.stream-number", Severity::info, Subject::anc, "RFC 8331 2.1",
     "StreamNum names a data stream or link that the interface of VPID_Code does not have.",
     "Count data streams from 0. Links A and B, and the left and right eyes, are 0 and 1."},
    {Rule::dup_mismatch, "dup.mismatch", Severity::error, Subject::both, "ST 2022-7:2019 6",
     "The legs of a redundant pair differ in their RTP header or payload. Where no SDP pairs them, this only "
     "warns.",
     "Build each RTP packet once and send the same bytes on every leg."},
    {Rule::dup_loss, "dup.loss", Severity::error, Subject::both, "ST 2022-7:2019 7",
     "A packet is missing on every leg, so that no receiver can restore it. Where no SDP pairs them, this "
     "only warns.",
     "Capture at the sender's own ports. The loss is in the sender, in a part that the paths share, or in "
     "the capturing host."},
    {Rule::dup_leg_down, "dup.leg-down", Severity::warning, Subject::both, "ST 2022-7:2019 6",
     "One leg is absent for over two seconds while another goes on.",
     "The stream has no protection meanwhile. Check that leg's port on the sender, and its network."},
    {Rule::video_offset, "video.offset", Severity::warning, Subject::anc, "ST 2110-40:2023 5.4",
     "For four fields or frames in a row, ANC is stamped whole fields or frames from the video that it "
     "arrives with; or its timestamps slip against the video's by over 500 µs. It is information where the "
     "video is a guess.",
     "Captions and triggers fall on the wrong frame. Give ANC the timestamp of its own picture, and delay "
     "both alike."},
    {Rule::ptp_grandmaster_change, "ptp.grandmaster-change", Severity::info, Subject::capture,
     "IEEE 1588-2008 9.3", "Another grandmaster takes over a domain.",
     "If nobody switched it, look at why the first one went. Senders may step as they follow."},
    {Rule::ptp_two_leaders, "ptp.two-leaders", Severity::info, Subject::capture, "IEEE 1588-2008 9.3",
     "Two clocks lead one domain on one link for over 3 s, or for over half a second with no changeover.",
     "They do not hear each other's Announce, or one is forced to lead. A mirror of several links also shows "
     "this."},
    {Rule::ptp_outage, "ptp.outage", Severity::info, Subject::capture, "IEEE 1588-2008 7.7.3.1",
     "A domain has no Sync, or no Announce, for over 3 s and over three of their intervals, while other "
     "packets come. A lapsed join of the capturing host looks the same, so this is off unless a profile "
     "names it.",
     "Followers run free meanwhile. Look at the leader, and at the switch's PTP and IGMP for this port."},
    {Rule::ptp_interval, "ptp.interval", Severity::info, Subject::capture, "ST 2059-2:2021 6.5",
     "Sync or Announce comes over 30 % from the interval in its header, or a header's interval is outside "
     "the profile.",
     "Set the leader to the SMPTE profile. Its defaults are 8 Syncs and 1 Announce a second."},
    {Rule::ptp_clock_class, "ptp.clock-class", Severity::info, Subject::capture, "IEEE 1588-2008 7.6.2.4",
     "The grandmaster's clockClass is not 6, so it is not locked to a reference on the PTP timescale.",
     "Check its GNSS antenna or other reference. The plant still keeps in step with itself, but drifts from "
     "others."},
    {Rule::ptp_timescale, "ptp.timescale", Severity::info, Subject::capture, "IEEE 1588-2008 7.2",
     "The grandmaster announces an arbitrary timescale, or a valid UTC offset under 37 s in a capture from "
     "2017 or later.",
     "Time of day, and time code made from it, may be wrong. Check that the intended grandmaster leads."},
    {Rule::ptp_follow_up, "ptp.follow-up", Severity::info, Subject::capture, "IEEE 1588-2008 9.5.10",
     "A two-step Sync has no Follow_Up.",
     "Followers cannot use that Sync. Check the load on the leader, and that the capture includes UDP port "
     "320."},
    {Rule::ptp_metadata, "ptp.metadata", Severity::info, Subject::capture, "ST 2059-2:2021 6.12",
     "The SMPTE metadata says that the grandmaster is free-running or still locking.",
     "Check its reference. While it locks by a jump, time steps."},
    {Rule::expect_stream, "expect.stream", Severity::error, Subject::capture, "Profile",
     "The profile expects a stream that is not in the capture.",
     "Check that the sender is on, and that the capturing host joined the group or the mirror includes it."},
    {Rule::expect_content, "expect.content", Severity::error, Subject::both, "Profile",
     "A stream lacks a type that the profile expects, at all or in some frame; or a channel has no text, at "
     "all or for longer than the profile allows.",
     "Check that the data reaches the sender, and that its DID filter lets that type through."},
    {Rule::capture_truncated, "capture.truncated", Severity::warning, Subject::capture, "Capture",
     "A file ends inside a record, is damaged, or was not read to its end. All that can be read is judged. "
     "If "
     "more than a last record is unread, no stream can pass.",
     "Copy the file again. If it is the same, the capture was stopped abruptly, so take another."},
    {Rule::capture_snaplen, "capture.snaplen", Severity::warning, Subject::capture, "Capture",
     "Packets of a stream were cut short when captured, so their checksums cannot be judged.",
     "Capture with a snap length of at least 1600 bytes."},
    {Rule::capture_time, "capture.time", Severity::warning, Subject::capture, "Capture",
     "Capture time runs backwards on one interface: within one flow, or by over 1 ms between flows.",
     "The capturing host's clock was stepped, or files were joined out of order. reordercap sorts a "
     "capture."},
    {Rule::capture_drops, "capture.drops", Severity::info, Subject::capture, "Capture",
     "The capture records that its host dropped packets. Loss that they can explain is only information.",
     "Capture with a larger buffer (tcpdump -B) and a narrower filter."},
    {Rule::capture_stall, "capture.stall", Severity::info, Subject::capture, "Capture",
     "Packets of several separate senders were held up or lost at the same instant, and no flow went on "
     "meanwhile. The capturing host or a path that they share did it, so it fails no sender.",
     "Capture with hardware timestamps, or on a host with less to do. If a second host shows the same stall, "
     "look at the switch that the senders share."},
    {Rule::capture_link_errors, "capture.link-errors", Severity::info, Subject::capture, "Capture",
     "The capture marks frames as damaged on the link, as by a wrong CRC. They are not judged, and loss that "
     "they can explain is only information.",
     "Check the cable, the optics and the tap. If the link is the plant's own, receivers lose these too."},
    {Rule::capture_offload, "capture.offload", Severity::info, Subject::capture, "Capture",
     "The capturing host joined datagrams by offload. Each is judged, but only the first has its own time.",
     "Turn it off for the capture: ethtool -K INTERFACE gro off."},
    {Rule::capture_checksum_offload, "capture.checksum-offload", Severity::info, Subject::capture, "Capture",
     "A UDP checksum holds only the sum of the pseudo-header, which a host leaves for its network card to "
     "finish. Such a checksum cannot be judged.",
     "This is usual on the sending host and on virtual links. To judge the checksums, capture on another "
     "host. If they are unfinished there too, turn off the sender's checksum offload."},
    {Rule::capture_empty, "capture.empty", Severity::info, Subject::capture, "Capture",
     "One of several files is empty, or ends inside its header.",
     "This is usual for the newest file of a ring buffer."},
    {Rule::capture_limit, "capture.limit", Severity::info, Subject::capture, "Capture",
     "The capture passes a limit on what is kept, so part of it is not listed or used.",
     "Filter the capture down to the streams that matter, with their PTP."},
};

}  // namespace ancscope
