// The elementwise operations, one entry each. An entry is all that the translator, the
// evaluator and every order of derivative need. This file is included once for each use.
//
//   UNARY(Name, "R function", result type, value, derivative)
//   BINARY(Name, "R function", result type, value, derivative by a, derivative by b)
//
// a and b are the operands and r is the result. A value is computed in doubles and has to agree
// with R's, NaN and Inf included. A derivative is itself differentiated, so it may use only
// arithmetic and call<Name>(). A name with a leading dot exists only inside rewrites.
// Types: Real is always double, Whole stays integer on integers, Truth is logical.

// clang-format off
BINARY(Add, "+", Whole, a + b, 1.0, 1.0)
BINARY(Subtract, "-", Whole, a - b, 1.0, -1.0)
BINARY(Multiply, "*", Whole, a * b, b, a)
BINARY(Divide, "/", Real, a / b, 1.0 / b, -r / b)
BINARY(Power, "^", Real, power(a, b),
       is_zero(b) ? T(0.0) : b * call<QuickPower>(a, b - 1.0),
       primal(a) == 0 && primal(b) > 0 ? T(0.0) : r * call<Log>(a))
BINARY(QuickPower, ".quick_power", Real, quick_power(a, b),
       is_zero(b) ? T(0.0) : b * call<QuickPower>(a, b - 1.0),
       primal(a) == 0 && primal(b) > 0 ? T(0.0) : r * call<Log>(a))
BINARY(Modulo, "%%", Whole, modulo(a, b), 1.0, -floor_divide(primal(a), primal(b)))
BINARY(FloorDivide, "%/%", Whole, floor_divide(a, b), 0.0, 0.0)
BINARY(Atan2, "atan2", Real, std::atan2(a, b), b / (a * a + b * b), -a / (a * a + b * b))
BINARY(Larger, ".larger", Whole, std::isnan(a) || a >= b ? a : b,
       primal(a) >= primal(b) ? 1.0 : 0.0, primal(a) >= primal(b) ? 0.0 : 1.0)
BINARY(Smaller, ".smaller", Whole, std::isnan(a) || a <= b ? a : b,
       primal(a) <= primal(b) ? 1.0 : 0.0, primal(a) <= primal(b) ? 0.0 : 1.0)

BINARY(Less, "<", Truth, compared(a, b, a < b), 0.0, 0.0)
BINARY(LessEqual, "<=", Truth, compared(a, b, a <= b), 0.0, 0.0)
BINARY(Greater, ">", Truth, compared(a, b, a > b), 0.0, 0.0)
BINARY(GreaterEqual, ">=", Truth, compared(a, b, a >= b), 0.0, 0.0)
BINARY(Equal, "==", Truth, compared(a, b, a == b), 0.0, 0.0)
BINARY(NotEqual, "!=", Truth, compared(a, b, a != b), 0.0, 0.0)
BINARY(And, "&", Truth, a == 0 || b == 0 ? 0.0 : compared(a, b, true), 0.0, 0.0)
BINARY(Or, "|", Truth, is_true(a) || is_true(b) ? 1.0 : compared(a, b, false), 0.0, 0.0)
UNARY(Not, "!", Truth, compared(a, a, a == 0), 0.0)
UNARY(IsNa, "is.na", Truth, std::isnan(a) ? 1.0 : 0.0, 0.0)
UNARY(IsFinite, "is.finite", Truth, std::isfinite(a) ? 1.0 : 0.0, 0.0)
UNARY(IsInfinite, "is.infinite", Truth, std::isinf(a) ? 1.0 : 0.0, 0.0)
BINARY(DividesPlainly, ".divides_plainly", Truth, divides_plainly(a, b) ? 1.0 : 0.0, 0.0, 0.0)
// For choosing between two ways to the same smooth result, where `>` would mark a non-smooth point.
BINARY(Exceeds, ".exceeds", Truth, std::abs(a) > std::abs(b) ? 1.0 : 0.0, 0.0, 0.0)
UNARY(FitsInteger, ".fits_integer", Truth, std::abs(a) > 2147483647.0 ? 0.0 : 1.0, 0.0)

UNARY(Copy, ".copy", Whole, a, 1.0)
UNARY(Negate, ".negate", Whole, -a, -1.0)
UNARY(Square, ".square", Real, a * a, 2.0 * a)
UNARY(Abs, "abs", Whole, std::abs(a), sign_of(primal(a)))
UNARY(Sign, "sign", Real, sign_of(a), 0.0)
UNARY(Floor, "floor", Real, std::floor(a), 0.0)
UNARY(Ceiling, "ceiling", Real, std::ceil(a), 0.0)
UNARY(Trunc, "trunc", Real, std::trunc(a), 0.0)
UNARY(Round, "round", Whole, std::nearbyint(a), 0.0)

UNARY(Sqrt, "sqrt", Real, std::sqrt(a), 0.5 / r)
UNARY(Exp, "exp", Real, std::exp(a), r)
UNARY(Log, ".log", Real, std::log(a), 1.0 / a)
UNARY(Log2, "log2", Real, std::log2(a), (1 / kLogOf2) / a)
UNARY(Log10, "log10", Real, std::log10(a), (1 / kLogOf10) / a)
UNARY(Sin, "sin", Real, std::sin(a), call<Cos>(a))
UNARY(Cos, "cos", Real, std::cos(a), -call<Sin>(a))
UNARY(Tan, "tan", Real, std::tan(a), 1.0 + r * r)
UNARY(Asin, "asin", Real, std::asin(a), 1.0 / call<Sqrt>((1.0 - a) * (1.0 + a)))
UNARY(Acos, "acos", Real, std::acos(a), -1.0 / call<Sqrt>((1.0 - a) * (1.0 + a)))
UNARY(Atan, "atan", Real, std::atan(a), 1.0 / (1.0 + a * a))
UNARY(Sinh, "sinh", Real, std::sinh(a), call<Cosh>(a))
UNARY(Cosh, "cosh", Real, std::cosh(a), call<Sinh>(a))
UNARY(Tanh, "tanh", Real, std::tanh(a), 4.0 * logistic_density(2.0 * a))
UNARY(Asinh, "asinh", Real, std::asinh(a), 1.0 / call<Sqrt>(a * a + 1.0))
UNARY(Acosh, "acosh", Real, std::acosh(a), 1.0 / call<Sqrt>((a - 1.0) * (a + 1.0)))
UNARY(Atanh, "atanh", Real, std::atanh(a), 1.0 / ((1.0 - a) * (1.0 + a)))

UNARY(Log1p, "log1p", Real, std::log1p(a), 1.0 / (1.0 + a))
UNARY(Expm1, "expm1", Real, std::expm1(a), call<Exp>(a))
UNARY(Gamma, "gamma", Real, gamma_function(a), r * call<Digamma>(a))
UNARY(LogGamma, "lgamma", Real, log_gamma(a), call<Digamma>(a))
UNARY(Digamma, "digamma", Real, polygamma(a, 0), call<Polygamma>(a, T(1.0)))
BINARY(Polygamma, ".polygamma", Real, polygamma(a, b), call<Polygamma>(a, b + 1.0), 0.0)
UNARY(Logistic, ".logistic", Real, 1 / (1 + std::exp(-a)), logistic_density(a))
UNARY(Log1pExp, ".log1p_exp", Real, log1p_exp(a), call<Logistic>(a))
UNARY(NormalCdf, ".normal_cdf", Real, normal_cdf(a), call<Exp>(-0.5 * a * a - kLogOfRootTwoPi))
UNARY(LogNormalCdf, ".log_normal_cdf", Real, log_normal_cdf(a),
      primal(a) < kFarNormalTail ? far_log_normal_cdf_slope(a)
                                 : call<Exp>(-0.5 * a * a - kLogOfRootTwoPi - r))
UNARY(NormalQuantile, ".normal_quantile", Real, normal_quantile(a),
      call<Exp>(0.5 * r * r + kLogOfRootTwoPi))
BINARY(GammaRatio, ".gamma_ratio", Real, gamma_ratio(a, b, a, b).value,
       gamma_ratio(a, b, primal(a), primal(b)).by_shape,
       r + a / b * ((primal(b) < primal(a) + 1 ? 1.0 : -1.0) - r))
UNARY(Saddle, ".saddle", Real, saddle(a),
      primal(a) > kFarSaddle ? far_saddle_slope(a) : call<Log>(a) - call<Digamma>(a + 1.0))
BINARY(Deviance, ".deviance", Real, deviance(a, b), call<Log>(a / b),
       is_zero(a) ? T(1.0) : (b - a) / b)
UNARY(NotNegative, ".not_negative", Real, a < 0 ? kNaN : a, 1.0)
UNARY(IsOrdinary, ".is_ordinary", Truth,
      std::abs(a) < tol::kLeastOrdinary || std::abs(a) > tol::kLargestOrdinary ? 0.0 : 1.0, 0.0)
UNARY(IsCount, ".is_count", Truth, a < 0 || std::isinf(a) || a > std::floor(a) ? 0.0 : 1.0, 0.0)
// These mark a as what a distribution function gave for b; see fit/likelihood.h.
BINARY(Probability, ".probability", Real, a, 1.0, 0.0)
BINARY(LogProbability, ".log_probability", Real, a, 1.0, 0.0)
// clang-format on
