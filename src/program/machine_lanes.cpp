#include <algorithm>
#include <array>

#include "core/wide.h"
#include "program/lane_kernels.h"
#include "program/vector_math.h"

namespace optimlab {

namespace {

// Below this length, choosing a vector loop takes longer than a plain one does.
constexpr Index kShortestWide = 8;

// Whether the derivative is plain arithmetic. Elsewhere wide registers would gain little.
constexpr bool has_plain_slope(Op op) {
  return op <= Op::Divide || op == Op::Copy || op == Op::Negate || op == Op::Square ||
         op == Op::Sqrt || op == Op::Exp || op == Op::Log || op == Op::Log1p;
}

// Calls body(a, b) with accessors whose strides are known when compiling, so loops vectorise.
template <int Arity, class Body>
void with_fixed_strides(const Lanes<double>& lanes, const Body& body) {
  const auto walk = [](const double* values) { return [values](Index i) { return values[i]; }; };
  const auto repeat = [](const double* values) { return [v = *values](Index) { return v; }; };
  if constexpr (Arity == 1) {
    body(walk(lanes.a), walk(lanes.a));
  } else if (!lanes.a_varies) {
    body(repeat(lanes.a), walk(lanes.b));
  } else if (!lanes.b_varies) {
    body(walk(lanes.a), repeat(lanes.b));
  } else {
    body(walk(lanes.a), walk(lanes.b));
  }
}

// As that, but only if `Wide` is the body compiled for each stride and each processor.
template <int Arity, bool Wide, class Body>
void with_operands(const Lanes<double>& lanes, const Body& body) {
  if constexpr (Wide) {
    run_wide([&] { with_fixed_strides<Arity>(lanes, body); });
  } else {
    const auto stride = [](const double* values, bool varies) {
      return [values, step = Index{varies ? 1 : 0}](Index i) { return values[i * step]; };
    };
    body(stride(lanes.a, lanes.a_varies), stride(lanes.b, lanes.b_varies));
  }
}

// A number with its derivative along one direction, light enough to stay in vector registers.
struct Dual {
  double value;
  double slope;

  // NOLINTNEXTLINE(google-explicit-constructor): rules mix the two
  Dual(double number, double rate = 0) : value(number), slope(rate) {}

  template <class Rule>
  static Dual lift(const Dual& a, const Dual& b) {
    Dual r(Rule::value(a.value, b.value));
    if (a.slope != 0) r.slope += Rule::da(a.value, b.value, r.value) * a.slope;
    if (Rule::kArity == 2 && b.slope != 0) r.slope += Rule::db(a.value, b.value, r.value) * b.slope;
    return r;
  }

  friend double primal(const Dual& a) { return a.value; }
  friend bool is_zero(const Dual& a) { return a.value == 0 && a.slope == 0; }
  friend Dual operator-(const Dual& a) { return {-a.value, -a.slope}; }
  friend Dual operator+(const Dual& a, const Dual& b) {
    return {a.value + b.value, a.slope + b.slope};
  }
  friend Dual operator-(const Dual& a, const Dual& b) { return a + -b; }
  friend Dual operator*(const Dual& a, const Dual& b) {
    return {a.value * b.value, a.slope * b.value + a.value * b.slope};
  }
  friend Dual operator/(const Dual& a, const Dual& b) {
    const double inverse = 1 / b.value;
    const double value = a.value * inverse;
    return {value, (a.slope - value * b.slope) * inverse};
  }
};

template <class Partial>
void push_terms(const Push& push, Index length, Partial partial) {
  // Nothing equals NaN, so without discards no term is dropped.
  const double dropped = push.discards ? 0 : kNaN;
  const auto term = [adjoint = push.adjoint, partial, dropped](Index i) {
    const double slope = partial(i);
    const std::uint64_t kept = (adjoint[i] == dropped ? 0 : ~std::uint64_t{0}) &
                               (slope == dropped ? 0 : ~std::uint64_t{0});
    return from_bits(bits_of(adjoint[i] * slope) & kept);
  };
  if (push.base == nullptr) {
    *push.target += push.sign * sum_of(length, term);
  } else {
    fill_with(push.target, length, [base = push.base, sign = push.sign, term](Index i) {
      return base[i] + sign * term(i);
    });
  }
}

template <Op kOp, class Rule>
struct Kernels {
  static constexpr bool kWide = has_plain_slope(kOp);

  static void forward(const Lanes<double>& lanes) {
    const auto body = [result = lanes.result, length = lanes.length](auto a, auto b) {
      fill_with(result, length, [=](Index i) { return Rule::value(a(i), b(i)); });
    };
    if constexpr (kWide) {
      with_operands<Rule::kArity, true>(lanes, body);
    } else {
      with_fixed_strides<Rule::kArity>(lanes, body);
    }
  }

  static Index nonsmooth_count([[maybe_unused]] const Lanes<double>& lanes) {
    double total = 0;
    if constexpr (may_be_nonsmooth(kOp)) {
      // Counted in doubles, which vectorise beside the numbers tested.
      with_operands<Rule::kArity, true>(lanes, [&total, length = lanes.length](auto a, auto b) {
        total =
            sum_of(length, [=](Index i) { return is_nonsmooth_at<kOp>(a(i), b(i)) ? 1.0 : 0.0; });
      });
    }
    return static_cast<Index>(total);
  }

  static void reverse(const Lanes<double>& lanes, const Push& push) {
    with_operands<Rule::kArity, kWide>(lanes, [&](auto a, auto b) {
      const double* const r = lanes.result;
      if constexpr (Rule::kArity == 2) {
        if (push.to_b) {
          push_terms(push, lanes.length, [=](Index i) { return Rule::db(a(i), b(i), r[i]); });
          return;
        }
      }
      push_terms(push, lanes.length, [=](Index i) { return Rule::da(a(i), b(i), r[i]); });
    });
  }

  template <Pair kPair>
  static double second_derivative(double a, double b, double r) {
    if constexpr (kPair == Pair::AA) {
      return Dual(Rule::da(Dual(a, 1), Dual(b), Dual(r, Rule::da(a, b, r)))).slope;
    } else if constexpr (kPair == Pair::AB) {
      return Dual(Rule::da(Dual(a), Dual(b, 1), Dual(r, Rule::db(a, b, r)))).slope;
    } else {
      return Dual(Rule::db(Dual(a), Dual(b, 1), Dual(r, Rule::db(a, b, r)))).slope;
    }
  }

  static void curvature(const Lanes<double>& lanes, Pair pair, const double* weight,
                        double* result) {
    with_operands<Rule::kArity, kWide>(lanes, [&](auto a, auto b) {
      const auto weigh = [&, r = lanes.result](auto which) {
        fill_with(result, lanes.length, [=](Index i) {
          return weight[i] * second_derivative<decltype(which)::value>(a(i), b(i), r[i]);
        });
      };
      if constexpr (Rule::kArity == 2) {
        if (pair == Pair::AB) weigh(std::integral_constant<Pair, Pair::AB>());
        if (pair == Pair::BB) weigh(std::integral_constant<Pair, Pair::BB>());
      }
      if (pair == Pair::AA) weigh(std::integral_constant<Pair, Pair::AA>());
    });
  }
};

struct KernelSet {
  void (*forward)(const Lanes<double>&);
  Index (*nonsmooth_count)(const Lanes<double>&);
  void (*reverse)(const Lanes<double>&, const Push&);
  void (*curvature)(const Lanes<double>&, Pair, const double*, double*);
};

template <class Of>
constexpr KernelSet kernel_set() {
  return {Of::forward, Of::nonsmooth_count, Of::reverse, Of::curvature};
}

const KernelSet& kernels_of(Op op) {
  static constexpr std::array<KernelSet, static_cast<std::size_t>(Op::Map)> kKernels = {
#define UNARY(Name, ...) kernel_set<Kernels<Op::Name, rules::Name>>(),
#define BINARY UNARY
#include "program/primitive_table.h"
#undef UNARY
#undef BINARY
  };
  return kKernels[static_cast<std::size_t>(op)];
}

// The rule of Op::Power, with the lower power taken a stretch at a time.
void push_whole_power(const Lanes<double>& lanes, Push push) {
  constexpr Index kStretch = 256;
  std::array<double, kStretch> lower;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  const double exponent = *lanes.b;
  const double less = exponent - 1;
  for (Index first = 0; first < lanes.length; first += kStretch) {
    const Index length = std::min(kStretch, lanes.length - first);
    map_forward(Op::Power, {lower.data(), lanes.a + first, &less, length, true, false, true});
    run_wide([&] {
      push_terms(push, length, [exponent, at = lower.data()](Index i) { return exponent * at[i]; });
    });
    push.adjoint += length;
    if (push.base == nullptr) continue;
    push.base += length;
    push.target += length;
  }
}

}  // namespace

void map_forward(Op op, const Lanes<double>& lanes) {
  if (lanes.length < kShortestWide && !lanes.is_long) {
    map_forward<double>(op, lanes);
  } else if (!lanes.a_varies && !lanes.b_varies) {
    std::fill_n(lanes.result, lanes.length, primitive(op).value(*lanes.a, *lanes.b));
  } else if (!map_by_vector_math(op, lanes)) {
    kernels_of(op).forward(lanes);
  }
}

Index count_nonsmooth(Op op, const Lanes<double>& lanes) {
  const bool ruled_out = !lanes.b_varies && ((op == Op::Divide && *lanes.b != 0) ||
                                             (op == Op::Power && *lanes.b >= 1));
  return ruled_out ? 0 : kernels_of(op).nonsmooth_count(lanes);
}

void push_adjoint(Op op, const Lanes<double>& lanes, const Push& push) {
  if (op == Op::Power && !push.to_b && is_whole_power(lanes)) {
    push_whole_power(lanes, push);
  } else {
    kernels_of(op).reverse(lanes, push);
  }
}

void map_reverse(Op op, const Lanes<double>& lanes, const AdjointLanes<double>& adjoints) {
  if (lanes.length < kShortestWide) return map_reverse<double>(op, lanes, adjoints);
  const auto push = [&](double* target, bool varies, bool to_b) {
    if (target == nullptr) return;
    push_adjoint(op, lanes,
                 {adjoints.result, varies ? target : nullptr, target, to_b, adjoints.discards});
  };
  push(adjoints.a, lanes.a_varies, false);
  if (primitive(op).arity == 2) push(adjoints.b, lanes.b_varies, true);
  std::fill_n(adjoints.result, lanes.length, 0.0);
}

void weigh_curvature(Op op, const Lanes<double>& lanes, Pair pair, const double* weight,
                     double* result) {
  kernels_of(op).curvature(lanes, pair, weight, result);
}

}  // namespace optimlab
