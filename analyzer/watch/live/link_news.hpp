// The kernel's word that an interface lost its link. Asking now and then would miss a brief loss.
#pragma once

#include <set>

#include "analyzer/record/descriptor.hpp"

namespace ancscope {

class LinkNews {
 public:
  LinkNews();

  // The kernel's indexes of those that were without a link, or were deleted, since the last call. It has none
  // where the process may not use netlink.
  std::set<unsigned> take_lost() const;

 private:
  Descriptor socket_;
};

}  // namespace ancscope
