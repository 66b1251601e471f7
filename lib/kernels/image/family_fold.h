// A decimator along one axis, with the border folded into its weights. Each pixel is then read
// once, however far the filter reaches beyond the image.
#pragma once

#include "kernels/image/border.h"
#include "kernels/simd/array.h"
#include "kernels/simd/simd.h"

namespace ff::kernels {

// Point i is the sum of response[t] x[start + i factor + t], where each x is `stretch` pixels long.
struct Decimator {
  const double* sums;  // sums[t] adds up the response before t
  int length, factor, start, points;
  double stretch;

  // The edge of a point's response, in pixels.
  double edge(int point, int t) const { return (start + double(point) * factor + t) * stretch; }

  // How much of a point's response lies before a place. Between the sums, a cubic interpolates.
  double before(double t) const {
    if (t <= 0 || t >= length) return t <= 0 ? 0 : sums[length];
    const int i = int(t);
    const double x = t - i, rise = sums[i + 1] - sums[i];
    if (x == 0) return sums[i];
    const double left = sums[i] - sums[larger(i - 1, 0)] - rise;
    const double right = sums[smaller(i + 2, length)] - sums[i + 1] - rise;
    return sums[i] + x * (rise + (1 - x) * ((1 - x) * left - x * right) / 2);
  }
};

class Fold {
 public:
  static constexpr int kRun = 32;

  // What a run of pixels adds to a point.
  struct Share {
    float weights[kRun];
    int point;
    bool opens;  // is the point's first
  };
  struct Point {
    int anchor;  // the pixel at its middle
    float gain;  // less than 1 only where a zero border takes a part
  };

  int runs = 0;
  Array<Index> first_shares;  // of each run, and the end
  Array<Share> shares;
  Array<Point> points;

  bool create(const Decimator& decimator, int size, int border) {
    runs = groups(size, kRun);
    Array<Index> latest;  // each point's share, plus 1
    if (!first_shares.create(runs + 1) || !points.create(decimator.points) ||
        !latest.create(decimator.points)) {
      return false;
    }
    const Walk walk = {decimator, size, border, *this, latest};
    if (!shares.create(walk.through_runs<false>())) return false;
    latest.clear();
    walk.through_runs<true>();
    for (int i = 0; i < decimator.points; ++i) {
      const double inside = walk.before(i, size) - walk.before(i, 0);
      const auto middle = Index(decimator.edge(i, decimator.length / 2));
      points[i] = {border_index(middle, size, border == kBorderZero ? kBorderRepeat : border),
                   border == kBorderZero && inside != walk.total() ? float(inside) : 1};
    }
    return true;
  }

 private:
  struct Walk {
    const Decimator& decimator;
    int size, border;
    Fold& fold;
    Array<Index>& latest;

    double total() const { return decimator.sums[decimator.length]; }
    double place(int point, Index pixel) const {
      return double(pixel) / decimator.stretch - decimator.start - double(point) * decimator.factor;
    }
    double before(int point, Index pixel) const { return decimator.before(place(point, pixel)); }

    // Calls visit(point) for those that reach into the pixels `first` to `end`.
    template <class Visit>
    void for_points(Index first, Index end, const Visit& visit) const {
      const double earliest = (place(0, first) - decimator.length) / decimator.factor + 1;
      if (earliest >= decimator.points) return;
      for (int i = earliest > 0 ? int(earliest) : 0; i < decimator.points && place(i, end) > 0; ++i)
        visit(i);
    }

    // Counts the shares, and fills them in if asked.
    template <bool Fills>
    Index through_runs() const {
      Index count = 0;
      for (int run = 0; run < fold.runs; ++run) {
        const int first = run * kRun, end = smaller(first + kRun, size);
        // Adds `pixels` weights to the run's, from `at` on in steps of 1 or -1.
        const auto add = [&](int point, int at, int step, int pixels, const auto& sum_before) {
          if (latest[point] <= fold.first_shares[run]) {
            if constexpr (Fills) fold.shares[count] = {{}, point, latest[point] == 0};
            latest[point] = ++count;
          }
          if constexpr (Fills) {
            float* weights = fold.shares[latest[point] - 1].weights + (at - first);
            double sum = sum_before(0);
            for (int i = 0; i < pixels; ++i) {
              const double next = sum_before(i + 1);
              weights[i * step] += float(next - std::exchange(sum, next));
            }
          }
        };
        for_copies(first, end, [&](Index from, int at, int step, int pixels) {
          for_points(from, from + pixels, [&](int point) {
            const double t = place(point, from), dt = 1 / decimator.stretch;
            add(point, at, step, pixels, [&](int i) { return decimator.before(t + i * dt); });
          });
        });
        for (int point = 0;
             border == kBorderRepeat && (first == 0 || end == size) && point < decimator.points;
             ++point) {
          const double left = before(point, 0), right = total() - before(point, size);
          if (first == 0 && left != 0) add(point, 0, 1, 1, [&](int i) { return i * left; });
          if (end == size && right != 0)
            add(point, size - 1, 1, 1, [&](int i) { return i * right; });
        }
        fold.first_shares[run + 1] = count;
      }
      return count;
    }

    // Calls visit(place, pixel there, direction, length) for each copy of some pixels that the
    // extended image holds within the points' reach.
    template <class Visit>
    void for_copies(int first, int end, const Visit& visit) const {
      const Index period = border_period(size, border);
      if (period == 0) return visit(first, first, 1, end - first);
      const auto left = Index(decimator.edge(0, 0));
      const auto right = Index(decimator.edge(decimator.points - 1, decimator.length));
      const int inner_first = larger(first, 1), inner_last = smaller(end, size - 1) - 1;
      for (Index origin = (left / period - 1) * period; origin <= right; origin += period) {
        visit(origin + first, first, 1, end - first);
        if (border == kBorderMirror && inner_first <= inner_last)
          visit(origin + period - inner_last, inner_last, -1, inner_last - inner_first + 1);
        if (border == kBorderSymmetric) visit(origin + period - end, end - 1, -1, end - first);
      }
    }
  };
};

}  // namespace ff::kernels
