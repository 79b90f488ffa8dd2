// A programme's metadata as a list of things on pictures, which a test can edit before it is sent.
#pragma once

#include <map>

#include "synth/content.hpp"
#include "testdata/senders.hpp"

namespace ancscope::testdata {

// DID and SDID, or a Data Item Type.
constexpr std::uint32_t kTimeCodeType = 0x6060;
constexpr std::uint32_t kCdpType = 0x6101;
constexpr std::uint32_t kOp47Type = 0x4302;
constexpr std::uint32_t kAfdType = 0x4105;
constexpr std::uint32_t kTriggerType = 0x4107;
constexpr std::uint32_t kUserType = 0x5001;
constexpr std::uint32_t kCountingItemType = 0x2000A1;
constexpr std::uint32_t kSteadyItemType = 0x2000A2;

// An ANC packet or Data Item, or a whole SCTE 104 message or S-ADM object.
struct Thing {
  std::uint32_t type = 0;
  // Fields, or progressive frames, from the start of the programme.
  int picture = 0;
  // As in the first field.
  int line = 0;
  Buffer data;
  // It repeats the SCTE 104 message before it, and is flagged as a duplicate.
  bool copy = false;
  // Tells it from the others. A copy has that of its original.
  std::size_t id = 0;
};

struct Signal {
  std::string format;
  // ST 2110-41, which sends at the picture rate of `format`.
  bool fmx = false;
  // In seconds of PTP time.
  std::int64_t start = kStart;
  // In order of picture, for each type.
  std::vector<Thing> things;

  double pictures_per_second() const;
  // Those of a type on pictures [first, end).
  std::vector<Thing*> of(std::uint32_t type, int first = 0, int end = INT32_MAX);
  void drop(std::uint32_t type, int first = 0, int end = INT32_MAX);
  void delay(std::uint32_t type, int pictures);
  void delay(int pictures);
  // Counts its CDPs, OP-47 packets and SCTE 104 messages from `first` on.
  void renumber(int first);
};

// Changes what a thing means, and leaves it well formed.
void alter(Thing& thing);
// An SCTE 104 message that starts a break.
Thing trigger(int picture, std::uint32_t event, int pre_roll_ms = 8000);

// Its times are in pictures, so they are the same at 1080i59.94 and 720p59.94.
struct TestProgramme {
  static constexpr int kCaptionPeriod = 40;

  std::string format = "1080i59.94";
  int pictures = 360;
  bool fmx = false;
  std::int64_t start = kStart;
  // Programmes with different seeds share no caption and no user data.
  std::uint32_t seed = 0;

  bool time_code = true;
  // Beside the VITC.
  bool ltc = false;
  // In frames of time code. This is about 10:00:00:00.
  int first_time_code = 1'078'920;
  // One for each period, over and over: CEA-608 and 708, or teletext at 25 and 50 Hz. Each has up to 16
  // characters. With none, there are no caption packets.
  std::vector<std::string> captions = some_captions(seed, pictures / kCaptionPeriod + 1);
  // The code from each picture on.
  std::map<int, int> afd = {{0, 8}};
  // The event id that is sent on each picture.
  std::map<int, std::uint32_t> triggers;
  // Each is sent again in the next frame.
  bool copies = false;
  // A type that no decoder knows, with new bytes in each frame.
  bool user_data = false;

  static std::vector<std::string> some_captions(std::uint32_t seed, int count);
  std::uint32_t caption_type() const;
  Signal signal() const;
};

// Sends a signal as the standards ask.
struct SignalSender {
  enum class Packing : std::uint8_t { by_picture, by_line, singly, empty_marker };

  struct Sent {
    Capture packets;
    // For each packet, its picture and the things of which it has a part, by their place in the signal.
    std::vector<int> pictures;
    std::vector<std::vector<std::size_t>> things;
  };

  FlowKey flow = flow_of("192.0.2.10:50040", "239.1.40.1:50040");
  std::uint32_t ssrc = 0x5EED0001;
  std::uint32_t first_sequence = 1000;
  std::uint32_t timestamp_offset = 0;
  Packing packing = Packing::by_picture;
  // The most bytes of a message or object in one ANC packet or Data Item. It is a multiple of four.
  std::size_t part_size = 252;

  // Pictures [first, end).
  Sent send(const Signal& signal, int first, int end) const;
  Capture packets(const Signal& signal, int first, int end) const { return send(signal, first, end).packets; }
};

// The output of a device, at another address than a SignalSender's own.
inline const SignalSender kDeviceOutput{flow_of("192.0.2.20:50040", "239.1.40.2:50040"), 0x5EED0002, 52000};

}  // namespace ancscope::testdata
