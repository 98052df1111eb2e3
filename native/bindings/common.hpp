// Vectors and spans of integers cross to Python as one-dimensional NumPy arrays.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>

#include "base/graph.hpp"
#include "base/working_memory.hpp"

namespace nb = nanobind;

namespace td {

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;
using IntsIn = nb::ndarray<nb::numpy, const int32_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
template <class T>
using ArrayOut = nb::ndarray<nb::numpy, T, nb::ndim<1>>;

inline IntSpan view(const IntsIn& array) { return {array.data(), array.size()}; }

// Needs the GIL.
template <class T, class Allocator>
ArrayOut<T> to_array(std::vector<T, Allocator> values) {
  using Values = decltype(values);
  auto owned = std::make_unique<Values>(std::move(values));
  owned->reserve(1);
  const nb::capsule owner(owned.get(), [](void* p) noexcept { delete static_cast<Values*>(p); });
  Values& kept = *owned.release();
  return ArrayOut<T>(kept.data(), {kept.size()}, owner);
}

template <class Kernel>
auto without_gil(Kernel kernel) {
  const nb::gil_scoped_release release;
  return kernel();
}

// Runs a kernel without the GIL and hands its vector to NumPy.
template <class Kernel>
auto array_from(Kernel kernel) {
  return to_array(without_gil(kernel));
}

// Runs a kernel without the GIL, and charges its vectors to the meter's limits.
template <class Kernel>
auto charged_to(Meter& meter, Kernel kernel) {
  WorkingMemory memory(meter.limits());
  const WorkingMemory::Use use(&memory);
  return without_gil(kernel);
}

template <class Kernel>
auto array_from(Meter& meter, Kernel kernel) {
  return to_array(charged_to(meter, kernel));
}

void bind_check(nb::module_& module);
void bind_base(nb::module_& module);
void bind_exact(nb::module_& module);
void bind_fgp(nb::module_& module);
void bind_io(nb::module_& module);
void bind_lower(nb::module_& module);
void bind_upper(nb::module_& module);

}  // namespace td
