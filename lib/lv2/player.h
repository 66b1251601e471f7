// Plays one response after another, with a fade between them. Nothing here allocates or waits.
#pragma once

#include <array>
#include <cstddef>

#include "lv2/response.h"

namespace ff::lv2 {

// It owns no response, and marks each as retired when it is done with it.
class Player {
 public:
  Player(const Setup& setup, Response* first);

  // Fades to it, after any fade that is under way. One that is still waiting is passed over.
  void fade_to(Response* next);
  // Plays it at once, and forgets the past input.
  void jump_to(Response* next);

  // The gain glides to its new value over the call. An output may be an input.
  void process(const float* const* in, float* const* out, std::size_t count, float gain);

  int latency() const { return (incoming_ != nullptr ? incoming_ : playing_)->latency(); }
  // Whether it has retired a response since the last call of this.
  bool take_has_retired();

 private:
  static constexpr std::size_t kPiece = 512;

  void retire(Response*& response);
  void process_fade(const float* const* in, float* const* out, std::size_t count);

  int channels_;
  std::size_t fade_length_, faded_ = 0;
  Response *playing_, *incoming_ = nullptr, *waiting_ = nullptr;
  bool has_retired_ = false, has_played_ = false;
  float gain_ = 1;
  std::array<std::array<float, kPiece>, 2> scratch_ = {};
};

}  // namespace ff::lv2
