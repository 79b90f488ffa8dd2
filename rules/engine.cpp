#include "rules/engine.hpp"

#include "rules/checks/replay_capture.hpp"
#include "rules/checks/replay_live.hpp"
#include "rules/diagnosis/diagnosis.hpp"
#include "rules/intake/intake.hpp"
#include "rules/verdict/conclusion.hpp"

namespace ancscope {

struct Engine::Stages {
  Stages(const Settings& settings, Observers observers)
      : settings(settings),
        intake(settings, observers.packets, observers.will_finish,
               observers.live != nullptr
                   ? [this](const Record& record, Items items) { live.add(record, items); }
                   : Intake::Listener()),
        live(intake.summary(), settings, observers.live) {}

  const Settings& settings;
  Intake intake;
  LiveReplay live;
};

Engine::Engine(const Settings& settings) : Engine(settings, Observers{}) {}

Engine::Engine(const Settings& settings, Observers observers)
    : stages_(std::make_unique<Stages>(settings, observers)) {}

Engine::~Engine() = default;

void Engine::feed(const CapturedFrame& frame) { stages_->intake.feed(frame); }

void Engine::feed(const CapturedFrame& frame, const Datagram& datagram) {
  stages_->intake.feed(frame, datagram);
}

void Engine::overhear(const CapturedFrame& frame) { stages_->intake.overhear(frame); }

void Engine::assume(const FlowKey& flow, StreamKind kind) { stages_->intake.assume(flow, kind); }

void Engine::describe(SdpInput input) {
  if (stages_->settings.sdp.empty()) stages_->intake.describe(std::move(input));
}

RecordingNotes& Engine::notes() { return stages_->intake.notes(); }

std::optional<StreamKind> Engine::kind_of(const FlowKey& flow) const { return stages_->intake.kind_of(flow); }

void Engine::end_of_capture() { stages_->intake.end_of_capture(); }

Result Engine::finish(Observer* observer) {
  end_of_capture();
  const CaptureSummary& capture = stages_->intake.summary();
  Result result = replay_capture(capture, stages_->settings, observer);
  result.problems = diagnose(result, &capture);
  return result;
}

Result judge_sdp(const Settings& settings) {
  std::vector<SdpInput> inputs = settings.sdp;
  for (SdpInput& input : inputs) input.from_folder = false;
  Result result;
  Findings findings;
  KnownSdp(inputs).check({}, findings, result.sdp);
  append_findings(findings, settings, {}, result.findings);
  conclude(result, {}, settings);
  result.problems = diagnose(result, nullptr);
  return result;
}

}  // namespace ancscope
