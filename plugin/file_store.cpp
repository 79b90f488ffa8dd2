#include "plugin/file_store.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace ancscope::plugin {

void FileStore::append(const std::string& name, std::string_view text, const FileSource& source) {
  constexpr std::size_t kLongestTail = 4096;
  if (cut_at_ == 0 && text_bytes_ + text.size() > limits_.text_bytes) cut_at_ = source.packet;
  if (cut_at_ != 0) return;
  File& file = files_.try_emplace(name, File{source.destination, source.first_of_stream}).first->second;
  text_bytes_ += text.size();
  file.size += text.size();
  file.tail += text;
  if (file.tail.size() >= kLongestTail) spill(file);
}

bool FileStore::add(const std::string& name, std::string_view contents, const FileSource& source) {
  // Once one is left out, all later ones are, so that the numbers of the files have no gaps to hide.
  if (object_bytes_ + contents.size() > limits_.object_bytes) objects_ = limits_.objects;
  if (objects_ == limits_.objects) return false;
  ++objects_;
  object_bytes_ += contents.size();
  spill(files_[name] = {source.destination, source.packet, contents.size(), {}, std::string(contents)});
  return true;
}

std::string FileStore::limit_text() const {
  return fmt::format("Wireshark exports at most {} objects, and {} MiB of them.", limits_.objects,
                     limits_.object_bytes >> 20);
}

void FileStore::spill(File& file) {
  const Extent part{scratch_.size(), file.tail.size()};
  scratch_failed_ = scratch_failed_ || !scratch_.append(as_bytes(file.tail));
  if (scratch_failed_) return;
  file.parts.push_back(part);
  std::string().swap(file.tail);
}

bool FileStore::read(const File& file, std::span<std::uint8_t> bytes) const {
  for (const Extent& part : file.parts) {
    if (!scratch_.read(part.at, bytes.first(part.size))) return false;
    bytes = bytes.subspan(part.size);
  }
  std::ranges::copy(as_bytes(file.tail), bytes.begin());
  return true;
}

}  // namespace ancscope::plugin
