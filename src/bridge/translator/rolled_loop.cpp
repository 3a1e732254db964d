#include "bridge/translator/rolled_loop.h"

#include <algorithm>
#include <cmath>

#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"
#include "bridge/translator/restore.h"
#include "bridge/translator/syntax.h"
#include "core/status.h"
#include "program/machine.h"

namespace optimlab::translator {

namespace {

// A loop that takes longer may stand in a branch that is never taken, and so stays in the program.
constexpr double kMostPrecomputeSeconds = 2;

// Without this, a loop that reads one element a pass would gather the whole vector in each.
void gather_scattered(Translator& translator, Frame& frame) {
  for (const Argument& variable : Variables(frame.variables)) {
    const Value& value = variable.value;
    if (value->scattered.empty() || value->mask) continue;
    frame.variables.set(variable.name,
                        make_numbers(span_of(translator, value), value->types, value->shape));
  }
}

// The value as R would hold it, or null if the program has not settled its type or its names.
Value as_constant(const Value& value, const double* memory) {
  const bool one_type = (value->types & (value->types - 1)) == 0;
  if (value->kind != Kind::Numbers || !one_type || value->mask || !value->shape.names_known)
    return nullptr;
  Rcpp::NumericVector doubles(value->length);
  for (Index i = 0; i < value->length; ++i) {
    doubles[i] = memory[value->scattered.empty() ? value->span.start + i : value->scattered[i]];
  }
  return typed_constant(doubles, value->types, value->shape);
}

}  // namespace

bool may_roll(Translator& translator, SEXP key) {
  return !translator.loop_plans().unroll_all && !translator.loop_plans().plans[key].unroll;
}

RolledLoop::RolledLoop(Translator& translator, Frame& frame, SEXP key, SEXP code)
    : translator_(translator),
      builder_(translator.builder()),
      frame_(frame),
      key_(key),
      returns_before_(frame.returns.size()) {
  ++translator.loop_plans().rolled_count;
  // A loop is followed, and may be run, on the values of its data.
  translator.captures().inspect_placed();
  gather_scattered(translator, frame);
  first_block_ = builder_.add_block();
  first_address_ = builder_.next_address();
  builder_.jump(first_block_);
  builder_.resume(first_block_);
  mark_ = builder_.sharing_mark();

  for (const Assignment& assignment : assignments_in(code)) {
    const Value value = frame.variables.find(assignment.symbol);
    const LoopPlans::Widening widening =
        translator.loop_plans().plans[key].widenings[assignment.symbol];
    Value home = make_unsettled();
    if (value && value->is_numeric() && !value->mask && !widening.unsettled) {
      home = value->in_place ? value : copy_of(translator, value, assignment.into_elements);
      home = recast(home, home->types | widening.types,
                    widening.names_unknown ? with_unknown_names(home->shape) : home->shape);
      homes_.push_back({assignment.symbol, home});
    }
    translator.assign(assignment.symbol, home, frame);
  }
  at_entry_ = frame.variables;
}

void RolledLoop::start() {
  builder_.enter_loop();
  header_ = builder_.add_block();
  builder_.jump(header_);
  builder_.resume(header_);
}

void RolledLoop::continue_if(const Value& condition) {
  if (condition->is_constant() && Rf_asLogical(condition->object) == TRUE) return;
  const Address test = span_of(translator_, condition).start;
  const BlockId stay = builder_.add_block();
  const BlockId leave = builder_.add_block();
  builder_.branch(test, stay, leave, false);
  edges_.breaks.push_back({leave, frame_.variables, null_value()});
  builder_.resume(stay);
}

bool RolledLoop::translate_pass(const std::function<bool()>& pass) {
  const Restore<LoopEdges*> loop(frame_.loop, &edges_);
  const std::size_t mark = builder_.sharing_mark();
  try {
    if (pass()) edges_.nexts.push_back({builder_.current(), frame_.variables, null_value()});
    return join(translator_, edges_.nexts, frame_, mark) != nullptr;
  } catch (const Refusal& refusal) {
    translator_.loop_plans().plans[key_].refusal = refusal;
    translator_.loop_plans().plans[key_].unroll = true;
    throw LoopPlans::Retry{};
  }
}

void RolledLoop::carry() {
  LoopPlans::Plan& plan = translator_.loop_plans().plans[key_];
  bool replanned = false;
  std::vector<Span> sources;
  for (const auto& [symbol, home] : homes_) {
    const Value value = frame_.variables.find(symbol);
    const bool fits = same_layout(value, home);
    const bool renamed = home->shape.names_known && !same_names(home->shape, value->shape);
    if (!fits || renamed || (value->types & ~home->types) != 0) {
      LoopPlans::Widening& widening = plan.widenings[symbol];
      widening = {static_cast<Types>(widening.types | value->types),
                  widening.names_unknown || renamed, !fits};
      replanned = true;
      continue;
    }
    // A value that lies in another variable's home has to be read before that is overwritten.
    const Span source = span_of(translator_, value);
    const bool endangered = source.start != home->span.start &&
                            std::any_of(homes_.begin(), homes_.end(), [&](const Argument& other) {
                              return source.overlaps(other.value->span);
                            });
    sources.push_back(endangered ? copy_of(translator_, value, false)->span : source);
  }
  // Code can assign in ways that its syntax does not show, as through an alias of `<-`.
  for (const Argument& variable : frame_.variables) {
    const Value before = at_entry_.find(variable.name);
    const bool foreseen =
        before && (before->kind == Kind::Unsettled ||
                   std::any_of(homes_.begin(), homes_.end(),
                               [&](const Argument& home) { return home.name == variable.name; }));
    if (!foreseen && before != variable.value) replanned = plan.unroll = true;
  }
  if (replanned) throw LoopPlans::Retry{};
  for (std::size_t i = 0; i < homes_.size(); ++i) builder_.copy(sources[i], homes_[i].value->span);
}

void RolledLoop::finish() {
  builder_.leave_loop();
  if (edges_.breaks.empty()) return;
  join(translator_, edges_.breaks, frame_, mark_);
  builder_.forget_since(mark_);
  const BlockId after = builder_.add_block();
  builder_.jump(after);
  builder_.resume(after);
}

void RolledLoop::run(const std::function<bool()>& pass) {
  start();
  if (translate_pass(pass)) {
    carry();
    builder_.jump(header_);
  }
  finish();
}

void RolledLoop::run_counted(const Value& first, const Value& last, const Value& step,
                             const std::function<bool(const Value&)>& pass) {
  const Span counter = copy_of(translator_, first, false)->span;
  start();
  if (translate_pass([&] { return pass(make_numbers(counter, kInteger)); })) {
    continue_if(
        make_numbers(builder_.map(Op::NotEqual, counter, span_of(translator_, last)), kLogical));
    carry();
    builder_.copy(builder_.map(Op::Add, counter, span_of(translator_, step)), counter);
    builder_.jump(header_);
  }
  finish();
}

void RolledLoop::precompute(Value* extra) {
  if (frame_.returns.size() != returns_before_) return;
  const std::optional<Program> part = builder_.detach_if_constant(first_block_, first_address_);
  if (!part) return;
  Limiter limiter = interruptible_limiter(kMostPrecomputeSeconds);
  Machine<double> machine(*part, limiter);
  try {
    if (!machine.run(false)) return;
  } catch (const Halt&) {
    return;
  }
  const auto settle = [&](const Value& value) -> Value {
    const auto is_old = [&](Address address) { return address < first_address_; };
    if (value->is_constant() || value->kind == Kind::Unsettled || value->kind == Kind::Default)
      return value;
    if (value->kind != Kind::Numbers || value->mask) return nullptr;
    if (value->scattered.empty()) {
      if (is_old(value->span.start + value->span.length - 1)) return value;
      return is_old(value->span.start) ? nullptr : as_constant(value, machine.values());
    }
    if (std::all_of(value->scattered.begin(), value->scattered.end(), is_old)) return value;
    return std::any_of(value->scattered.begin(), value->scattered.end(), is_old)
               ? nullptr
               : as_constant(value, machine.values());
  };
  Variables settled;
  for (const Argument& variable : frame_.variables) {
    const bool untouched =
        variable.value == at_entry_.find(variable.name) && !variable.value->is_numeric();
    const Value value = untouched ? variable.value : settle(variable.value);
    if (!value) return;
    settled.set(variable.name, value);
  }
  if (extra != nullptr) {
    const Value value = as_constant(*extra, machine.values());
    if (!value) return;
    *extra = value;
  }
  frame_.variables = settled;
  builder_.drop_from(first_block_);
}

}  // namespace optimlab::translator
