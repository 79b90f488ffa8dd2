#include "analyzer/selection.hpp"

namespace ancscope {
namespace {

bool can_carry(ContentType type, Channel channel) {
  if (type.kind != StreamKind::anc) return false;
  const bool teletext = channel.kind == Channel::Kind::page;
  const bool cea708 = channel.kind == Channel::Kind::service;
  switch (type.code) {
    case 0x6101: return !teletext;             // Caption distribution packets.
    case 0x6102: return !teletext && !cea708;  // CEA-608 by ST 334-1.
    case 0x4108: return !cea708;               // ST 2031.
    case 0x4302:                               // OP-47, and its multipacket.
    case 0x4303: return teletext;
    default: return false;
  }
}

}  // namespace

Selection::Selection(const Arguments& arguments) {
  for (const std::string& text : arguments.streams) {
    const auto stream = parse_endpoint(text);
    if (!stream)
      throw InputError(fmt::format(
          "--stream is '{}', but must be a destination such as 239.1.40.1 or 239.1.40.1:50040", text));
    streams_.push_back(*stream);
  }
  for (const std::string& text : arguments.types) add_type(text);
}

// Names come first, since "afd" and "cc1" are also hexadecimal numbers.
void Selection::add_type(const std::string& text) {
  if (const auto channel = parse_channel(text)) {
    channels_.insert(*channel);
    return;
  }
  if (const auto type = content_type_named(text)) return types_.push_back(*type);
  if (const auto type = parse_content_type(text)) return types_.push_back(*type);
  const std::vector<std::string> names = content_type_names();
  throw InputError(
      fmt::format("--type is '{}', but must be a DID/SDID such as 61/01, a Data Item Type such as 0x100, a "
                  "channel such as cc1, service1 or page888, or one of {}.{}",
                  text, join(names, ", "), suggestion(text, names)));
}

bool Selection::has(const Endpoint& destination) const {
  return streams_.empty() ||
         std::ranges::any_of(streams_, [&](const Endpoint& stream) { return selects(stream, destination); });
}

bool Selection::has(StreamKind kind) const {
  if (std::ranges::count(types_, kind, &ContentType::kind) > 0) return true;
  return channels_.empty() ? types_.empty() : kind == StreamKind::anc;
}

bool Selection::has(ContentType type) const {
  return has_whole(type) ||
         std::ranges::any_of(channels_, [&](Channel channel) { return can_carry(type, channel); });
}

bool Selection::has_whole(ContentType type) const {
  return (types_.empty() && channels_.empty()) || std::ranges::count(types_, type) > 0;
}

}  // namespace ancscope
