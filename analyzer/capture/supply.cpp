#include "analyzer/capture/supply.hpp"

#include <array>

#include "analyzer/capture/file_hashes.hpp"
#include "analyzer/capture/zip.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "platform/files.hpp"
#include "platform/paths.hpp"

namespace ancscope {

std::string plain_name_of(const std::string& path) {
  std::string name = upper(path);
  for (const std::string_view packed : {".GZ", ".ZST", ".XZ", ".BZ2", ".LZ4"}) {
    if (name.ends_with(packed)) name.resize(name.size() - packed.size());
  }
  name.resize(name.find_last_not_of("0123456789") + 1);
  return name;
}

bool is_named_as_capture(const std::string& path) {
  const std::string name = plain_name_of(path);
  return std::ranges::any_of(std::array{".PCAP", ".PCAPNG", ".CAP", ".ERF", ".SNOOP"},
                             [&](const char* ending) { return name.ends_with(ending); });
}

bool is_pipe(const std::string& path) { return path == "-" || is_special_file(path); }

std::vector<Supply> supplies_at(const std::string& path, FileHashes* hashes) {
  std::error_code error;
  const std::uint64_t size = is_pipe(path) ? 0 : std::filesystem::file_size(as_path(path), error);
  const bool regular = !error && size > 0;
  auto source = open_bytes(path);
  if (hashes != nullptr && is_pipe(path)) source = hashes->of_pipe(path, std::move(source));
  auto bytes = std::make_unique<Peeked>(std::move(source), 4);
  if (begins_zip(bytes->head())) {
    if constexpr (ANCSCOPE_HAS_ZIP)
      return regular ? captures_in_zip(path) : captures_in_zip(*bytes, display_name(path));
    throw InputError(display_name(path), "this build cannot read zip; unzip it first");
  }
  if (regular) return {{path, size, [path] { return open_bytes(path); }}};
  const auto held = std::make_shared<std::unique_ptr<ByteSource>>(std::move(bytes));
  return {{display_name(path), 0, [held] { return std::move(*held); }}};
}

std::vector<Supply> supplies_of(const std::vector<std::string>& paths, FileHashes* hashes) {
  if (std::ranges::count(paths, "-") > 1) throw InputError("standard input can be read only once");
  std::vector<Supply> supplies;
  for (const std::string& path : paths)
    std::ranges::move(supplies_at(path, hashes), std::back_inserter(supplies));
  return supplies;
}

void make_rereadable(Supply& supply) {
  if (supply.size > 0) return;
  const auto bytes = supply.open();
  stop_reading_on_interrupt();
  const std::shared_ptr<Temporary> copy = copy_to_temporary(*bytes, supply.name);
  end_on_interrupt();
  if (const Damage damage = bytes->damage(); !damage.cause.empty())
    throw InputError(supply.name, damage.cause);
  supply.size = std::max<std::uint64_t>(bytes->consumed(), 1);
  supply.open = [copy] { return open_bytes(copy->path()); };
}

}  // namespace ancscope
