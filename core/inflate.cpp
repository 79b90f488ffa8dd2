#include "core/inflate.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <array>

namespace ancscope {

Inflated inflate_bytes(Bytes zipped, std::size_t limit) {
  Inflated result;
  z_stream stream{};
  constexpr int kEitherHeader = MAX_WBITS + 32;
  int status = inflateInit2(&stream, kEitherHeader);
  stream.next_in = zipped.data();
  stream.avail_in = static_cast<uInt>(zipped.size());
  std::array<std::uint8_t, 16384> chunk{};
  while (status == Z_OK && result.data.size() <= limit) {
    stream.next_out = chunk.data();
    stream.avail_out = chunk.size();
    status = inflate(&stream, Z_NO_FLUSH);
    result.data += as_text(Bytes(chunk).first(chunk.size() - stream.avail_out));
  }
  inflateEnd(&stream);
  if (result.data.size() > limit) {
    result.data.resize(limit);
    result.status = Inflated::Status::too_large;
  } else if (status != Z_STREAM_END) {
    result.status = Inflated::Status::corrupt;
  }
  return result;
}

}  // namespace ancscope
