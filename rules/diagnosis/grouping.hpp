// Puts the symptoms that have one cause together.
//
// First, a symptom joins another of its stream that explains it: a counter that skips just where packets were
// lost is part of that loss. Then the symptoms that nothing explains are joined across streams, if they have
// the same cause and one party could mend them all at once.
#pragma once

#include "rules/diagnosis/symptom.hpp"

namespace ancscope {

struct SymptomGroup {
  // These all have the group's cause.
  std::vector<const Symptom*> causes;
  std::vector<const Symptom*> consequences;
  // Those of `causes`.
  std::vector<Incident> incidents;

  const Cause& cause() const { return *causes.front()->cause; }
};

// `symptoms` are in the order of their causes.
std::vector<SymptomGroup> group_symptoms(const std::vector<Symptom>& symptoms, const Result& result);

}  // namespace ancscope
