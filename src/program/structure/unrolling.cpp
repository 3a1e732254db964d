#include <cmath>
#include <cstdlib>
#include <memory>
#include <new>

#include "program/structure/graph_model.h"
#include "program/structure/unrolled_algebra.h"

namespace optimlab::structure {

namespace {

// Making a node takes about as long as this many operations on numbers.
constexpr Index kWorkPerTerm = 10;

// A product of data and variables with more terms than this is a linear predictor, not a penalty.
constexpr Index kMostReadProduct = 100000;

constexpr const char* kSpecialCase = "meets a special case that only R handles";

// Runs a program on terms instead of numbers.
class Unroller {
 public:
  Unroller(const Program& program, ExpressionGraph& graph, Limiter& limiter, BranchTrace* trace)
      : program_(program),
        graph_(graph),
        limiter_(limiter),
        trace_(trace),
        // The pages that a constant factor would fill are never touched.
        memory_(static_cast<Term*>(std::calloc(program.memory + 1, sizeof(Term))), std::free) {
    if (!memory_) throw std::bad_alloc();
    for (Address i = 0; i < program.inputs; ++i) memory_[i] = Term::of(i + 1);
    for (const ScalarConstant& scalar : program.scalars) memory_[scalar.at].offset = scalar.value;
    for (const VectorConstant& vector : program.vectors) {
      for (Address i = 0; i < vector.span.length; ++i) {
        memory_[vector.span.start + i].offset = vector.values[i];
      }
    }
  }

  Formulas run() && {
    for (BlockId id = 0;;) {
      const Block& block = program_.blocks[id];
      limiter_.tick(kWorkPerTerm);
      for (const Instruction& in : block.code) step(in);
      if (block.exit == Block::Exit::Finish) break;
      if (block.exit == Block::Exit::FallBack) throw Obstacle{kSpecialCase, true};
      const bool otherwise =
          block.exit == Block::Exit::Branch &&
          known(truth(memory_[block.condition]), "has an `if` that depends on the variables") == 0;
      id = otherwise ? block.otherwise : block.next;
    }
    const Term* output = memory_.get() + program_.output.start;
    formulas_.values.assign(output, output + program_.output.length);
    if (only_reads()) trace_->memory->assign(memory_.get(), memory_.get() + program_.memory);
    return std::move(formulas_);
  }

 private:
  bool only_reads() const { return trace_ != nullptr && trace_->memory != nullptr; }

  double value_at(Address at) {
    graph_.extend_values(trace_->x, trace_->values);
    return memory_[at].value(trace_->values);
  }

  // False for an instruction that is to be written out.
  bool make_opaque(const Instruction& in) {
    Vector result;
    if (in.op == Op::Call) {
      const RoutineCall& call = program_.calls[in.c.at];
      numbers_.resize(program_.memory);
      for (const RoutineArgument& argument : call.arguments) {
        for (Address i = 0; i < argument.span.length; ++i)
          numbers_[argument.span.start + i] = value_at(argument.span.start + i);
      }
      result.resize(in.length);
      if (!run_routine(call, numbers_.data(), result.data(), limiter_))
        throw Obstacle{kSpecialCase, true};
    } else if (in.op == Op::MatrixProduct) {
      const ProductShape& shape = program_.products[in.c.at];
      if (shape.constant_a == nullptr || shape.transposed_a || shape.columns != 1 ||
          shape.rows <= shape.inner || Index{shape.rows} * shape.inner <= kMostReadProduct)
        return false;
      result.setZero(shape.rows);
      for (Address k = 0; k < shape.inner; ++k) {
        result += value_at(in.b.at + k) *
                  Eigen::Map<const Vector>(shape.constant_a + Index{k} * shape.rows, shape.rows);
      }
    }
    for (Index i = 0; i < result.size(); ++i) memory_[in.result.at + i] = graph_.opaque(result[i]);
    return result.size() > 0;
  }

  double known(const Term& term, const char* reason) {
    if (trace_ != nullptr) return trace_->decide(graph_, term);
    if (!term.is_constant()) throw Obstacle{reason};
    if (std::isnan(term.offset)) throw Obstacle{kSpecialCase, true};
    return term.offset;
  }

  Term truth(const Term& term) {
    const Op op = graph_[term.node].op;
    const bool is_truth = is_primitive(op) && primitive(op).type == ResultType::Truth;
    return is_truth ? term : graph_.apply(Op::NotEqual, term, {});
  }

  const Term& read(const Operand& operand, Address i) const {
    return memory_[operand.at + (operand.varies ? i : 0)];
  }

  Address position(const Instruction& in, Address i) {
    const double at = known(graph_.apply(Op::Floor, memory_[in.b.at + i], {}),
                            "has an index that depends on the variables");
    if (at < 1 || at >= in.c.at + 1.0) throw Obstacle{kSpecialCase, true};
    return static_cast<Address>(at) - 1;
  }

  Term reduce(Op op, Address first, Address count) {
    limiter_.tick(count * kWorkPerTerm);
    terms_.assign(memory_.get() + first, memory_.get() + first + count);
    return graph_.reduce(op, terms_);
  }

  void step(const Instruction& in) {
    if (only_reads() && make_opaque(in)) return;
    switch (in.op) {
      case Op::Fused:
        for (const Instruction& member : program_.groups[in.c.at]) step(member);
        return;
      case Op::Sum:
      case Op::Product:
      case Op::Maximum:
      case Op::Minimum:
        memory_[in.result.at] = reduce(in.op, in.a.at, in.length);
        return;
      case Op::MatrixProduct:
        multiply(in, program_.products[in.c.at]);
        return;
      case Op::Store:
        for (Address i = 0; i < in.length; ++i) {
          memory_[in.result.at + position(in, i)] = read(in.a, i);
        }
        return;
      case Op::Require:
        for (Address i = 0; i < in.length; ++i) guard(memory_[in.a.at + i]);
        return;
      default:
        if (trace_ != nullptr && unroll_algebra(in, memory_.get(), graph_, *trace_, limiter_))
          return;
        for (Address i = 0; i < in.length; ++i) {
          limiter_.tick(kWorkPerTerm);
          memory_[in.result.at + i] = element(in, i);
        }
    }
  }

  Term element(const Instruction& in, Address i) {
    if (is_primitive(in.op)) return graph_.apply(in.op, read(in.a, 0), read(in.b, 0));
    switch (in.op) {
      case Op::Map:
        return graph_.apply(in.mapped, read(in.a, i), read(in.b, i));
      case Op::Select:
        return graph_.select(read(in.c, i), read(in.a, i), read(in.b, i));
      case Op::Gather:
        return memory_[program_.gathers[in.c.at + i]];
      case Op::Load:
        return memory_[in.a.at + position(in, i)];
      case Op::Sums:
        return reduce(Op::Sum, in.a.at + i * in.c.at, in.c.at);
      case Op::RunningSum:
      case Op::RunningProduct:
        if (i == 0) return memory_[in.a.at];
        return graph_.apply(in.op == Op::RunningSum ? Op::Add : Op::Multiply,
                            memory_[in.result.at + i - 1], memory_[in.a.at + i]);
      case Op::Recurrence:
        terms_ = {graph_.apply(Op::Multiply, read(in.b, i), memory_[in.result.at + i - 1]),
                  read(in.a, i), read(in.c, i)};
        return graph_.reduce(Op::Sum, terms_);
      default:
        throw Obstacle{in.op != Op::Call  ? "sorts or factorizes variables"
                       : program_.calls_r ? "leaves a call to R"
                                          : "uses a numerical method such as `integrate()`"};
    }
  }

  void guard(const Term& condition) {
    if (!condition.is_constant() && trace_ == nullptr) {
      formulas_.guards.push_back(condition);
    } else if (known(truth(condition), kSpecialCase) == 0) {
      throw Obstacle{kSpecialCase, true};
    }
  }

  void multiply(const Instruction& in, const ProductShape& shape) {
    const auto entry = [&](const double* constants, const Operand& operand, Index at) {
      return constants != nullptr ? Term::constant(constants[at]) : memory_[operand.at + at];
    };
    terms_.resize(shape.inner);
    for (Index j = 0; j < shape.columns; ++j) {
      for (Index i = 0; i < shape.rows; ++i) {
        limiter_.tick(shape.inner * kWorkPerTerm);
        for (Index k = 0; k < shape.inner; ++k) {
          const Index at = shape.transposed_a ? k + i * shape.inner : i + k * shape.rows;
          terms_[k] = graph_.apply(Op::Multiply, entry(shape.constant_a, in.a, at),
                                   entry(shape.constant_b, in.b, k + j * shape.inner));
        }
        memory_[in.result.at + i + j * shape.rows] = graph_.reduce(Op::Sum, terms_);
      }
    }
  }

  const Program& program_;
  ExpressionGraph& graph_;
  Limiter& limiter_;
  BranchTrace* trace_;
  std::unique_ptr<Term[], void (*)(void*)> memory_;
  std::vector<Term> terms_;
  std::vector<double> numbers_;  // the arguments of calls, at their addresses
  Formulas formulas_;
};

std::vector<double> bound_or(const Vector& bound, Index inputs, double if_empty) {
  return bound.size() == 0 ? std::vector<double>(inputs, if_empty)
                           : std::vector<double>(bound.data(), bound.data() + inputs);
}

}  // namespace

double BranchTrace::value(const ExpressionGraph& graph, const Term& term) {
  graph.extend_values(x, values);
  const double result = term.value(values);
  if (std::isnan(result)) throw Obstacle{kSpecialCase, true};
  return result;
}

double BranchTrace::decide(const ExpressionGraph& graph, const Term& term) {
  const double outcome = value(graph, term);
  if (!term.is_constant()) decisions.push_back({term, outcome});
  return outcome;
}

Formulas unroll(const Program& program, ExpressionGraph& graph, Limiter& limiter,
                BranchTrace* trace) {
  return Unroller(program, graph, limiter, trace).run();
}

GraphModel::GraphModel(const ModelPrograms& programs)
    : graph(programs.objective->inputs),
      maximize(programs.maximize),
      lower(bound_or(programs.lower, graph.variables(), -kInfinity)),
      upper(bound_or(programs.upper, graph.variables(), kInfinity)) {}

}  // namespace optimlab::structure
