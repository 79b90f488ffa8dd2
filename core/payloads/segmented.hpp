// The Simple Object Segmentation Method of ST 2110-41 Annex A.
#pragma once

#include "core/payloads/common.hpp"
#include "core/payloads/plain_form.hpp"

namespace ancscope {

void describe_segment(const Payload& payload, Describer& out);

// Reassembles the objects of one Data Item Type, and reports each as a message.
class SegmentTracker : public Tracker {
 public:
  void feed(const Payload& payload, const PayloadContext& context, PayloadEvents& events) final;
  std::string digest() const override;

 protected:
  virtual void check_object(Bytes object, PayloadEvents& events);

 private:
  void lose_track();

  Reassembly object_;
  // The offset that the next segment must have; nothing until an object is seen to start or end.
  std::optional<std::uint32_t> next_offset_;
  std::uint64_t objects_ = 0;
  std::size_t largest_ = 0;
  PlainForm form_ = PlainForm::none;
};

}  // namespace ancscope
