#include "design/interpreter.h"

#include <algorithm>
#include <array>

#include "design/tiir.h"
#include "design/towers.h"

namespace ff {
namespace {

// Tap spacing along x and y: the product of the Strides above a node.
using Spacing = std::array<int, 2>;

Patch zeros(int x0, int y0, int width, int height) {
  return {{width, height, std::vector<double>(std::size_t(width) * height)}, x0, y0};
}

void add_moved(Patch& total, const Patch& part, double gain, int dx, int dy) {
  if (gain == 0) return;
  for (int y = 0; y < part.grid.height; ++y) {
    double* row = &total.grid.at(part.x0 + dx - total.x0, part.y0 + y + dy - total.y0);
    for (int x = 0; x < part.grid.width; ++x) row[x] += gain * part.grid.at(x, y);
  }
}

Patch filtered(const Patch& in, Axis axis, const std::vector<double>& taps, int offset,
               int spacing) {
  const int dx = axis == Axis::x ? spacing : 0, dy = spacing - dx, last = int(taps.size()) - 1;
  Patch out = zeros(in.x0 + offset * dx, in.y0 + offset * dy, in.grid.width + last * dx,
                    in.grid.height + last * dy);
  for (int j = 0; j <= last; ++j) add_moved(out, in, taps[j], (offset + j) * dx, (offset + j) * dy);
  return out;
}

Patch decimated(const Patch& in, Axis axis, int factor) {
  const int fx = axis == Axis::x ? factor : 1, fy = factor / fx;
  const int x0 = floor_div(in.x0, fx), y0 = floor_div(in.y0, fy);
  Patch out = zeros(x0, y0, floor_div(in.x0 + in.grid.width - 1, fx) - x0 + 1,
                    floor_div(in.y0 + in.grid.height - 1, fy) - y0 + 1);
  for (int y = 0; y < out.grid.height; ++y) {
    for (int x = 0; x < out.grid.width; ++x)
      out.grid.at(x, y) = in.at((x0 + x) * fx, (y0 + y) * fy);
  }
  return out;
}

Patch zero_stuffed(const Patch& in, Axis axis, int factor) {
  const int fx = axis == Axis::x ? factor : 1, fy = factor / fx;
  Patch out =
      zeros(in.x0 * fx, in.y0 * fy, (in.grid.width - 1) * fx + 1, (in.grid.height - 1) * fy + 1);
  for (int y = 0; y < in.grid.height; ++y) {
    for (int x = 0; x < in.grid.width; ++x) out.grid.at(x * fx, y * fy) = in.grid.at(x, y);
  }
  return out;
}

Patch added(const Patch& a, const Patch& b) {
  const int x0 = std::min(a.x0, b.x0), y0 = std::min(a.y0, b.y0);
  Patch total = zeros(x0, y0, std::max(a.x0 + a.grid.width, b.x0 + b.grid.width) - x0,
                      std::max(a.y0 + a.grid.height, b.y0 + b.grid.height) - y0);
  add_moved(total, a, 1, 0, 0);
  add_moved(total, b, 1, 0, 0);
  return total;
}

Patch run(const Node& node, const Patch& in, Spacing spacing) {
  const auto filter = [&](const auto& op, const std::vector<double>& taps, const Patch& signal) {
    return filtered(signal, op.axis, taps, op.offset, spacing[int(op.axis)]);
  };
  return match(
      node, [&](const Fir& fir) { return filter(fir, fir.taps, in); },
      [&](const Fft& fft) {
        Patch out = zeros(in.x0 + fft.offset, in.y0, in.grid.width + fft.width - 1,
                          in.grid.height + fft.height - 1);
        for (int j = 0; j < fft.width * fft.height; ++j) {
          add_moved(out, in, fft.taps[j], fft.offset + j % fft.width, j / fft.width);
        }
        return out;
      },
      [&](const Tiir& tiir) { return filter(tiir, tiir_taps(tiir), in); },
      [&](const Sparse& sparse) {
        std::vector<double> taps(sparse.width);
        for (int j = 0; j < sparse.count; ++j) taps[sparse.delays[j]] = sparse.gains[j];
        return filter(sparse, taps, in);
      },
      [&](const Cascade& cascade) {
        Patch signal = in;
        for (const Node& child : cascade.children) signal = run(child, signal, spacing);
        return signal;
      },
      [&](const Sum& sum) {
        Patch total = run(sum.children.front(), in, spacing);
        for (std::size_t i = 1; i < sum.children.size(); ++i) {
          total = added(total, run(sum.children[i], in, spacing));
        }
        return total;
      },
      [&](const Stride& stride) {
        Spacing wider = spacing;
        wider[int(stride.axis)] *= stride.factor;
        return filter(stride, interpolator_taps(stride), run(*stride.child, in, wider));
      },
      [&](const Resample& op) {
        const Patch low = decimated(filter(op, prefilter_taps(op), in), op.axis, op.factor);
        const Patch high = zero_stuffed(run(*op.child, low, spacing), op.axis, op.factor);
        return filtered(high, op.axis, interpolator_taps(op), 0, 1);
      });
}

}  // namespace

double Patch::at(int x, int y) const {
  const bool inside = x >= x0 && x < x0 + grid.width && y >= y0 && y < y0 + grid.height;
  return inside ? grid.at(x - x0, y - y0) : 0;
}

Patch interpret(const Node& root, const Patch& input) { return run(root, input, {1, 1}); }

Patch impulse_response(const Node& root, int x, int y) {
  Patch response = interpret(root, {{1, 1, {1}}, x, y});
  response.x0 -= x;
  response.y0 -= y;
  return response;
}

}  // namespace ff
