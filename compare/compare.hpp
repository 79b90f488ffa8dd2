// What a device or an update did to the streams. docs/architecture.md describes the steps.
#pragma once

#include <memory>

#include "compare/comparison.hpp"
#include "rules/observer.hpp"
#include "rules/settings.hpp"

namespace ancscope {

class PacketStore;
struct InputFacts;

// One side of a comparison. For a capture, it hears the engine's packets and is then given the result.
class ComparisonInput final : public Observer {
 public:
  explicit ComparisonInput(std::string name);
  ComparisonInput(const ComparisonInput&) = delete;
  ComparisonInput& operator=(const ComparisonInput&) = delete;
  ~ComparisonInput() override;

  void packet(const StreamPacket& packet) override;
  // `unread` says that a file could not be read to its end.
  void conclude(const Result& result, bool unread = false);
  // In place of those two: a JSON report of `check`, of any release. Throws InputError.
  void read_report(std::string_view json);

  const PacketStore& packets() const { return *packets_; }
  const InputFacts& facts() const { return *facts_; }

 private:
  std::unique_ptr<PacketStore> packets_;
  std::unique_ptr<InputFacts> facts_;
};

struct CompareOptions {
  // The destinations of an input and its output. A port of 0 is any. With none, streams are paired by what
  // they carry.
  std::vector<Both<Endpoint>> pairs;
  std::optional<double> max_delay_frames;
};

// The two inputs may be the same object. Throws InputError if a pair names a stream that is not there.
Comparison compare(const ComparisonInput& before, const ComparisonInput& after, const Settings& settings,
                   const CompareOptions& options);

}  // namespace ancscope
