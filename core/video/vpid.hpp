// What an ST 352 payload identifier says about the raster.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/video/raster.hpp"

namespace ancscope {

constexpr AncType kVpidType = 0x4101;

// Byte 1, which is also the SDP's VPID_Code.
struct VpidInterface {
  enum class Lines : std::uint8_t { unknown, sd, l720, l1080 };

  std::uint8_t code = 0;
  std::string_view name;
  Lines lines = Lines::unknown;
  // Level B-DL and ST 372: pictures at 48 to 60 frames/s ride in an interlaced container at half the rate.
  bool dual_link = false;

  bool allows(const VideoFormat& format) const;
  // The most data streams that any reading of the interface gives it, with Y and C counted apart.
  unsigned most_streams() const;
};

// Unknown codes give an interface without a name that allows every format.
VpidInterface vpid_interface(std::uint8_t code);

struct Vpid {
  // The four bytes, the first highest.
  std::uint32_t word = 0;

  constexpr std::uint8_t code() const { return static_cast<std::uint8_t>(word >> 24); }
  constexpr bool progressive_transport() const { return (word & 0x800000) != 0; }
  constexpr bool progressive_picture() const { return (word & 0x400000) != 0; }
  constexpr unsigned rate_code() const { return word >> 16 & 15; }
  constexpr bool is_2048_wide() const { return (word & 0x4000) != 0; }
  // The same interface, scan and rate.
  constexpr bool has_format_of(Vpid other) const { return ((word ^ other.word) & 0xFFCF0000) == 0; }

  std::optional<Rate> picture_rate() const;
  // Of the transport, which is what ANC locations refer to.
  std::optional<Scan> scan() const;
  std::optional<Rate> frame_rate() const;

 private:
  bool in_interlaced_container() const;
};

// The VPID_Code of the commonest interface for a format.
std::uint8_t usual_vpid_code(const VideoFormat& format);

}  // namespace ancscope
