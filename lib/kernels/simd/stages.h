// A program's kernels, in the order in which they run. Kernel i writes signal i + 1.
#pragma once

#include "kernels/simd/simd.h"

namespace ff::kernels {

template <template <class> class Kind, class StageSpec>
struct Stage {
  using Spec = StageSpec;
  using Kernel = Kind<Spec>;
};

template <int Number, class Item>
struct Slot {
  using Spec = typename Item::Spec;
  using Kernel = typename Item::Kernel;
  Kernel kernel;
};

template <class Numbers, class... Items>
struct Slots;

template <int... Number, class... Items>
struct Slots<std::integer_sequence<int, Number...>, Items...> : Slot<Number, Items>... {
  static constexpr int kCount = sizeof...(Items);
};

template <class... Items>
using Stages = Slots<std::make_integer_sequence<int, sizeof...(Items)>, Items...>;

template <int Number, class Item>
FF_INLINE Slot<Number, Item>& slot(Slot<Number, Item>& stages) {
  return stages;
}

template <int Number, class AllStages>
using SlotOf = std::remove_reference_t<decltype(slot<Number>(std::declval<AllStages&>()))>;

}  // namespace ff::kernels
