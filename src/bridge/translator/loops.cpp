#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

#include "bridge/translator/handlers.h"
#include "bridge/translator/join.h"
#include "bridge/translator/numbers.h"
#include "bridge/translator/restore.h"
#include "bridge/translator/rolled_loop.h"

namespace optimlab::translator {

namespace {

// Around fewer passes than this, the inner loops are long enough to be vectors on their own.
constexpr Index kLeastNestedPasses = 8;

// Translates passes one after another, for as long as enter() says that there is another.
Value unrolled(Translator& translator, Frame& frame, SEXP body, Index passes,
               const std::function<bool(Index)>& enter) {
  Builder& builder = translator.builder();
  LoopEdges edges;
  const Restore<LoopEdges*> loop(frame.loop, &edges);
  const Restore<Index> unrolling(translator.unrolling,
                                 std::min(translator.unrolling * passes, kMostUnrolled + 1));
  const std::size_t loop_mark = builder.sharing_mark();
  bool reached = true;
  for (Index pass = 0; reached && enter(pass); ++pass) {
    translator.spend(1);
    const std::size_t mark = builder.sharing_mark();
    reached = translator.evaluate(body, frame) != nullptr;
    if (edges.nexts.empty()) continue;
    if (reached) edges.nexts.push_back({builder.current(), frame.variables, null_value()});
    reached = join(translator, edges.nexts, frame, mark) != nullptr;
    edges.nexts.clear();
  }
  if (reached) edges.breaks.push_back({builder.current(), frame.variables, null_value()});
  return join(translator, edges.breaks, frame, loop_mark);
}

Value after(RolledLoop& loop) {
  if (!loop.ends()) return nullptr;
  loop.precompute();
  return null_value();
}

struct Range {
  Value first;
  Value last;
  bool may_be_empty;
};

// a:b or seq_len(b) whose ends depend on x, as an inner loop's do on the outer one's counter.
// For any other code, `sequence` is set instead.
std::optional<Range> varying_range(Translator& translator, SEXP code, Frame& frame,
                                   Value& sequence) {
  const bool spans =
      TYPEOF(code) == LANGSXP && CAR(code) == Rf_install(":") && Rf_length(code) == 3;
  const bool counts =
      TYPEOF(code) == LANGSXP && CAR(code) == Rf_install("seq_len") && Rf_length(code) == 2;
  const Operation* operation = spans || counts ? operation_named(CAR(code)) : nullptr;
  if (operation == nullptr ||
      SEXP{translator.find_function(CAR(code), frame)->object} != operation->function()) {
    sequence = translator.value_of(code, frame);
    return std::nullopt;
  }
  const Arguments ends = translator.evaluate_arguments(CDR(code), frame, false);
  if (std::all_of(ends.begin(), ends.end(), [&](const Argument& end) {
        return numeric(translator, end.value)->is_constant();
      })) {
    sequence = translator.apply(*operation, ends, frame);
    return std::nullopt;
  }
  for (const Argument& end : ends) {
    if (numeric(translator, end.value)->length != 1)
      translator.refuse("a range needs single numbers");
    require(translator,
            map(translator, Op::Equal, end.value, map(translator, Op::Floor, end.value)));
    require(translator, map(translator, Op::FitsInteger, end.value));
  }
  const Value last = without_attributes(translator, ends.back().value);
  if (counts) require(translator, map(translator, Op::GreaterEqual, last, number(0)));
  return Range{counts ? integer(1) : without_attributes(translator, ends.front().value), last,
               counts};
}

// For 3:1000 the counter can be the variable itself.
std::optional<Range> fixed_range(const Value& sequence) {
  if (!sequence->is_constant() || sequence->types != kInteger || sequence->length < 2)
    return std::nullopt;
  const int first = INTEGER_ELT(sequence->object, 0);
  const int last = INTEGER_ELT(sequence->object, sequence->length - 1);
  for (Index i = 0; i < sequence->length; ++i) {
    const int element = INTEGER_ELT(sequence->object, i);
    if (element == NA_INTEGER || element != first + (last > first ? i : -i)) return std::nullopt;
  }
  return Range{integer(first), integer(last), false};
}

Value rolled_for(Translator& translator, const Call& call, const Range& range,
                 const Value& sequence) {
  const Value rises = map(translator, Op::GreaterEqual, range.last, range.first);
  const Value step =
      map(translator, Op::Subtract, map(translator, Op::Multiply, rises, number(2)), number(1));
  const Span elements = sequence ? span_of(translator, sequence) : Span{};
  const RObject whole = Rf_lcons(Rf_install("for"), call.code);
  const auto run = [&](bool entered) -> Value {
    if (!entered) {
      translator.assign(CAR(call.code), null_value(), call.frame);
      return null_value();
    }
    RolledLoop loop(translator, call.frame, call.code, whole);
    loop.run_counted(range.first, range.last, step, [&](const Value& counter) {
      const Value element =
          sequence ? make_numbers(translator.builder().load(elements, counter->span, false),
                                  sequence->types)
                   : counter;
      translator.assign(CAR(call.code), element, call.frame);
      return translator.evaluate(CADDR(call.code), call.frame) != nullptr;
    });
    return after(loop);
  };
  return range.may_be_empty ? choose(translator, call.frame, rises, run) : run(true);
}

Value conditional_loop(Translator& translator, const Call& call, SEXP test, SEXP body) {
  if (may_roll(translator, call.code)) {
    const RObject whole = Rf_lang3(Rf_install("{"), test, body);
    RolledLoop loop(translator, call.frame, call.code, whole);
    loop.run([&] {
      loop.continue_if(condition_of(translator, test, call.frame));
      return translator.evaluate(body, call.frame) != nullptr;
    });
    return after(loop);
  }
  return unrolled(translator, call.frame, body, kMostUnrolled, [&](Index) {
    const Value condition = condition_of(translator, test, call.frame);
    if (!condition->is_constant()) translator.loop_plans().refuse_again(call.code);
    return translator.flag(condition, false);
  });
}

}  // namespace

Value for_loop(Translator& translator, const Call& call) {
  Value sequence;
  if (const std::optional<Range> range =
          varying_range(translator, CADR(call.code), call.frame, sequence)) {
    if (!may_roll(translator, call.code)) translator.loop_plans().refuse_again(call.code);
    return rolled_for(translator, call, *range, nullptr);
  }
  // A counter is no datum, and what is computed from it then needs no record.
  if (sequence->types == kInteger) sequence->object.inspect();
  LoopPlans& plans = translator.loop_plans();
  const bool is_long = sequence->is_numeric() && numeric(translator, sequence)->length > 1 &&
                       (sequence->length * translator.unrolling > kMostUnrolled ||
                        (plans.roll_nests && plans.plans[call.code].holds_rolled));
  if (is_long && may_roll(translator, call.code)) {
    const std::optional<Range> range = fixed_range(sequence);
    return range ? rolled_for(translator, call, *range, nullptr)
                 : rolled_for(translator, call, {integer(1), integer(sequence->length), false},
                              sequence);
  }
  const Arguments items = sequence->is_numeric() ? Arguments{} : items_of(translator, sequence);
  const Index passes = sequence->is_numeric() ? sequence->length : static_cast<Index>(items.size());
  translator.assign(CAR(call.code), null_value(), call.frame);
  const Index rolled_before = plans.rolled_count;
  return unrolled(translator, call.frame, CADDR(call.code), passes, [&](Index pass) {
    if (pass == kLeastNestedPasses && plans.rolled_count > rolled_before)
      plans.plans[call.code].holds_rolled = true;
    if (pass == passes) return false;
    translator.assign(CAR(call.code),
                      items.empty() ? element_of(translator, sequence, pass) : items[pass].value,
                      call.frame);
    return true;
  });
}

Value while_loop(Translator& translator, const Call& call) {
  return conditional_loop(translator, call, CAR(call.code), CADR(call.code));
}

Value repeat_loop(Translator& translator, const Call& call) {
  return conditional_loop(translator, call, Rf_ScalarLogical(TRUE), CAR(call.code));
}

// break and next
Value leave_iteration(Translator& translator, const Call& call) {
  if (call.frame.loop == nullptr || call.frame.lazy_depth > 0)
    translator.refuse("it leaves a loop from within an argument");
  LoopEdges& edges = *call.frame.loop;
  (call.operation.name == std::string("break") ? edges.breaks : edges.nexts)
      .push_back({translator.builder().current(), call.frame.variables, null_value()});
  return nullptr;
}

}  // namespace optimlab::translator
