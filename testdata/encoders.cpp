#include "testdata/encoders.hpp"

#include <fstream>
#include <stdexcept>

namespace ancscope::testdata {

void write_file(const std::string& path, Bytes bytes) {
  std::ofstream file(path, std::ios::binary);
  if (!(file << as_text(bytes) << std::flush)) throw std::runtime_error("cannot write " + path);
}

}  // namespace ancscope::testdata
