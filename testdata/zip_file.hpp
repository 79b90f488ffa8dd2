// Zips to order, by PKWARE's APPNOTE.TXT, with names of any bytes.
#pragma once

#include "testdata/encoders.hpp"

namespace ancscope::testdata {

struct Zipped {
  std::string name;
  Buffer bytes;
  // Sets the language encoding flag.
  bool utf8 = false;
  // If not empty, it goes into an Info-ZIP Unicode Path extra field.
  std::string unicode_path;
  bool deflated = true;
  // The CRC and the sizes follow the data, as when a zip is written to a pipe.
  bool descriptor = false;
};

Buffer as_zip(const std::vector<Zipped>& members);

// One file for each `per_file` packets, as `tcpdump -C` leaves them.
std::vector<Zipped> ring_buffer_of(const Capture& capture, std::size_t per_file);

}  // namespace ancscope::testdata
