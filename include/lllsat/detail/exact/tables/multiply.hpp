#pragma once

// The one operation on tables: multiply two, and sum out every axis that the result lacks. The
// fastest axes make a block, in which the work is a vector loop; a table that lacks some of those
// is first spread out over the block.

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/parallel.hpp"
#include "lllsat/core/simd.hpp"
#include "lllsat/detail/exact/tables/network.hpp"
#include "lllsat/detail/exact/tables/table.hpp"

namespace lllsat::detail {

/// In a table over `scope`, the offset of each value of `axes`, the last of them fastest.
[[gnu::noinline]] inline Array<std::size_t> offsets_of(std::span<const std::uint32_t> axes,
                                                       const Scope& scope,
                                                       std::span<const std::size_t> sizes) {
  Array<std::size_t> offsets(1);
  std::size_t stride = 1;
  for (std::size_t i = axes.size(), at = scope.size(); i-- > 0;) {
    for (; at > 0 && scope[at - 1] > axes[i]; --at) stride *= sizes[scope[at - 1]];
    const std::size_t step = at > 0 && scope[at - 1] == axes[i] ? stride : 0;
    const std::size_t known = offsets.size();
    offsets.resize(known * sizes[axes[i]]);
    for (std::size_t k = known; k < offsets.size(); ++k) offsets[k] = offsets[k - known] + step;
  }
  return offsets;
}

#if defined(LLLSAT_HAS_GNU_EXTENSIONS)
template <std::size_t Bytes>
struct DoublesOf {
  // NOLINTNEXTLINE(modernize-use-using): g++ drops the attribute from a dependent alias
  typedef double Type __attribute__((vector_size(Bytes), may_alias, aligned(8)));
};
#endif

/// Adds the products of two blocks to a third. In its last call it scales the sums, and measures.
struct ProductKernel {
  const double* a;
  const double* b;
  const double* before;  ///< null for 0
  double* sums;
  std::size_t size;
  double scale;
  Extent* extent;  ///< null unless it is the last

  template <class L>
  LLLSAT_INLINE void run() const {
    const ProductKernel job = *this;  // a copy that vector stores cannot alias
    Extent found;
    std::size_t i = 0;
#if defined(LLLSAT_HAS_GNU_EXTENSIONS)
    using Pack = typename DoublesOf<sizeof(typename L::Register)>::Type;
    constexpr std::size_t width = sizeof(Pack) / sizeof(double);
    const Pack huge = Pack{} + found.least;
    Pack least = huge;
    Pack most{};
    // NOLINTBEGIN(*-reinterpret-cast): Pack may alias doubles
    for (; i + width <= job.size; i += width) {
      Pack sum =
          *reinterpret_cast<const Pack*>(job.a + i) * *reinterpret_cast<const Pack*>(job.b + i);
      if (job.before != nullptr) sum += *reinterpret_cast<const Pack*>(job.before + i);
      if (job.extent != nullptr) {
        sum *= job.scale;
        const Pack positive = sum > 0 ? sum : huge;
        least = positive < least ? positive : least;
        most = sum > most ? sum : most;
      }
      *reinterpret_cast<Pack*>(job.sums + i) = sum;
    }
    // NOLINTEND(*-reinterpret-cast)
    for (std::size_t k = 0; job.extent != nullptr && k < width; ++k) found.add({least[k], most[k]});
#endif
    for (; i < job.size; ++i) {
      const double sum = job.a[i] * job.b[i] + (job.before != nullptr ? job.before[i] : 0);
      job.sums[i] = job.extent != nullptr ? sum * job.scale : sum;
      if (job.sums[i] > 0) found.add({job.sums[i], job.sums[i]});
    }
    if (job.extent != nullptr) job.extent->add(found);
  }
};

template <class Real>
class Multiplication {
 public:
  struct Operand {
    const Table<Real>& table;
    const Scope& scope;
  };

  /// All arguments must outlive this. `sizes` is by axis, and `scope` is the result's.
  [[gnu::noinline]] Multiplication(Operand a, Operand b, const Scope& scope,
                                   std::span<const std::size_t> sizes)
      : a_(a.table), b_(b.table) {
    Scope all = scope;
    for (const Operand& each : {a, b}) all.insert(all.end(), each.scope.begin(), each.scope.end());
    std::sort(all.begin(), all.end());
    all.erase(std::unique(all.begin(), all.end()), all.end());
    std::size_t outer = all.size();
    while (outer > 0 && (block_ == 1 || block_ * sizes[all[outer - 1]] <= largest_block))
      block_ *= sizes[all[--outer]];
    Scope kept;
    Scope summed;
    for (const std::uint32_t axis : std::span{all}.first(outer))
      (std::binary_search(scope.begin(), scope.end(), axis) ? kept : summed).push_back(axis);
    const std::array scopes{&a.scope, &b.scope, &scope};
    for (std::size_t i = 0; i < scopes.size(); ++i) {
      offsets_[i] = {offsets_of(kept, *scopes[i], sizes), offsets_of(summed, *scopes[i], sizes),
                     offsets_of(std::span{all}.subspan(outer), *scopes[i], sizes)};
    }
  }

  /// `entries` has the result's size. The result does not depend on `threads` or `simd`.
  [[gnu::noinline]] Table<Real> run(Buffer<Real> entries, unsigned threads, Simd simd,
                                    const Watch& watch) {
    Table<Real> result{std::move(entries)};
    if constexpr (std::same_as<Real, double>) {
      constexpr int reach = Table<Real>::reach;
      const int middle = a_.extent.middle() + b_.extent.middle();
      if (a_.extent.low() + b_.extent.low() < -reach || a_.extent.high() + b_.extent.high() > reach)
        throw OutOfRange{};
      scale_ = std::ldexp(1.0, -middle);
      result.exponent = a_.exponent + b_.exponent + middle;
    }
    // Wider vectors come with fused products, which round differently.
    simd_ = resolve(simd) == Simd::avx512 ? Simd::avx2 : simd;
    const std::size_t blocks = offsets_[0].kept.size();
    const std::size_t each = products_per_job / (block_ * offsets_[0].summed.size()) + 1;
    Pipeline pipeline{(blocks + each - 1) / each, threads};
    std::vector<Extent> extents(pipeline.slots());
    pipeline.run(
        [&](std::uint64_t job, std::size_t slot) {
          fill(result.entries.data(), job * each, std::min<std::size_t>(blocks, (job + 1) * each),
               extents[slot], watch);
        },
        [](std::uint64_t /*job*/, std::size_t /*slot*/) {});
    for (const Extent& extent : extents) result.extent.add(extent);
    return result;
  }

 private:
  // A few blocks fit the nearest cache.
  static constexpr std::size_t largest_block = 512;
  // About a quarter of a millisecond, which is long beside handing it to a thread.
  static constexpr std::size_t products_per_job = std::size_t{1} << 18U;

  struct Offsets {
    Array<std::size_t> kept;    // by value of the slower axes that the result has
    Array<std::size_t> summed;  // and of those that it lacks
    Array<std::size_t> inner;   // by place in a block

    [[nodiscard]] bool is_whole() const { return inner.back() + 1 == inner.size(); }
  };

  // Gives a table's blocks. A small table has few, so the latest are kept.
  class Reader {
   public:
    Reader(const Table<Real>& table, const Offsets& offsets)
        : entries_(table.entries.data()),
          offsets_(offsets),
          room_(offsets.is_whole() ? 0 : slots * offsets.inner.size()) {
      held_.fill(~std::size_t{0});
    }

    const Real* operator()(std::size_t kept, std::size_t summed) {
      const std::size_t offset = offsets_.kept[kept] + offsets_.summed[summed];
      const Real* const from = entries_ + offset;
      if (offsets_.is_whole()) return from;
      const std::size_t size = offsets_.inner.size();
      for (std::size_t slot = 0; slot < slots; ++slot) {
        if (held_[slot] == offset) return &room_[slot * size];
      }
      last_ = (last_ + 1) % slots;
      held_[last_] = offset;
      Real* const to = &room_[last_ * size];
      const std::size_t* const inner = offsets_.inner.data();
      LLLSAT_UNROLL(4)
      for (std::size_t i = 0; i < size; ++i) to[i] = from[inner[i]];
      return to;
    }

   private:
    static constexpr std::size_t slots = 4;
    const Real* entries_;
    const Offsets& offsets_;
    Buffer<Real> room_;
    std::array<std::size_t, slots> held_{};
    std::size_t last_ = 0;
  };

  [[gnu::noinline]] void fill(Real* result, std::size_t first, std::size_t last, Extent& extent,
                              const Watch& watch) const {
    Reader read_a{a_, offsets_[0]};
    Reader read_b{b_, offsets_[1]};
    const Offsets& own = offsets_[2];
    Buffer<Real> room{own.is_whole() ? 0 : block_};
    const std::size_t terms = own.summed.size();
    for (std::size_t kept = first; kept < last; ++kept) {
      Real* const out = result + own.kept[kept];
      Real* const sums = own.is_whole() ? out : room.data();
      for (std::size_t term = 0; term < terms; ++term) {
        if ((kept * terms + term) % 1024 == 0) watch.poll();
        const Real* const a = read_a(kept, term);
        const Real* const b = read_b(kept, term);
        const Real* const before = term > 0 ? sums : nullptr;
        if constexpr (std::same_as<Real, double>) {
          dispatch(simd_, ProductKernel{a, b, before, sums, block_, scale_,
                                        term + 1 == terms ? &extent : nullptr});
        } else {
          if (before == nullptr) std::fill_n(sums, block_, Real{});
          for (std::size_t i = 0; i < block_; ++i) sums[i] += a[i] * b[i];
        }
      }
      if (!own.is_whole()) fold(sums, out, extent);
    }
  }

  // Sums out the axes of a block that the result lacks.
  void fold(const Real* sums, Real* out, [[maybe_unused]] Extent& extent) const {
    const auto& inner = offsets_[2].inner;
    std::fill_n(out, inner.back() + 1, Real{});
    for (std::size_t i = 0; i < block_; ++i) out[inner[i]] += sums[i];
    if constexpr (std::same_as<Real, double>)
      extent.most = std::max(extent.most, *std::max_element(out, out + inner.back() + 1));
  }

  const Table<Real>& a_;
  const Table<Real>& b_;
  std::size_t block_ = 1;
  std::array<Offsets, 3> offsets_;  // of the operands and the result
  double scale_ = 1;
  Simd simd_ = Simd::automatic;
};

}  // namespace lllsat::detail
