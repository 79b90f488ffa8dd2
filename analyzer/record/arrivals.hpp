// Tells the user what is arriving and what is not, while it can still be mended.
#pragma once

#include "analyzer/record/capture_port.hpp"
#include "analyzer/record/packet_selector.hpp"

namespace ancscope {

class ArrivalReport {
 public:
  // On a terminal, the counts are redrawn in place. Otherwise they are printed now and then.
  ArrivalReport(const PacketSelector& selector, const std::vector<CapturePort>& ports, bool terminal);
  ArrivalReport(const ArrivalReport&) = delete;
  ArrivalReport& operator=(const ArrivalReport&) = delete;
  ~ArrivalReport() { erase(); }

  void update(Duration elapsed);
  // Tells of each interface that has given up its card's times since the last call.
  void follow_stampers();
  // Takes the counts off the terminal.
  void erase();

  // A line for each flow, and for the PTP of each interface.
  std::vector<std::string> counts() const;
  // For each stream that had to come and did not: which, and what to look at.
  std::vector<std::string> never_came() const;
  // The interface whose PTP came and is now silent, or nothing.
  std::string lost_ptp() const;

 private:
  struct Pulse {
    std::uint64_t count = 0;
    Duration last{};
    bool silent = false;
  };

  // `advice` is asked only if nothing has come.
  void follow(Pulse& pulse, std::uint64_t count, Duration elapsed, const std::string& name,
              const std::function<std::string()>& advice);
  void follow_groups(std::size_t interface);
  void show(Duration elapsed);
  std::string name_of(const Wanted& flow) const;
  std::string places_of(const Wanted& flow) const;
  bool twin_came(const Wanted& flow) const;
  std::string advice_for_flow(std::size_t index) const;
  std::string advice_for_ptp(std::size_t interface) const;

  const PacketSelector& selector_;
  const std::vector<CapturePort>& ports_;
  bool terminal_;
  std::vector<Pulse> flows_;
  std::vector<Pulse> ptp_;
  // Of each interface, as the user last heard.
  std::vector<Stamper> stampers_;
  std::vector<bool> groups_stopped_;
  std::size_t drawn_lines_ = 0;
  Duration next_shown_;
};

}  // namespace ancscope
