#include "core/net/address.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "core/text.hpp"

namespace ancscope {
namespace {

std::optional<std::uint32_t> parse_dotted(std::string_view text) {
  const auto parts = split(text, '.');
  if (parts.size() != 4) return {};
  std::uint32_t value = 0;
  for (const std::string_view part : parts) {
    // Some read a leading zero as octal.
    const auto byte = part.size() > 1 && part.front() == '0' ? std::nullopt : parse_decimal(part, 0xFF);
    if (!byte) return {};
    value = value << 8 | static_cast<std::uint32_t>(*byte);
  }
  return value;
}

// The groups of sixteen bits on one side of "::".
std::optional<std::vector<std::uint64_t>> parse_groups(std::string_view text, bool may_end_dotted) {
  std::vector<std::uint64_t> groups;
  if (text.empty()) return groups;
  const auto parts = split(text, ':');
  for (const std::string_view& part : parts) {
    if (const auto group = part.size() <= 4 ? parse_hex(part, 0xFFFF) : std::nullopt) {
      groups.push_back(static_cast<std::uint64_t>(*group));
      continue;
    }
    const auto dotted = may_end_dotted && &part == &parts.back() ? parse_dotted(part) : std::nullopt;
    if (!dotted) return {};
    groups.insert(groups.end(), {*dotted >> 16, *dotted & 0xFFFF});
  }
  return groups;
}

std::string dotted_text(std::uint32_t value) {
  return fmt::format("{}.{}.{}.{}", value >> 24, value >> 16 & 0xFF, value >> 8 & 0xFF, value & 0xFF);
}

}  // namespace

// RFC 4291 2.2. The systems' own functions differ from one another.
std::optional<IpAddress> parse_address(std::string_view text) {
  if (const auto dotted = parse_dotted(text)) return IpAddress::v4(*dotted);
  const std::size_t gap = text.find("::");
  const bool has_gap = gap != std::string_view::npos;
  auto groups = parse_groups(text.substr(0, gap), !has_gap);
  const auto tail = parse_groups(has_gap ? text.substr(gap + 2) : "", true);
  if (!groups || !tail || (has_gap ? groups->size() + tail->size() > 7 : groups->size() != 8)) return {};
  groups->resize(8 - tail->size());
  groups->insert(groups->end(), tail->begin(), tail->end());
  IpAddress address;
  for (std::size_t i = 0; i < 8; ++i)
    (i < 4 ? address.high : address.low) |= (*groups)[i] << (48 - 16 * (i % 4));
  return address;
}

bool is_host_name(std::string_view text) {
  if (text.ends_with('.')) text.remove_suffix(1);
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  const auto is_allowed = [&](char c) {
    return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '-' || c == '_';
  };
  const auto is_label = [&](std::string_view label) {
    return !label.empty() && std::ranges::all_of(label, is_allowed);
  };
  const auto is_number = [&](std::string_view label) { return std::ranges::all_of(label, is_digit); };
  const std::vector<std::string_view> labels = split(text, '.');
  if (labels.empty() || !std::ranges::all_of(labels, is_label) || is_number(labels.back())) return false;
  const bool ends_as_address = labels.size() > 1 && is_digit(labels.back().front());
  return !ends_as_address && (labels.size() != 4 || std::ranges::count_if(labels, is_number) < 3);
}

std::optional<Endpoint> parse_endpoint(std::string_view text) {
  if (const auto address = parse_address(text)) return Endpoint{*address, 0};
  const std::size_t colon = text.rfind(':');
  if (colon == std::string_view::npos) return {};
  std::string_view host = text.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  const auto address = parse_address(host);
  const auto port = parse_decimal(text.substr(colon + 1), 0xFFFF);
  if (!address || !port) return {};
  return Endpoint{*address, static_cast<std::uint16_t>(*port)};
}

// RFC 5952.
std::string to_text(const IpAddress& address) {
  if (address.is_v4()) return dotted_text(address.last32());
  if (address.high == 0 && address.low >> 32 == 0 && address.low >> 16 != 0)
    return "::" + dotted_text(address.last32());
  const auto group = [&](int i) {
    return (i < 4 ? address.high : address.low) >> (48 - 16 * (i % 4)) & 0xFFFF;
  };
  int gap = 8;
  int gap_size = 1;
  for (int i = 0, run = 0; i < 8; ++i) {
    run = group(i) == 0 ? run + 1 : 0;
    if (run > gap_size) std::tie(gap, gap_size) = std::pair(i + 1 - run, run);
  }
  std::string text;
  for (int i = 0; i < 8; ++i) {
    if (i == gap) text += "::";
    if (i < gap || i >= gap + gap_size)
      text += fmt::format("{}{:x}", i == 0 || text.ends_with(':') ? "" : ":", group(i));
  }
  return text;
}

std::string to_text(const Endpoint& endpoint) {
  std::string host = to_text(endpoint.address);
  if (endpoint.port == 0) return host;
  return fmt::format("{}:{}", endpoint.address.is_v4() ? host : "[" + host + "]", endpoint.port);
}

std::string eui_text(std::uint64_t value, int size) {
  std::vector<std::uint8_t> bytes;
  for (int i = size - 1; i >= 0; --i) bytes.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
  return hex_text(bytes, "-");
}

std::optional<std::uint64_t> parse_eui(std::string_view text, int size) {
  const auto parts = split(text, '-');
  if (std::ssize(parts) != size) return {};
  std::uint64_t value = 0;
  for (const std::string_view part : parts) {
    const auto byte = parse_hex(part, 0xFF);
    if (!byte || part.size() != 2) return {};
    value = value << 8 | static_cast<std::uint64_t>(*byte);
  }
  return value;
}

}  // namespace ancscope
