#include "lv2/player.h"

#include <algorithm>
#include <utility>

namespace ff::lv2 {

constexpr double kFadeSeconds = 0.05;

Player::Player(const Setup& setup, Response* first)
    : channels_(setup.channels),
      fade_length_(std::size_t(std::max(1.0, kFadeSeconds * setup.rate))),
      playing_(first) {}

void Player::retire(Response*& response) {
  if (response == nullptr) return;
  std::exchange(response, nullptr)->is_retired = true;
  has_retired_ = true;
}

bool Player::take_has_retired() { return std::exchange(has_retired_, false); }

void Player::fade_to(Response* next) {
  retire(waiting_);
  waiting_ = next;
}

void Player::jump_to(Response* next) {
  for (Response** slot : {&playing_, &incoming_, &waiting_}) {
    if (*slot != next) retire(*slot);
    *slot = nullptr;
  }
  playing_ = next;
  has_played_ = false;
  ffconv_stream_reset(next->stream());
}

// The new response has heard none of the past. So it is its input that fades in: a sudden start
// would come out as a click, as late as the response's first echo.
void Player::process_fade(const float* const* in, float* const* out, std::size_t count) {
  const auto share = [&](std::size_t i) { return float(faded_ + i + 1) / float(fade_length_); };
  const std::array<float*, 2> scratch = {scratch_[0].data(), scratch_[1].data()};
  for (int c = 0; c < channels_; ++c) {
    for (std::size_t i = 0; i < count; ++i) scratch[c][i] = in[c][i] * share(i);
  }
  ffconv_process_many(incoming_->stream(), scratch.data(), scratch.data(), count);
  ffconv_process_many(playing_->stream(), in, out, count);
  for (int c = 0; c < channels_; ++c) {
    for (std::size_t i = 0; i < count; ++i) out[c][i] = out[c][i] * (1 - share(i)) + scratch[c][i];
  }
  faded_ += count;
  if (faded_ < fade_length_) return;
  retire(playing_);
  playing_ = std::exchange(incoming_, nullptr);
}

void Player::process(const float* const* in, float* const* out, std::size_t count, float gain) {
  if (count == 0) return;
  for (std::size_t done = 0; done < count;) {
    if (incoming_ == nullptr) {
      incoming_ = std::exchange(waiting_, nullptr);
      faded_ = 0;
    }
    const std::array<const float*, 2> from = {in[0] + done, in[channels_ - 1] + done};
    const std::array<float*, 2> to = {out[0] + done, out[channels_ - 1] + done};
    if (incoming_ == nullptr) {
      ffconv_process_many(playing_->stream(), from.data(), to.data(), count - done);
      break;
    }
    const std::size_t piece = std::min({count - done, kPiece, fade_length_ - faded_});
    process_fade(from.data(), to.data(), piece);
    done += piece;
  }
  const float former = std::exchange(has_played_, true) ? gain_ : gain;
  const float step = (gain - former) / float(count);
  for (int c = 0; c < channels_; ++c) {
    for (std::size_t i = 0; i < count; ++i) out[c][i] *= former + step * float(i + 1);
  }
  gain_ = gain;
}

}  // namespace ff::lv2
