// A design: a tree of cheap linear parts.
//
// Every response is indexed like the target's taps: index n of the root along an axis stands for
// tap n. `offset` delays a node, in samples of the rate at which its input runs, and may be
// negative. A 1D design uses the x axis alone. Parameters are empty until the tree is fitted.
#pragma once

#include <optional>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace ff {

enum class Axis { x, y };
inline constexpr Axis kAxes[] = {Axis::x, Axis::y};
constexpr Axis other(Axis axis) { return axis == Axis::x ? Axis::y : Axis::x; }

struct Node;

// y[n] = sum over j of taps[j] x[n - offset - j].
struct Fir {
  Axis axis = Axis::x;
  int offset = 0;
  int width = 1;
  std::vector<double> taps = {};
  // If set, the taps are the target's own: they are neither fitted nor stored. In 1D they are taps
  // offset to offset + width - 1, and the term is 0. In 2D they are that singular vector along
  // `axis`, times the root of its singular value.
  std::optional<int> target_term = {};
};

// An FIR that is computed through FFTs. In 2D it is the whole target and has no other use.
struct Fft {
  int offset = 0;
  int width = 1;
  int height = 1;
  std::vector<double> taps = {};  // row by row
  bool from_target = false;       // as Fir::target_term
  int size = 0;                   // of the overlap-save transform; 0 leaves it to the lowering
};

// The first `width` samples of the response of (b0 + b1/z) / (1 - a1/z - a2/z^2), delayed by
// `offset`. An anticausal one has the same samples in reverse order, and is for images only.
struct Tiir {
  struct Coefficients {
    double b0 = 0, b1 = 0, a1 = 0, a2 = 0;
  };
  Axis axis = Axis::x;
  int offset = 0;
  int width = 2;
  bool causal = true;
  std::optional<Coefficients> coefficients = {};
};

// `count` taps anywhere in a window: y[n] = sum over j of gains[j] x[n - offset - delays[j]].
struct Sparse {
  Axis axis = Axis::x;
  int offset = 0;
  int width = 1;
  int count = 1;
  std::vector<int> delays = {};  // ascending, in [0, width)
  std::vector<double> gains = {};
};

// Applies its children first to last. They may work along different axes.
struct Cascade {
  std::vector<Node> children;
};

struct Sum {
  std::vector<Node> children;
};

// One short FIR for each doubling of the factor, with a pass band at omega. See towers.h.
struct Tower {
  int order = 2;  // 1 to 4
  double cos_omega = 1;
};

// A resampler's filter, with every tap fitted.
struct FreeFilter {
  int width = 1;
  std::vector<double> taps = {};
};

using RateFilter = std::variant<Tower, FreeFilter>;

// Holds one node by value.
class Child {
 public:
  Child(Node node);
  Node& operator*() { return node_.front(); }
  const Node& operator*() const { return node_.front(); }
  Node* operator->() { return node_.data(); }
  const Node* operator->() const { return node_.data(); }

 private:
  std::vector<Node> node_;
};

// The child's response, spread out by `factor` along `axis`, then the tower that fills the gaps.
// The child holds no Resample on this axis, and no Fft.
struct Stride {
  Axis axis = Axis::x;
  int offset = 0;
  int factor = 2;  // a power of two
  Tower tower = {};
  Child child;
};

// v[m] = sum of prefilter[j] x[m factor - offset - j];  w = child(v);
// y[n] = sum of interpolator[n - m factor] w[m].
struct Resample {
  Axis axis = Axis::x;
  int offset = 0;
  int factor = 2;  // a power of two
  RateFilter prefilter = {};
  RateFilter interpolator = {};
  Child child;
  bool aligned = false;  // at the root of a stream, adds to its latency: see bounds.h
};

struct Node {
  using Op = std::variant<Fir, Fft, Tiir, Sparse, Cascade, Sum, Stride, Resample>;

  template <class Kind>
  requires(!std::is_same_v<Kind, Node> && std::is_class_v<Kind>) Node(Kind kind)
      : op(std::move(kind)) {}
  // Out of line: inlined, the recursive variant dominates the build time.
  Node(const Node& other);
  Node(Node&& other) noexcept;
  Node& operator=(const Node& other);  // `other` may be part of this tree
  Node& operator=(Node&& other) noexcept;
  ~Node();

  template <class Kind>
  Kind* as() {
    return std::get_if<Kind>(&op);
  }
  template <class Kind>
  const Kind* as() const {
    return std::get_if<Kind>(&op);
  }

  Op op;
};

template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

// Calls the case that takes the node's kind. A kind without a case does not compile.
template <class AnyNode, class... Cases>
decltype(auto) match(AnyNode& node, const Cases&... cases) {
  return std::visit(Overloaded{cases...}, node.op);
}

std::vector<Node*> children(Node& node);
std::vector<const Node*> children(const Node& node);

// Every node of the tree, parents before their children.
std::vector<Node*> all_nodes(Node& root);
std::vector<const Node*> all_nodes(const Node& root);

// The axis of the node's own work; none for Cascade, Sum and a 2D Fft.
std::optional<Axis> own_axis(const Node& node);
bool works_along(const Node& root, Axis axis);

// Whether every parameter that a fit sets has a value.
bool is_fitted(const Node& root);
// The same structure without its parameters.
Node unfitted(Node root);

// Delays the whole response along `axis`.
void delay(Node& root, Axis axis, int samples);

}  // namespace ff
