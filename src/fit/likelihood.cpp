#include "fit/likelihood.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>

#include "fit/summands.h"
#include "fit/tolerances.h"
#include "program/special.h"
#include "program/structure/graph_model.h"

namespace optimlab::fit {

namespace {

// So many frequencies are not all even by chance.
constexpr std::size_t kManyFrequencies = 8;
// A formula with no more operations than this for each parameter has no term for each observation.
constexpr Index kNodesPerStatistic = 5;

bool is_same_weight(double a, double b) { return std::abs(a - b) <= kSameWeight * std::abs(b); }
bool is_whole_weight(double weight) { return is_same_weight(weight, std::round(weight)); }

bool is_logarithm(Op op) {
  return op == Op::Log || op == Op::Log1p || op == Op::LogGamma || op == Op::Log1pExp;
}

class Reader {
 public:
  Reader(const ExpressionGraph& graph, const std::vector<double>& values, const Term& root,
         Limiter& limiter)
      : graph_(graph), values_(values), root_(root), sum_(graph, values, root, limiter) {
    for (const Summand& summand : sum_.all) {
      if (summand.weight != 0) active_.push_back(summand);
    }
  }

  // Leaves the terms of the observations in `terms`.
  Likelihood read(std::vector<Term>& terms) && {
    const auto is_square = [&](const Summand& s) { return sum_.is_square(s.node) && s.weight > 0; };
    if (active_.empty() || !std::isfinite(root_.value(values_))) return found_;
    if (sum_.has_penalty()) {
      const bool is_fit =
          static_cast<Index>(active_.size()) > 2 * graph_.variables() ||
          some([&](const Summand& s) { return traits(s).log_probability || is_log(s); });
      // A joint density has priors too, and its scale and its data still matter.
      if (some([&](const Summand& s) { return sum_.op(s) == Op::LogProbability; })) read_marked();
      found_.responses = responses();
      found_.form = is_fit ? Form::Penalised : Form::Unknown;
    } else if (every(is_square)) {
      found_.form = read_squares(terms);
    } else {
      const bool marked =
          some([&](const Summand& s) { return sum_.op(s) == Op::LogProbability; }) ||
          (some([&](const Summand& s) { return traits(s).log_probability; }) &&
           every([&](const Summand& s) { return traits(s).log_probability || is_log(s); }));
      found_.by_hand = !marked;
      found_.form = marked ? read_marked() : read_by_hand();
      if (found_.form != Form::Penalised) find_observations(terms);
    }
    return std::move(found_);
  }

 private:
  const Traits& traits(const Summand& summand) const { return sum_.traits[summand.node]; }
  bool is_log(const Summand& summand) const { return is_logarithm(sum_.op(summand)); }
  bool is_one_sum() const {
    return sum_.long_sums.size() == 1 && sum_.long_sums[0].node == root_.node;
  }
  template <class Test>
  bool some(const Test& test) const {
    return std::any_of(active_.begin(), active_.end(), test);
  }
  template <class Test>
  bool every(const Test& test) const {
    return std::all_of(active_.begin(), active_.end(), test);
  }

  Form read_squares(std::vector<Term>& residuals) {
    if (static_cast<Index>(active_.size()) <= graph_.variables()) return Form::Unknown;
    if (sum_.constant != 0) return has_normal_constant() ? Form::Likelihood : Form::Ambiguous;
    // A half or a mean is no weight, whereas 1 / variance is.
    const auto count = static_cast<double>(sum_.all.size());
    for (const double factor : {0.5, 1 / count, 0.5 / count}) {
      if (is_same_weight(root_.scale, factor)) found_.scale = factor;
    }
    for (const Summand& summand : sum_.all) {
      if (!sum_.is_square(summand.node)) continue;
      found_.weights.push_back(summand.weight / found_.scale);
      residuals.push_back(graph_.operands(summand.node)[0].times(std::sqrt(found_.weights.back())));
    }
    return Form::Squares;
  }

  // Whether the squares and their constant are a normal likelihood whose variances are known. A
  // standard deviation may divide a square or its residual, and log(2 pi) may be left out.
  bool has_normal_constant() const {
    std::array<double, 2> logs{};
    for (const Summand& summand : active_) {
      logs[0] -= std::log(2 * summand.weight) / 2;
      logs[1] -= std::log(std::abs(graph_.operands(summand.node)[0].scale));
    }
    const double level = static_cast<double>(active_.size()) * kLogOfRootTwoPi;
    const std::array<double, 4> constants{logs[0], logs[0] + level, logs[0] + logs[1],
                                          logs[0] + logs[1] + level};
    return std::any_of(constants.begin(), constants.end(),
                       [&](double constant) { return is_same_weight(constant, sum_.constant); });
  }

  std::vector<double> responses() const {
    std::vector<double> data;
    for (const Summand& summand : active_) {
      if (sum_.op(summand) != Op::LogProbability) continue;
      const Term& response = graph_.operands(summand.node)[1];
      if (response.is_constant() && !std::isnan(response.offset)) data.push_back(response.offset);
    }
    return data;
  }

  Form read_marked() {
    std::vector<double> weights;
    for (const Summand& summand : active_) {
      if (traits(summand).log_probability && summand.weight < 0)
        weights.push_back(-summand.weight / std::abs(root_.scale));
    }
    if (weights.empty()) return Form::Unknown;
    const bool equal = std::all_of(weights.begin(), weights.end(),
                                   [&](double w) { return is_same_weight(w, weights[0]); });
    found_.scale = std::abs(root_.scale) * (equal ? weights[0] : 1);
    const auto is_counted = [&](const Summand& s) {
      return is_whole_weight(s.weight / found_.scale);
    };
    if (some([&](const Summand& s) { return traits(s).log_probability && !is_counted(s); }))
      return Form::Weighted;
    const bool even = std::all_of(weights.begin(), weights.end(),
                                  [](double w) { return is_whole_weight(w / 2); });
    // These could be frequencies, or a factor that was written inside the sum.
    if (equal ? weights[0] > 2.5 && is_whole_weight(weights[0])
              : even && weights.size() >= kManyFrequencies)
      return Form::Ambiguous;

    // The data, so that a Jacobian is due.
    const bool transforms = some([&](const Summand& s) {
      return sum_.op(s) == Op::LogProbability && !graph_.operands(s.node)[1].is_constant();
    });
    found_.responses = responses();
    if (found_.responses.size() != active_.size()) found_.responses.clear();
    const auto is_explained = [&](const Summand& s) {
      return traits(s).log_probability || (is_log(s) && is_counted(s)) ||
             (transforms && traits(s).linear);
    };
    if (every(is_explained)) return Form::Likelihood;
    const auto is_penalty = [&](const Summand& s) {
      return !is_explained(s) && (sum_.is_square(s.node) || graph_[s.node].is_kink() ||
                                  sum_.op(s) == Op::Sqrt || traits(s).squares > 0);
    };
    return some(is_penalty) ? Form::Penalised : Form::Presumed;
  }

  Form read_by_hand() {
    const auto is_telling = [&](const Summand& s) {
      return sum_.op(s) == Op::Exp ||
             (is_log(s) && graph_[graph_.operands(s.node)[0].node].op != Op::Cosh);
    };
    // A term in the logarithm of a scale is linear if that logarithm is the parameter.
    const bool has_log_scale =
        some([&](const Summand& s) { return graph_[s.node].is_variable(); }) &&
        some([&](const Summand& s) {
          return sum_.op(s) == Op::Divide || sum_.op(s) == Op::Multiply;
        });
    if ((!some(is_telling) && !has_log_scale) ||
        every([&](const Summand& s) { return sum_.op(s) == Op::Exp; }))
      return Form::Unknown;

    // A mean, or half of one.
    for (const Term& part : sum_.long_sums) {
      const double share = 1.0 / graph_[part.node].count;
      const double weight = std::abs(part.scale);
      if (is_same_weight(weight, share) ||
          (part.node == root_.node && is_same_weight(2 * weight, share)))
        found_.scale = share;
    }
    if (const double balance = normal_balance(); !std::isnan(balance)) {
      if (std::abs(balance - 1) <= kNormalBalance) return Form::Likelihood;
      if (balance < kLeastBalance || balance > kMostBalance) return Form::Ambiguous;
    }
    const double outer = std::abs(root_.scale);
    // Only the normal family's likelihoods come with a half.
    const bool may_halve = some([&](const Summand& s) {
      return traits(s).squares > 0 || sum_.op(s) == Op::Multiply ||
             (is_log(s) && sum_.traits[graph_.operands(s.node)[0].node].squares > 0);
    });
    if (outer != 1 && !is_same_weight(outer, found_.scale) &&
        !(may_halve && is_same_weight(2 * outer, found_.scale)))
      return Form::Ambiguous;
    const auto is_doubled = [&](const Summand& s) {
      return !is_telling(s) || is_same_weight(std::abs(s.weight), 2 * found_.scale);
    };
    const ExpressionGraph::Operands parts = graph_.operands(root_.node);
    const bool doubles_parts = graph_[root_.node].op == Op::Sum &&
                               std::all_of(parts.begin(), parts.end(), [&](const Term& t) {
                                 return is_same_weight(outer * std::abs(t.scale), 2 * found_.scale);
                               });
    if (doubles_parts || (some(is_telling) && every(is_doubled))) return Form::Ambiguous;
    if (is_normal_deviance() || may_be_mean_of_statistics()) return Form::Ambiguous;
    return has_sampling_weights() ? Form::Weighted : Form::Presumed;
  }

  // Written with sufficient statistics, a sum has the number of observations as a weight, where a
  // mean has 1, a half, or shares that add up to 1.
  bool may_be_mean_of_statistics() const {
    if (graph_.size() > kNodesPerStatistic * (graph_.variables() + 1)) return false;
    double total = 0;
    for (const Summand& summand : active_) total += std::abs(summand.weight);
    return is_same_weight(total, 1) || some([](const Summand& s) {
             return std::abs(s.weight) == 1 || std::abs(s.weight) == 0.5;
           });
  }

  bool has_sampling_weights() const {
    // Twice a weight is whole in a normal likelihood too.
    const auto is_counted = [&](double weight) {
      return is_whole_weight(2 * weight / found_.scale);
    };
    if (every([&](const Summand& s) { return sum_.op(s) == Op::Log; }))
      return !every([&](const Summand& s) { return is_counted(s.weight); });
    const ExpressionGraph::Operands parts = graph_.operands(root_.node);
    return is_one_sum() && std::any_of(parts.begin(), parts.end(), [&](const Term& part) {
             return graph_[part.node].op == Op::Sum && !sum_.traits[part.node].linear &&
                    !is_counted(root_.scale * part.scale);
           });
  }

  // In a multivariate normal deviance, the products of the quadratic forms add up to their number.
  bool is_normal_deviance() const {
    double total = 0;
    double count = 0;
    for (const Summand& summand : active_) {
      if (sum_.op(summand) == Op::Log || traits(summand).linear) continue;
      if (sum_.op(summand) != Op::Multiply) return false;
      total += summand.weight * values_[summand.node];
      ++count;
    }
    return count > 1 && std::abs(total / count / found_.scale - 1) <= kNormalBalance;
  }

  // For a normal likelihood, its squares over half their number. NaN for any other function.
  double normal_balance() const {
    double total = 0;
    double count = 0;
    for (const Summand& summand : active_) {
      const float concentrated = sum_.op(summand) == Op::Log
                                     ? sum_.traits[graph_.operands(summand.node)[0].node].squares
                                     : 0;
      if (traits(summand).squares > 0) {
        total += summand.weight * values_[summand.node];
        count += traits(summand).squares;
      } else if (concentrated > static_cast<float>(graph_.variables() + 2)) {
        total += summand.weight;
        count += concentrated;
      } else if (sum_.op(summand) != Op::Log && !traits(summand).linear) {
        return kNaN;
      }
    }
    // A few squares may be sufficient statistics.
    return count > static_cast<double>(graph_.variables() + 2) ? 2 * total / count / found_.scale
                                                               : kNaN;
  }

  // The operands of the one long sum, or densities that were added one at a time.
  void find_observations(std::vector<Term>& terms) {
    if (is_one_sum()) {
      for (const Term& part : graph_.operands(root_.node)) terms.push_back(part.times(root_.scale));
    } else if (sum_.long_sums.empty() &&
               every([&](const Summand& s) { return sum_.op(s) == Op::LogProbability; })) {
      for (const Summand& summand : sum_.all) terms.push_back({summand.node, summand.weight, 0});
    }
    for (const Term& term : terms) {
      const bool dropped =
          graph_[term.node].op == Op::Multiply && graph_.operands(term.node)[1].is_constant();
      found_.weights.push_back(dropped ? 0 : std::abs(term.scale) / found_.scale);
    }
  }

  const ExpressionGraph& graph_;
  const std::vector<double>& values_;
  Term root_;
  Summands sum_;
  std::vector<Summand> active_;  // those whose weight is not 0
  Likelihood found_;
};

Span placed_numbers(Builder& builder, std::vector<double> numbers) {
  const auto owner = std::make_shared<const std::vector<double>>(std::move(numbers));
  return builder.constant(owner->data(), static_cast<Index>(owner->size()), owner);
}

// Code for the terms, from multiples of their nodes that lie in `memory`. Empty if a loop has
// overwritten one.
Span emit_terms(Builder& builder, const std::vector<Term>& terms, const std::vector<Term>& memory,
                NodeId nodes) {
  std::vector<Address> home(nodes, kNoAddress);
  for (auto at = static_cast<Address>(memory.size()) - 1; at >= 0; --at) home[memory[at].node] = at;
  std::vector<Address> addresses;
  std::vector<double> factors;
  std::vector<double> shifts;
  for (const Term& term : terms) {
    if (home[term.node] == kNoAddress) return {};
    addresses.push_back(home[term.node]);
    const Term& held = memory[addresses.back()];
    factors.push_back(term.scale / held.scale);
    shifts.push_back(term.offset - factors.back() * held.offset);
  }
  const Span scaled = builder.map(Op::Multiply, builder.gather(addresses),
                                  placed_numbers(builder, std::move(factors)));
  return builder.map(Op::Add, scaled, placed_numbers(builder, std::move(shifts)));
}

// Where f returns early, its terms have not been computed, so the program must give none.
void require_total(Builder& builder, Span parts, Span output, double factor, double constant) {
  const Span total =
      builder.map(Op::Add, builder.reduce(Op::Sum, parts), builder.constant(constant));
  const Span gap =
      builder.map(Op::Subtract, output, builder.map(Op::Multiply, total, builder.constant(factor)));
  const Span size = builder.map(Op::Add, builder.reduce(Op::Sum, builder.map(Op::Abs, parts)),
                                builder.constant(std::abs(constant) + kEpsilon));
  const Span slack = builder.map(Op::Multiply, size, builder.constant(kTermsAddUp * factor));
  builder.require(builder.map(Op::Exceeds, slack, gap));
}

}  // namespace

const char* name_of(Form form) {
  constexpr std::array kNames{"likelihood", "presumed",  "squares", "penalised",
                              "weighted",   "ambiguous", "unknown"};
  return kNames[static_cast<std::size_t>(form)];
}

Likelihood read_likelihood(Builder& builder, Span output, const Vector& x, double sign) {
  ExpressionGraph graph(x.size(), false);
  std::vector<structure::Decision> decisions;
  std::vector<Term> memory;
  structure::BranchTrace trace{x, {}, decisions, &memory};
  Term root =
      unroll(builder.vectorize(output), graph, builder.limiter(), &trace).values.at(0).times(sign);
  graph.extend_values(x, trace.values);
  // A guard such as ifelse(is.finite(total), total, 1e10) hides the outer factor.
  while (graph[root.node].op == Op::Select) {
    const ExpressionGraph::Operands parts = graph.operands(root.node);
    const double offset = root.offset;
    root = parts[parts[0].value(trace.values) != 0 ? 1 : 2].times(root.scale);
    root.offset += offset;
  }
  std::vector<Term> terms;
  Likelihood found = Reader(graph, trace.values, root, builder.limiter()).read(terms);
  found.value = sign * root.value(trace.values);
  if (terms.empty()) return found;
  found.terms = emit_terms(builder, terms, memory, graph.size());
  if (found.terms.length == 0) return found;
  if (found.form == Form::Squares) {
    require_total(builder, builder.map(Op::Square, found.terms), output, sign * found.scale, 0);
  } else {
    double constant = root.value(trace.values);
    for (const Term& term : terms) constant -= term.value(trace.values);
    require_total(builder, found.terms, output, sign, constant);
  }
  return found;
}

}  // namespace optimlab::fit
