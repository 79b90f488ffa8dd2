#include "rules/context/video_format.hpp"

#include <algorithm>
#include <cmath>

namespace ancscope {
namespace {

// How well a unit rate accounts for the steps between timestamps.
struct Fit {
  Rate rate;
  std::uint64_t explained = 0;
  // Of exactly one unit.
  std::uint64_t single = 0;
  double drift = 0;
};

Fit fit_of(Rate rate, const std::vector<FormatEvidence::Step>& steps) {
  Fit fit{rate};
  const Ratio period = rate.period_in_ticks();
  for (const auto [ticks, count] : steps) {
    const std::int64_t units = round_div(ticks * period.den, period.num);
    const std::int64_t error = ticks * period.den - units * period.num;
    if (units == 0 || std::abs(error) >= period.den) continue;
    fit.explained += count;
    fit.single += units == 1 ? count : 0;
    fit.drift += static_cast<double>(error) * static_cast<double>(count) / static_cast<double>(period.den);
  }
  return fit;
}

std::uint64_t total_of(const std::vector<FormatEvidence::Step>& steps) {
  std::uint64_t total = 0;
  for (const auto& step : steps) total += step.count;
  return total;
}

struct Cadence {
  Rate rate;
  bool certain;
  bool shown = true;
};

// Timestamps taken from a running clock scatter around the step of the true rate.
std::optional<Cadence> nearest_cadence(const std::vector<Rate>& rates,
                                       std::vector<FormatEvidence::Step> steps) {
  std::ranges::sort(steps, {}, &FormatEvidence::Step::ticks);
  const std::uint64_t half = total_of(steps) / 2;
  std::uint64_t seen = 0;
  const auto median = static_cast<double>(
      std::ranges::find_if(steps, [&](const auto& s) { return (seen += s.count) > half; })->ticks);
  const auto error = [&](Rate rate) { return std::abs(median / rate.period_in_ticks().value() - 1); };
  // Declared rates come first, and win over a twin that happens to be nearer.
  const auto declared_end = rates.end() - std::ssize(unit_rates());
  const auto declared =
      std::find_if(rates.begin(), declared_end, [&](Rate rate) { return error(rate) < 0.02; });
  const Rate nearest = declared != declared_end ? *declared : *std::ranges::min_element(rates, {}, error);
  if (error(nearest) > 0.05) return {};
  return Cadence{nearest, true};
}

// The slowest rate that explains the steps. A faster one always explains as many, so it must do clearly
// better, or one bad timestamp would double the rate.
std::optional<Cadence> observe_cadence(const FormatEvidence& evidence, std::optional<Rate> declared) {
  const bool contiguous = !evidence.steps.empty();
  const auto& steps = contiguous ? evidence.steps : evidence.steps_over_gaps;
  const std::uint64_t total = total_of(steps);
  if (total == 0) return {};
  std::vector<Rate> rates;
  if (declared) rates = {*declared, declared->doubled()};
  rates.insert(rates.end(), unit_rates().begin(), unit_rates().end());

  std::vector<Fit> fits;
  fits.reserve(rates.size());
  for (const Rate rate : rates) fits.push_back(fit_of(rate, steps));
  std::ranges::stable_sort(fits, {}, [](const Fit& fit) { return fit.rate.value(); });
  Fit best = fits.front();
  for (const Fit& fit : fits) {
    const std::uint64_t margin = total / 10 + 2;
    const bool twin = fit.rate.value() < best.rate.value() * 1.002 &&
                      fit.explained + margin > best.explained && 2 * fit.explained > best.explained;
    const bool twin_is_closer = twin && std::abs(fit.drift) < std::abs(best.drift) &&
                                !(best.rate == declared && std::abs(best.drift) < 1);
    const bool far_better = fit.explained > best.explained + margin || fit.explained > 2 * best.explained;
    if (twin_is_closer || far_better) best = fit;
  }
  if (2 * best.explained < total) return nearest_cadence(rates, steps);
  if (best.single > 0 && contiguous) return Cadence{best.rate, true};
  // A steady step down to 12 frames/s may be a slow format of which nobody told us.
  const bool maybe_slow = steps.size() <= 2 && steps.front().ticks <= 7508;
  if (maybe_slow && contiguous) return {};
  return Cadence{best.rate, false, best.single > 0};
}

bool is_field_rate(Rate unit) { return unit.value() > 47 && unit.value() < 61; }

class Inferrer {
 public:
  Inferrer(const FormatEvidence& segment, const FormatEvidence& stream, const Description* description,
           const VideoFormat* option, const std::optional<Picture>& video)
      : seen_(segment), stream_(stream), description_(description), option_(option), picture_(video) {
    if (!video && description != nullptr) {
      picture_ = description->picture;
      picture_origin_ = Origin::video_sdp;
    }
    if (option != nullptr) {
      declare(option->rate, Origin::option);
    } else if (description != nullptr && description->frame_rate) {
      declare(*description->frame_rate, Origin::sdp);
    } else if (picture_ && picture_->rate) {
      declare(*picture_->rate, picture_origin_);
    } else if (seen_.vpid && seen_.vpid->frame_rate()) {
      declare(*seen_.vpid->frame_rate(), Origin::vpid);
    }
    cadence_ = observe_cadence(seen_, declared_);
  }

  Inference infer() {
    format().from_frame = seen_.from_frame;
    observe();
    if (declared_ && !accept_declared()) {
      result_.contradicts = declared_origin_ == Origin::option || declared_origin_ == Origin::sdp;
      result_.declared = option_ != nullptr ? to_text(*option_) : exact_text(*declared_);
      result_.declared_origin = declared_origin_;
    }
    if (format().rate && format().candidates.empty()) choose_rasters();
    if (may_be_fields_ && format().rate_origin == Origin::timestamps) add_interlaced_readings();
    return result_;
  }

 private:
  Format& format() { return result_.format; }

  void declare(Rate rate, Origin origin) {
    declared_ = rate;
    declared_origin_ = origin;
  }

  // What a video section or a VPID packet says of the scan, if it is about this frame rate.
  std::optional<std::pair<Scan, Origin>> stated_scan(Rate rate) const {
    if (picture_ && picture_->rate.value_or(rate) == rate) return {{picture_->scan, picture_origin_}};
    if (!seen_.vpid || seen_.vpid->frame_rate() != rate) return {};
    const auto scan = seen_.vpid->scan();
    // Where each frame has one timestamp and no sign of a field, it may as well be the VPID that is wrong.
    const bool shows_frames = result_.certain && result_.format.rate == rate &&
                              result_.format.scan == Scan::progressive && seen_.unfielded > 0;
    if (!scan || (*scan == Scan::interlaced && shows_frames)) return {};
    return {{*scan, Origin::vpid}};
  }

  void set_scan(Scan scan, Origin origin) {
    format().scan = scan;
    format().scan_origin = origin;
  }

  // The format by the packets alone, with stated values only to settle what they leave open.
  void observe() {
    const std::uint64_t fielded = seen_.first_fields + seen_.second_fields + seen_.both_fields;
    const bool has_fields = fielded > seen_.unfielded;
    set_scan(Scan::progressive, seen_.unfielded > 0 ? Origin::field_bits : Origin::assumed);
    if (has_fields)
      set_scan(2 * seen_.both_fields > fielded ? Scan::psf : Scan::interlaced, Origin::field_bits);
    if (!cadence_) return;
    const Rate unit = cadence_->rate;
    format().rate = unit;
    format().rate_origin = Origin::timestamps;
    result_.certain = cadence_->certain;
    result_.shown = cadence_->shown;
    if (unit.value() > 61) return set_scan(Scan::progressive, Origin::timestamps);
    if (is_field_rate(unit)) return observe_fast(unit, has_fields);

    // One timestamp a frame. With F bits, that is PsF, or interlace with a fault.
    if (has_fields && (seen_.both_fields > 0 || (seen_.first_fields > 0 && seen_.second_fields > 0))) {
      set_scan(Scan::psf, Origin::field_bits);
    } else if (2 * seen_.two_segments > seen_.whole_units ||
               (!has_fields &&
                least_misfit(unit, Scan::progressive) > least_misfit(unit, Scan::psf) + 0.15)) {
      set_scan(Scan::psf, Origin::locations);
    }
    const auto stated = stated_scan(unit);
    if (stated && (stated->first != Scan::progressive || format().scan == Scan::progressive)) {
      set_scan(stated->first, stated->second);
    }
  }

  // 50 or 60 timestamps a second: fields, or progressive frames.
  void observe_fast(Rate unit, bool has_fields) {
    const bool low_lines_repeat = 4 * seen_.low_twice > seen_.units;
    bool interlaced = has_fields;
    if (has_fields) {
      const bool stuck = seen_.first_fields == 0 || seen_.second_fields == 0;
      interlaced = !(stuck && seen_.units > 2 && (declared_ == unit || low_lines_repeat));
    } else if (seen_.high >= 2 && 10 * seen_.high_twice < seen_.high && !low_lines_repeat &&
               declared_ != unit) {
      interlaced = true;
      format().scan_origin = Origin::locations;
    } else if (declared_ == unit.halved() && !low_lines_repeat) {
      interlaced = true;
      format().scan_origin = declared_origin_;
    }
    format().scan = interlaced ? Scan::interlaced : Scan::progressive;
    if (interlaced) format().rate = unit.halved();
    may_be_fields_ = !interlaced && !has_fields && seen_.low_twice == 0;
  }

  // By the VPID packets, or else the SDP.
  VpidInterface interface() const {
    return vpid_interface(seen_.vpid                ? seen_.vpid->code()
                          : description_ != nullptr ? description_->vpid_code.value_or(0)
                                                    : 0);
  }

  void add_interlaced_readings() {
    for (const VideoFormat& each : video_formats()) {
      if (each.scan == Scan::interlaced && each.rate.doubled() == format().rate &&
          misfit_share(seen_, each) < 0.04 && interface().allows(each)) {
        result_.interlaced_readings.push_back(&each);
      }
    }
  }

  // Of the format of this rate and scan that the locations fit best; 1 if there is none.
  double least_misfit(Rate rate, Scan scan) const {
    double least = 1;
    for (const VideoFormat& each : video_formats()) {
      if (each.rate == rate && each.scan == scan) least = std::min(least, misfit_share(seen_, each));
    }
    return least;
  }

  bool in_dual_link_container() const {
    return interface().dual_link && result_.format.scan == Scan::interlaced && result_.format.rate &&
           result_.format.rate->doubled() == declared_;
  }

  // Whether the declared rate holds. If so, it is adopted.
  bool accept_declared() {
    if (in_dual_link_container()) return true;
    Scan scan = option_ != nullptr ? option_->scan : format().scan;
    if (option_ == nullptr && declared_->value() > 31) scan = Scan::progressive;
    const Rate unit = scan == Scan::interlaced ? declared_->doubled() : *declared_;
    const Fit fit = fit_of(unit, seen_.steps);
    // Steps of several units are missing keep-alives, if the stream ever shows the declared step or no other.
    const bool multiples = 2 * fit.explained >= total_of(seen_.steps);
    const bool twin = cadence_ && std::abs(cadence_->rate.value() / unit.value() - 1) < 0.002;
    const bool sparse = multiples && !twin && (!result_.certain || fit_of(unit, stream_.steps).single > 0);
    const bool same = format().rate == declared_ && (format().scan == scan || cadence_->rate == *declared_);
    const bool same_cadence = cadence_ && cadence_->rate == unit && format().scan == Scan::progressive;
    if (cadence_ && !same && !sparse && !same_cadence) return false;
    if (format().rate != declared_ && option_ == nullptr && format().scan == Scan::progressive) {
      if (const auto stated = stated_scan(*declared_)) set_scan(stated->first, stated->second);
    } else if (format().scan != scan) {
      set_scan(scan, declared_origin_);
    }
    format().rate = declared_;
    format().rate_origin = declared_origin_;
    result_.certain = result_.shown = true;
    if (option_ != nullptr) {
      format().candidates = {option_};
      format().scan_origin = format().raster_origin = Origin::option;
    }
    return true;
  }

  // Keeps the candidates that `keep` likes, unless that is none.
  template <class Keep>
  bool narrow(Origin origin, Keep keep) {
    auto& candidates = format().candidates;
    const auto liked = static_cast<std::size_t>(std::ranges::count_if(candidates, keep));
    if (liked == 0) return false;
    const auto is_common = [](const VideoFormat* f) { return !f->rare; };
    const auto common_before = std::ranges::count_if(candidates, is_common);
    std::erase_if(candidates, [&](const VideoFormat* f) { return !keep(f); });
    const bool told =
        std::ranges::count_if(candidates, is_common) < common_before || origin != Origin::locations;
    if (told && format().raster_origin == Origin::none) format().raster_origin = origin;
    return true;
  }

  // Time code and the like may be in VANC too, but then near its start and not where another raster has HANC.
  bool holds_hanc_types(const VideoFormat& format) const {
    constexpr unsigned kFirstHancOfAny = 960;
    std::uint64_t inside = 0, all = 0;
    for (const FormatEvidence::Sighting& sighting : seen_.sightings) {
      if (!sighting.hanc_type || !sighting.location.exact_offset() ||
          sighting.location.offset() < kFirstHancOfAny)
        continue;
      all += sighting.count;
      inside += format.in_hanc(sighting.location) ? sighting.count : 0;
    }
    return all >= 3 && 10 * inside >= 9 * all;
  }

  void choose_rasters() {
    for (const VideoFormat& each : video_formats()) {
      if (each.rate == format().rate && each.scan == format().scan) format().candidates.push_back(&each);
    }
    if (format().candidates.empty()) return;
    const double best = least_misfit(format().candidates.front()->rate, format().scan);
    // A statement counts unless most locations are impossible under it and possible under another raster.
    const auto believable = [&](const VideoFormat* f) { return misfit_share(seen_, *f) < best + 0.3; };
    if (picture_ && picture_->height != 0) {
      narrow(picture_origin_, [&](const VideoFormat* f) {
        const int height = picture_->height;
        const int nominal = height <= 512 ? 525 : height <= 608 ? 625 : height < 1080 ? 720 : 1080;
        return f->raster->height == nominal &&
               (picture_->width == 0 ? !f->is_2048_wide()
                                     : f->is_2048_wide() == (picture_->width % 2048 == 0)) &&
               believable(f);
      });
    }
    if (seen_.vpid && vpid_interface(seen_.vpid->code()).lines != VpidInterface::Lines::unknown) {
      narrow(Origin::vpid, [&](const VideoFormat* f) {
        const bool width_fits = f->raster->height != 1080 || f->is_2048_wide() == seen_.vpid->is_2048_wide();
        return vpid_interface(seen_.vpid->code()).allows(*f) && width_fits && believable(f);
      });
    }
    if (description_ != nullptr && description_->vpid_code) {
      const VpidInterface interface = vpid_interface(*description_->vpid_code);
      if (interface.lines != VpidInterface::Lines::unknown) {
        narrow(Origin::vpid_code,
               [&](const VideoFormat* f) { return interface.allows(*f) && believable(f); });
      }
    }
    // A few bad locations must not choose the raster.
    narrow(Origin::locations, [&](const VideoFormat* f) { return misfit_share(seen_, *f) <= best + 0.04; });
    const auto in_hanc = [&](const VideoFormat* f) { return holds_hanc_types(*f); };
    if (std::ranges::any_of(format().candidates,
                            [&](const VideoFormat* f) { return !f->rare && !in_hanc(f); }) &&
        std::ranges::any_of(format().candidates,
                            [&](const VideoFormat* f) { return !f->rare && in_hanc(f); }))
      narrow(Origin::hanc, in_hanc);
    const Origin origin = format().raster_origin;
    narrow(Origin::locations, [](const VideoFormat* f) { return !f->rare; });
    format().raster_origin = origin != Origin::none            ? origin
                             : format().candidates.size() == 1 ? Origin::timestamps
                                                               : Origin::assumed;
  }

  const FormatEvidence& seen_;
  const FormatEvidence& stream_;
  const Description* description_;
  const VideoFormat* option_;
  std::optional<Picture> picture_;
  Origin picture_origin_ = Origin::video;
  std::optional<Rate> declared_;
  Origin declared_origin_ = Origin::none;
  std::optional<Cadence> cadence_;
  bool may_be_fields_ = false;
  Inference result_;
};

}  // namespace

double misfit_share(const FormatEvidence& evidence, const VideoFormat& format) {
  double misfits = 0;
  double total = 0;
  for (const auto& [location, field, hanc_type, count] : evidence.sightings) {
    const auto which = field == FieldBits::first    ? 0
                       : field == FieldBits::second ? std::optional(1)
                                                    : std::nullopt;
    const Misfit misfit = format.misfit(location, which);
    double weight = misfit == Misfit::none ? 0 : misfit == Misfit::vanc_in_picture ? 0.5 : 1;
    // HANC beside the picture is legal, but line 571 of a second field is far likelier 1080i than 625i.
    if (weight == 0 && format.raster->two_fields() && location.exact_line() &&
        format.raster->in_picture(static_cast<int>(location.line()))) {
      weight = 0.2;
    }
    misfits += weight * static_cast<double>(count);
    total += static_cast<double>(count);
  }
  return total > 0 ? misfits / total : 0;
}

Inference infer_format(const FormatEvidence& segment, const FormatEvidence& stream,
                       const Description* description, const VideoFormat* option,
                       const std::optional<Picture>& video) {
  return Inferrer(segment, stream, description, option, video).infer();
}

}  // namespace ancscope
