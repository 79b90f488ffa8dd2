// Whether a network card stamps every packet, and getting it to without disturbing ptp4l.
//
// libpcap's own "adapter" timestamps would do harm: it sets the card's transmit mode too, which undoes the
// one-step mode of a running ptp4l.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/net/frame.hpp"

namespace ancscope {

// The card's setting, which all programs share. The numbers are those of Linux's hwtstamp_config.
struct StampSetting {
  int flags = 0;
  int transmit = 0;
  int receive = 0;

  bool stamps_all() const;
  bool operator==(const StampSetting&) const = default;
};

class Card {
 public:
  virtual ~Card() = default;

  // Whether its driver says that it can stamp every packet that it receives.
  virtual bool can_stamp_all() = 0;
  // Each returns 0, or the errno. write() leaves in `setting` what the driver made of it.
  virtual int read(StampSetting& setting) = 0;
  virtual int write(StampSetting& setting) = 0;
};

std::unique_ptr<Card> card_of(const std::string& interface);

bool has_link(const std::string& interface);
// The name that /proc and /sys know it by, since an interface may have others.
std::string kernel_name_of(const std::string& interface);

// Makes the card stamp every packet. Returns why it does not, or nothing.
std::string start_stamping(Card& card);

}  // namespace ancscope
