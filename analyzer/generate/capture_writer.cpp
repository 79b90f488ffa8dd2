#include "analyzer/generate/capture_writer.hpp"

#include <list>

#include "analyzer/output.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "platform/paths.hpp"
#include "synth/files.hpp"

namespace ancscope {
namespace {

std::uint64_t write_packets(synth::Generator& generator, bool pcapng, OutputFile& file) {
  constexpr std::size_t kWrittenAtOnce = std::size_t{64} << 10;
  synth::Buffer bytes = pcapng ? synth::pcapng_header({{}}) : synth::pcap_header();
  std::uint64_t count = 0;
  for (; const auto packet = generator.next(); ++count) {
    pcapng ? synth::append_pcapng_packet(bytes, *packet) : synth::append_pcap_packet(bytes, *packet);
    if (bytes.size() < kWrittenAtOnce) continue;
    file.write(as_text(bytes));
    bytes.clear();
  }
  file.write(as_text(bytes));
  file.flush();
  return count;
}

}  // namespace

std::vector<std::string> sdp_paths(const synth::Recipe& recipe, const std::string& path) {
  if (path.empty()) return {};
  if (!recipe.anc || !recipe.fmx) return {path};
  if (path == "-")
    throw InputError("each of the two streams has an SDP of its own, so --sdp-out needs a file name");
  std::string second = path;
  return {path, second.insert(path.size() - path_text(as_path(path).extension()).size(), ".st2110-41")};
}

std::uint64_t write_generated(synth::Generator& generator, const std::string& path,
                              const std::string& sdp_path) {
  std::list<OutputFile> files;
  const std::vector<std::string> paths = sdp_paths(generator.recipe(), sdp_path), texts = generator.sdps();
  for (std::size_t i = 0; i < paths.size(); ++i) {
    files.emplace_back(paths[i]).write(texts[i]);
    files.back().flush();
  }
  const std::uint64_t count =
      path.empty() ? 0 : write_packets(generator, upper(path).ends_with(".PCAPNG"), files.emplace_back(path));
  for (OutputFile& file : files) file.commit();
  return count;
}

}  // namespace ancscope
