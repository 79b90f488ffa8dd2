#include "compare/anchors.hpp"

#include <optional>

namespace ancscope {
namespace {

// So many landmarks on each side of the expected place are tried for a new offset.
constexpr std::size_t kMostTried = 128;
// One item of a steady lane may be this far out of step with those after it. Further off, its like is
// another.
constexpr Duration kLoneStep = 100ms;

class AnchorWalk {
 public:
  AnchorWalk(Both<Landmarks> landmarks, const AnchorSearch& search)
      : before_(landmarks.before),
        after_(landmarks.after),
        search_(search),
        offset_(search.offset),
        before_cursor_(before_),
        after_cursor_(after_),
        taken_(after_.size()) {}

  std::vector<Anchor> run() {
    std::vector<Anchor> anchors;
    for (std::size_t i = 0; i < before_.size(); ++i) {
      std::optional<std::size_t> partner = partner_at(before_[i], offset_);
      if (!partner) partner = partner_at_new_offset(i);
      if (!partner) continue;
      taken_[*partner] = 1;
      reached_ = after_[*partner].time;
      offset_ = reached_ - before_[i].time;
      anchors.push_back({before_[i].item, after_[*partner].item});
    }
    return anchors;
  }

 private:
  bool is_free(std::size_t j) const {
    return taken_[j] == 0 && after_[j].time >= reached_ - search_.tolerance;
  }

  std::optional<std::size_t> partner_at(const Landmark& landmark, Duration offset) {
    const auto [first, end] = after_cursor_.near(landmark.time + offset, search_.tolerance);
    for (std::size_t j = first; j < end; ++j) {
      if (after_[j].key == landmark.key && is_free(j)) return j;
    }
    return {};
  }

  // A later landmark will take it at the offset that holds now.
  bool is_claimed(std::size_t j, std::size_t i) {
    const auto [first, end] = before_cursor_.near(after_[j].time - offset_, search_.tolerance);
    for (std::size_t k = std::max(first, i + 1); k < end; ++k) {
      if (before_[k].key == after_[j].key) return true;
    }
    return false;
  }

  bool is_unseen(Side side, Duration time) const {
    return search_.coverage[side] != nullptr && !search_.coverage[side]->is_whole(time, time);
  }

  bool is_borne_out(std::size_t i, Duration offset) {
    const bool is_small = abs(offset - offset_) <= kLoneStep;
    std::size_t asked = 0, at_old_offset = 0;
    for (std::size_t k = i + 1; k < before_.size() && asked < search_.confirmations; ++k, ++asked) {
      const Landmark& next = before_[k];
      if (next.time - before_[i].time > search_.largest_step || next.time + offset > after_.back().time)
        break;
      const bool stays = partner_at(next, offset_).has_value();
      if (!(is_small && stays) && !partner_at(next, offset)) return false;
      at_old_offset += stays ? 1 : 0;
    }
    if (asked < search_.confirmations && is_unseen(Side::before, before_[i].time + offset - offset_))
      return false;
    return is_small || asked == 0 || at_old_offset < asked;
  }

  // The nearest that leaves the order as it is.
  std::optional<std::size_t> partner_at_new_offset(std::size_t i) {
    const Duration expected = before_[i].time + offset_;
    if (is_unseen(Side::after, expected) && search_.coverage.after->includes(expected)) return {};
    const std::size_t middle = after_cursor_.near(expected, 0ns).first;
    std::optional<std::size_t> best;
    const auto distance = [&](std::size_t j) { return abs(after_[j].time - expected); };
    const auto consider = [&](std::size_t j) {
      if (after_[j].key == before_[i].key && after_[j].replaces == before_[i].replaces && is_free(j) &&
          (!best || distance(j) < distance(*best)) && is_borne_out(i, after_[j].time - before_[i].time))
        best = j;
    };
    for (std::size_t j = middle; j > 0 && middle - j < kMostTried; --j) {
      if (distance(j - 1) > search_.largest_step || after_[j - 1].time < reached_) break;
      consider(j - 1);
    }
    for (std::size_t j = middle; j < after_.size() && j - middle < kMostTried; ++j) {
      if (distance(j) > search_.largest_step || is_claimed(j, i)) break;
      consider(j);
    }
    return best;
  }

  Landmarks before_;
  Landmarks after_;
  const AnchorSearch& search_;
  Duration offset_;
  // The time of the last anchor, on the side after.
  Duration reached_{};
  TimeCursor<Landmark> before_cursor_;
  TimeCursor<Landmark> after_cursor_;
  std::vector<std::uint8_t> taken_;
};

}  // namespace

std::vector<Anchor> find_anchors(Both<Landmarks> landmarks, const AnchorSearch& search) {
  return AnchorWalk(landmarks, search).run();
}

}  // namespace ancscope
