// The redundant streams of a capture: feeds each group's legs to its check on one clock, and gives the
// findings to the legs.
#pragma once

#include <deque>

#include "rules/checks/dup_legs.hpp"
#include "rules/checks/replay_stream.hpp"

namespace ancscope {

class GroupCheck {
 public:
  GroupCheck(const CaptureSummary& capture, const std::vector<LegGroup>& groups, const Settings& settings,
             const Replays& replays);

  // In the order of the journal.
  void add(const Record& record, const Reading& arrival) {
    const Member& member = members_[record.stream];
    if (member.group != nullptr && !member.group->apart) add_to(member, record, arrival);
  }

  // Ends each group, and marks in `endings` the legs that end while another goes on.
  void finish(const Clocks& clocks, std::vector<Ending>& endings);
  // Adds what concerns redundancy to a stream's result. `among_too_many` is as pair_legs() has it.
  void describe(const StreamSummary& stream, bool among_too_many, StreamResult& result) const;
  // The first leg answers for the group.
  bool answers_for_group(StreamId id) const { return members_[id].group != nullptr && members_[id].leg == 0; }

 private:
  struct Group {
    const LegGroup& legs;
    LegCheck check;
    Redundancy summary;
    // The legs were captured at different points, each with a known clock, so their times are taken as PTP
    // time.
    bool on_ptp_time = false;
    // Those clocks are so far apart that the journal does not hold the legs side by side.
    bool apart = false;
    // They were recorded separately, and nothing relates the clocks.
    bool unrelated = false;
  };

  struct Member {
    Group* group = nullptr;
    std::size_t leg = 0;
  };

  void add_group(const LegGroup& legs, const Settings& settings);
  static void add_to(const Member& member, const Record& record, const Reading& arrival);
  void replay_those_apart(const Clocks& clocks);
  void finish(Group& group, std::vector<Ending>& endings);

  const CaptureSummary& capture_;
  const Replays& replays_;
  std::deque<Group> groups_;
  std::vector<Member> members_;
};

}  // namespace ancscope
