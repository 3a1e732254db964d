#include "program/straight_run.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/wide.h"
#include "program/array_ops.h"
#include "program/rules.h"

namespace optimlab {

namespace {

using RunStep = StraightRun::Step;
using RunHandler = StraightRun::Handler;

// Longer vectors run faster in the machine's vector kernels, and more steps leave the cache.
constexpr Address kLongestStraightVector = 8;
constexpr Index kMostStraightInstructions = 4000;
constexpr std::size_t kStepsInPiece = 250;

// Which operand of a step is the result of the step before.
enum Reuse : std::uint8_t { kReusesNone, kReusesA, kReusesB, kReusesC, kReuses };

template <Reuse kWhich, Reuse kReuse>
double operand_of(const double* memory, Address at, double last) {
  if constexpr (kWhich == kReuse) return last;
  return memory[at];
}

// The formulas of steps. Each takes a, b and c, and reads d itself if it needs it.
template <class Rule>
struct ValueOf {
  static double of(double a, double b, double, const RunStep*, const double*) {
    return Rule::value(a, b);
  }
};

// The adjoint a times a partial derivative at the operands b and c, whose result is at d.
template <class Rule, bool kBySecond>
struct ChainOf {
  static double of(double a, double b, double c, const RunStep* step, const double* memory) {
    return a * (kBySecond ? Rule::db(b, c, memory[step->d]) : Rule::da(b, c, memory[step->d]));
  }
};

// Of the d numbers from a on.
struct SumOf {
  static double of(double, double, double, const RunStep* step, const double* memory) {
    return array_ops::sum(memory + step->a, step->d);
  }
};

template <class Formula, Reuse kReuse>
void run_step(const RunStep* step, double* memory, double last) {
  const double result =
      Formula::of(operand_of<kReusesA, kReuse>(memory, step->a, last),
                  operand_of<kReusesB, kReuse>(memory, step->b, last),
                  operand_of<kReusesC, kReuse>(memory, step->c, last), step, memory);
  memory[step->result] = result;
  step[1].handler(step + 1, memory, result);
}

// A function of a, with its derivative at d.
template <class Rule, Reuse kReuse>
void run_with_derivative(const RunStep* step, double* memory, double last) {
  const double a = operand_of<kReusesA, kReuse>(memory, step->a, last);
  const double result = Rule::value(a, a);
  const double derivative = Rule::da(a, a, result);
  memory[step->result] = result;
  memory[step->d] = derivative;
  step[1].handler(step + 1, memory, result);
}

void end_piece(const RunStep*, double*, double) {}

using RunHandlers = std::array<RunHandler, kReuses>;

// Beside a call of the library a read costs nothing, so only arithmetic has all the variants.
template <class Formula, bool kIsArithmetic>
constexpr RunHandlers handlers_of() {
  constexpr RunHandler kPlain = run_step<Formula, kReusesNone>;
  if constexpr (kIsArithmetic) {
    return {kPlain, run_step<Formula, kReusesA>, run_step<Formula, kReusesB>,
            run_step<Formula, kReusesC>};
  } else {
    return {kPlain, kPlain, kPlain, kPlain};
  }
}

struct RuleHandlers {
  RunHandlers value;
  RunHandlers by_first;
  RunHandlers by_second;
  RunHandlers with_derivative{};
};

template <class Rule, Op kOp>
constexpr RuleHandlers rule_handlers() {
  constexpr bool kIsArithmetic = is_arithmetic(kOp);
  if constexpr (decides(kOp) || has_kinks(kOp) || (kOp >= Op::And && kOp <= Op::FitsInteger)) {
    return {};
  } else if constexpr (Rule::kArity == 1) {
    RuleHandlers all = {handlers_of<ValueOf<Rule>, kIsArithmetic>(),
                        handlers_of<ChainOf<Rule, false>, kIsArithmetic>(),
                        {}};
    if constexpr (!kIsArithmetic && kOp != Op::Copy)
      all.with_derivative = {run_with_derivative<Rule, kReusesNone>,
                             run_with_derivative<Rule, kReusesA>};
    return all;
  } else {
    return {handlers_of<ValueOf<Rule>, kIsArithmetic>(),
            handlers_of<ChainOf<Rule, false>, kIsArithmetic>(),
            handlers_of<ChainOf<Rule, true>, kIsArithmetic>()};
  }
}

const RuleHandlers& handlers_for(Op op) {
  static constexpr std::array<RuleHandlers, static_cast<std::size_t>(Op::Map)> kTable = {
#define UNARY(Name, ...) rule_handlers<rules::Name, Op::Name>(),
#define BINARY UNARY
#include "program/primitive_table.h"
#undef UNARY
#undef BINARY
  };
  return kTable[static_cast<std::size_t>(op)];
}

// The instruction as instructions on single numbers, but for a Sum. False if it has no such form.
bool add_scalar_form(const Program& program, const Instruction& in,
                     std::vector<Instruction>& code) {
  if (in.length > kLongestStraightVector) return false;
  if (in.op == Op::Sum) {
    code.push_back(in);
    return true;
  }
  const Op op = in.op == Op::Gather ? Op::Copy : in.op == Op::Map ? in.mapped : in.op;
  if (!is_primitive(op) || handlers_for(op).value[0] == nullptr) return false;
  for (Address i = 0; i < in.length; ++i) {
    Instruction single = in;
    single.op = op;
    single.length = 1;
    single.result.at += i;
    single.a.at = array_ops::element(in.a, i);
    single.b.at = array_ops::element(in.b, i);
    if (in.op == Op::Gather) single.a = single.b = {program.gathers[in.c.at + i], false, true};
    code.push_back(single);
  }
  return true;
}

}  // namespace

// The sweep is done once, on places instead of numbers. An adjoint that is only passed on or
// negated then takes no step, and nor does its first term need adding to 0.
class StraightRun::Writer {
 public:
  Writer(const Program& program, StraightRun& run) : run_(run), adjoints_(program.memory) {
    run.memory_.resize(program.memory);
    for (const ScalarConstant& scalar : program.scalars) run.memory_[scalar.at] = scalar.value;
    for (const VectorConstant& vector : program.vectors)
      std::copy_n(vector.values, vector.span.length, run.memory_.begin() + vector.span.start);
    run.inputs_ = program.inputs;
    run.output_ = program.output.start;
    one_ = place(1);
  }

  void write(std::vector<Instruction> code, bool eager) {
    for (Instruction& in : code) forward(in, eager);
    adjoints_[run_.output_] = {one_, false};
    for (auto in = code.rbegin(); in != code.rend(); ++in) reverse(*in);
    for (Address i = 0; i < run_.inputs_; ++i) {
      const Term partial = adjoints_[i].at == kNoAddress ? Term{place(0), false} : adjoints_[i];
      // A step of descent overwrites the inputs.
      const bool stays = !partial.negated && partial.at >= run_.inputs_;
      const Op op = partial.negated ? Op::Negate : Op::Copy;
      run_.partials_.push_back(stays ? partial.at : apply(op, partial.at, partial.at));
    }
  }

 private:
  struct Term {
    Address at = kNoAddress;
    bool negated = false;
  };

  Address place(double value) {
    run_.memory_.push_back(value);
    return static_cast<Address>(run_.memory_.size() - 1);
  }

  static void emit(Code& code, const RunHandlers& handlers, Step step) {
    if (code.empty() || code.back().size() > kStepsInPiece)
      code.push_back({{end_piece, 0, 0, 0, 0, 0}});
    std::vector<Step>& piece = code.back();
    const Address last = piece.size() > 1 ? piece[piece.size() - 2].result : kNoAddress;
    step.handler = handlers[last == step.a   ? kReusesA
                            : last == step.b ? kReusesB
                            : last == step.c ? kReusesC
                                             : kReusesNone];
    piece.insert(piece.end() - 1, step);
  }

  // Leaves as the instruction's c where its derivative is, if that is computed.
  void forward(Instruction& in, bool eager) {
    Step step{nullptr, in.result.at, in.a.at, in.op == Op::Sum ? in.a.at : in.b.at,
              in.a.at, in.length};
    in.c = {};
    if (in.op == Op::Sum) return emit(run_.forward_, handlers_of<SumOf, false>(), step);
    const RuleHandlers& rule = handlers_for(in.op);
    const bool both = eager && in.result.active && rule.with_derivative[0] != nullptr;
    if (both) {
      in.c.at = place(0);
      step = {nullptr, in.result.at, in.a.at, in.a.at, in.a.at, in.c.at};
    }
    emit(run_.forward_, both ? rule.with_derivative : rule.value, step);
  }

  Address apply(Op op, Address a, Address b) {
    const Address result = place(0);
    emit(run_.reverse_, handlers_for(op).value, {nullptr, result, a, b, a, 0});
    return result;
  }

  void add(Address to, Term term) {
    Term& sum = adjoints_[to];
    if (sum.at == kNoAddress) {
      sum = term;
    } else {
      sum.at = apply(sum.negated == term.negated ? Op::Add : Op::Subtract, sum.at, term.at);
    }
  }

  Term chain(const Instruction& in, Term adjoint, bool by_second) {
    if (in.op == Op::Add || in.op == Op::Copy) return adjoint;
    if (in.op == Op::Subtract || in.op == Op::Negate)
      return {adjoint.at, adjoint.negated != (by_second || in.op == Op::Negate)};
    if (in.op == Op::Multiply && adjoint.at == one_)
      return {by_second ? in.a.at : in.b.at, adjoint.negated};
    if (in.c.at != kNoAddress) return {apply(Op::Multiply, adjoint.at, in.c.at), adjoint.negated};
    const RuleHandlers& rule = handlers_for(in.op);
    const Address result = place(0);
    emit(run_.reverse_, by_second ? rule.by_second : rule.by_first,
         {nullptr, result, adjoint.at, in.a.at, in.b.at, in.result.at});
    return {result, adjoint.negated};
  }

  void reverse(const Instruction& in) {
    const Term adjoint = std::exchange(adjoints_[in.result.at], {});
    if (adjoint.at == kNoAddress || !in.result.active) return;
    if (in.op == Op::Sum) {
      for (Address i = 0; i < in.length; ++i) add(in.a.at + i, adjoint);
      return;
    }
    if (in.a.active) add(in.a.at, chain(in, adjoint, false));
    if (in.b.active && primitive(in.op).arity == 2) add(in.b.at, chain(in, adjoint, true));
  }

  StraightRun& run_;
  std::vector<Term> adjoints_;
  Address one_ = kNoAddress;
};

std::unique_ptr<StraightRun> StraightRun::of(const Program& program, bool eager) {
  if (program.output.length != 1 || program.loops || program.memory > 4 * kMostStraightInstructions)
    return nullptr;
  std::vector<Instruction> code;
  for (const Block* block = &program.blocks.front();; block = &program.blocks[block->next]) {
    for (const Instruction& in : block->code) {
      if (!add_scalar_form(program, in, code)) return nullptr;
    }
    if (block->exit == Block::Exit::Finish) break;
    if (block->exit != Block::Exit::Jump) return nullptr;
  }
  if (static_cast<Index>(code.size()) > kMostStraightInstructions) return nullptr;
  auto run = std::make_unique<StraightRun>();
  Writer(program, *run).write(std::move(code), eager);
  return run;
}

bool StraightRun::gradient(const double* x, double* result) {
  for (Address i = 0; i < inputs_; ++i) {
    if (bits_of(memory_[i]) != bits_of(x[i])) return false;
  }
  run(reverse_);
  double total = memory_[output_];
  // A sweep adds to 0, and so never ends at -0.
  for (Address i = 0; i < inputs_; ++i) total += result[i] = memory_[partials_[i]] + 0.0;
  return std::isfinite(total);
}

Index StraightRun::descend(const double* x, double rate, Index most, double* rows) {
  double* const memory = memory_.data();
  const Address* const partials = partials_.data();
  const Address n = inputs_;
  value(x);
  for (Index step = 0; step < most; ++step, rows += n + 1) {
    run(reverse_);
    bool moves = false;
    double total = 0;
    for (Address i = 0; i < n; ++i) {
      const double next = memory[i] - rate * memory[partials[i]];
      moves = moves || next != memory[i];
      total += rows[i] = memory[i] = next;
    }
    run(forward_);
    rows[n] = memory[output_];
    if (!moves || !std::isfinite(total + rows[n])) return step;
  }
  return most;
}

}  // namespace optimlab
