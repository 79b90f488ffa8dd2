// The measurements that show a clause to be kept, in words.
#pragma once

#include "rules/result.hpp"

namespace ancscope {

// Each gives nothing if the stream's result lacks the measurement, and then the clause cannot pass.
using ClauseMeasure = std::string (*)(const StreamResult&);

// "The SDP has TM=CTM, and no TROFF."
std::string quote_sdp(const StreamResult& stream, const std::vector<SdpItem>& items);

namespace measured {

// Of any stream.
std::string rtp_headers(const StreamResult& stream);
std::string sequence(const StreamResult& stream);
std::string payload_type(const StreamResult& stream);
std::string one_session(const StreamResult& stream);
std::string udp_size(const StreamResult& stream);
std::string no_fragments(const StreamResult& stream);
std::string destination(const StreamResult& stream);
std::string legs(const StreamResult& stream);
std::string source(const StreamResult& stream);
std::string grandmaster(const StreamResult& stream);
std::string against_sdp(const StreamResult& stream);

// Of ST 2110-40.
std::string payloads(const StreamResult& stream);
std::string lengths(const StreamResult& stream);
std::string field_bits(const StreamResult& stream);
std::string zero_bits(const StreamResult& stream);
std::string checksums(const StreamResult& stream);
std::string markers(const StreamResult& stream);
std::string anc_types(const StreamResult& stream);
std::string locations(const StreamResult& stream);
std::string clock_rate(const StreamResult& stream);
std::string timestamp_steps(const StreamResult& stream);
std::string frame_grid(const StreamResult& stream);
std::string clock_offset(const StreamResult& stream);
std::string anc_keep_alive(const StreamResult& stream);
std::string window(const StreamResult& stream);
std::string frame_rate(const StreamResult& stream);
std::string vpid_code(const StreamResult& stream);

// Of ST 2110-41.
std::string fmx_keep_alive(const StreamResult& stream);
std::string no_marker(const StreamResult& stream);
std::string packages(const StreamResult& stream);
std::string item_types(const StreamResult& stream);
std::string bucket(const StreamResult& stream);
std::string segments(const StreamResult& stream);

}  // namespace measured
}  // namespace ancscope
