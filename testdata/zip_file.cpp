#include "testdata/zip_file.hpp"

#include <zlib.h>

#include "synth/files.hpp"

namespace ancscope::testdata {
namespace {

void put_little(Buffer& buffer, std::uint64_t value, int size) {
  put(buffer, value, size);
  std::reverse(buffer.end() - size, buffer.end());
}

std::uint64_t crc_of(const Buffer& bytes) { return crc32_z(0, bytes.data(), bytes.size()); }

// gzip has ten bytes before the deflated data, and eight after it.
Buffer deflated_bytes(const Buffer& bytes) {
  const Buffer gzip = gzipped(bytes);
  return {gzip.begin() + 10, gzip.end() - 8};
}

Buffer unicode_path_field(const Zipped& member) {
  Buffer field;
  if (member.unicode_path.empty()) return field;
  put_little(field, 0x7075, 2);
  put_little(field, 5 + member.unicode_path.size(), 2);
  put_little(field, 1, 1);
  put_little(field, crc_of(from_text(member.name)), 4);
  put(field, from_text(member.unicode_path));
  return field;
}

// What the local and the central header share, from the version needed to the length of the extra fields.
void put_shared_fields(Buffer& buffer, const Zipped& member, const Buffer& totals) {
  put_little(buffer, 20, 2);
  put_little(buffer, (member.utf8 ? 0x800U : 0U) | (member.descriptor ? 8U : 0U), 2);
  put_little(buffer, member.deflated ? 8 : 0, 2);
  put_little(buffer, 0x5D210000, 4);
  put(buffer, totals);
  put_little(buffer, member.name.size(), 2);
  put_little(buffer, unicode_path_field(member).size(), 2);
}

}  // namespace

Buffer as_zip(const std::vector<Zipped>& members) {
  Buffer zip;
  Buffer directory;
  for (const Zipped& member : members) {
    const Buffer data = member.deflated ? deflated_bytes(member.bytes) : member.bytes;
    Buffer totals;
    put_little(totals, crc_of(member.bytes), 4);
    put_little(totals, data.size(), 4);
    put_little(totals, member.bytes.size(), 4);
    Buffer name_and_extra = from_text(member.name);
    put(name_and_extra, unicode_path_field(member));

    put(directory, from_hex("504B0102 1400"));
    put_shared_fields(directory, member, totals);
    put(directory, Buffer(10));
    put_little(directory, zip.size(), 4);
    put(directory, name_and_extra);

    put(zip, from_hex("504B0304"));
    put_shared_fields(zip, member, member.descriptor ? Buffer(12) : totals);
    put(zip, name_and_extra);
    put(zip, data);
    if (member.descriptor) put(zip, from_hex("504B0708")), put(zip, totals);
  }
  const std::size_t offset = zip.size();
  put(zip, directory);
  put(zip, from_hex("504B0506 0000 0000"));
  put_little(zip, members.size(), 2);
  put_little(zip, members.size(), 2);
  put_little(zip, directory.size(), 4);
  put_little(zip, offset, 4);
  put_little(zip, 0, 2);
  return zip;
}

std::vector<Zipped> ring_buffer_of(const Capture& capture, std::size_t per_file) {
  std::vector<Zipped> files;
  for (std::size_t at = 0; at < capture.size(); at += per_file) {
    const auto packets = std::span(capture).subspan(at, std::min(per_file, capture.size() - at));
    files.push_back({"ring.pcap" + std::to_string(files.size()), as_pcap({packets.begin(), packets.end()})});
  }
  return files;
}

}  // namespace ancscope::testdata
