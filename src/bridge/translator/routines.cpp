// The operations that bring their own derivatives; see program/routine.h.
#include "program/routines/routines.h"

#include <utility>

#include "bridge/host_routines.h"
#include "bridge/translator/calls_to_r.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

namespace {

Value argument(const Call& call, std::size_t position) { return call.arguments[position].value; }

double fixed_number(Translator& translator, const Value& value) {
  if (!value || !value->is_scalar_constant())
    translator.refuse("an option has to be a fixed number");
  return Rf_asReal(value->object);
}

// A routine's call, while its arguments are being collected.
class CallWriter {
 public:
  explicit CallWriter(Translator& translator) : translator_(translator) {}

  void add(const Value& value) {
    call_.arguments.push_back({span_of(translator_, numeric(translator_, value))});
  }

  // `function` on vectors of these lengths. What it captures becomes the last arguments.
  Program callee(const Value& function, std::initializer_list<Address> lengths, Index results,
                 Frame& frame) {
    Address total = 0;
    for (const Address length : lengths) total += length;
    Subprogram part = translator_.builder().subprogram(total, [&](Span own) {
      Arguments arguments;
      for (const Address length : lengths) {
        arguments.push_back({R_NilValue, make_numbers({own.start, length}, kDouble)});
        own.start += length;
      }
      const Value result = translator_.apply(function, std::move(arguments), frame);
      if (!result || numeric(translator_, result)->length != results)
        translator_.refuse("its function returns too many or too few numbers");
      return span_of(translator_, result);
    });
    for (const Span span : part.captured) call_.arguments.push_back({span});
    results_ = results;
    call_.work = part.program.work;
    call_.kinks = part.program.kinks;
    call_.decides = part.program.decides;
    return std::move(part.program);
  }

  // R itself can then do the work, and only once.
  void refuse_if_fixed() const {
    const auto is_fixed = [&](const RoutineArgument& one) {
      return !translator_.builder().is_computed(one.span.start) &&
             one.span.start >= translator_.builder().inputs().length && one.span.length == 1;
    };
    if (std::all_of(call_.arguments.begin(), call_.arguments.end(), is_fixed))
      translator_.refuse("nothing in it depends on the point");
  }

  void note_kinks() { call_.kinks = true; }

  Value emit(std::shared_ptr<Routine> routine, Index length, Accuracy accuracy = {}) {
    call_.routine = std::move(routine);
    call_.accuracy = std::move(accuracy);
    // A callee runs some tens of times for each of its results that the routine gives.
    call_.work *= Index{30} * (1 + length / std::max<Index>(results_, 1));
    return make_numbers(translator_.builder().call(std::move(call_), length), kDouble);
  }

 private:
  Translator& translator_;
  RoutineCall call_;
  Index results_ = 0;  // of the callee
};

Index order_of_square(Translator& translator, const Value& a) {
  const Shape& shape = numeric(translator, a)->shape;
  // Our products are plain loops, which past this order lose to differences of R's own.
  constexpr int kLargestPlainOrder = 200;
  if (!shape.is_matrix() || shape.extent(0) != shape.extent(1) || a->length == 0)
    translator.refuse("it needs a square matrix");
  if (shape.extent(0) > kLargestPlainOrder) translator.refuse("its matrix has over 200 rows");
  return shape.extent(0);
}

}  // namespace

// .trajectory(rates, state, durations, rtol, atol, hmax)
Value trajectory(Translator& translator, const Call& call) {
  CallWriter writer(translator);
  writer.add(argument(call, 1));
  writer.add(argument(call, 2));
  const Index size = argument(call, 1)->length;
  const Index intervals = argument(call, 2)->length;
  if (!argument(call, 4)->is_constant()) translator.refuse("an option has to be a fixed number");
  const Rcpp::NumericVector absolute(argument(call, 4)->object);
  const Accuracy accuracy{fixed_number(translator, argument(call, 3)),
                          {absolute.begin(), absolute.end()}};
  Program rates =
      writer.callee(argument(call, 0), {static_cast<Address>(size), 1}, size, call.frame);
  return writer.emit(routines::differential_equation(std::move(rates), intervals, accuracy,
                                                     fixed_number(translator, argument(call, 5))),
                     size * intervals, accuracy);
}

// .root(f, lower, upper, widening, tol)
Value root_between(Translator& translator, const Call& call) {
  CallWriter writer(translator);
  writer.add(argument(call, 1));
  writer.add(argument(call, 2));
  Program f = writer.callee(argument(call, 0), {1}, 1, call.frame);
  writer.refuse_if_fixed();
  const auto widening =
      static_cast<routines::Widening>(fixed_number(translator, argument(call, 3)));
  const double tolerance = fixed_number(translator, argument(call, 4));
  return writer.emit(routines::root(std::move(f), widening, tolerance), 1, {0, {tolerance}});
}

// .integral(f, range, rel.tol, abs.tol)
Value integral_over(Translator& translator, const Call& call) {
  CallWriter writer(translator);
  Program f = writer.callee(argument(call, 0), {1}, 1, call.frame);
  writer.refuse_if_fixed();
  const auto range = static_cast<routines::Range>(fixed_number(translator, argument(call, 1)));
  const Accuracy accuracy{fixed_number(translator, argument(call, 2)),
                          {fixed_number(translator, argument(call, 3))}};
  return writer.emit(routines::integral(std::move(f), range, accuracy), 1, accuracy);
}

// .with_unknown(list, names): these members tell how R's own method went, and refuse to be read.
Value with_unknown(Translator& translator, const Call& call) {
  Arguments items = items_of(translator, argument(call, 0));
  for (const Argument& name : items_of(translator, argument(call, 1)))
    items.push_back({Rf_installTrChar(Rf_asChar(name.value->object)), make_unsettled()});
  return make_list(std::move(items));
}

// .bessel(kind, x, nu, scaled)
Value bessel_function(Translator& translator, const Call& call) {
  CallWriter writer(translator);
  const Value x = argument(call, 1);
  const Value order = argument(call, 2);
  writer.add(x);
  writer.add(order);
  if (x->length == 0 || order->length == 0) translator.refuse("an argument is empty");
  return writer.emit(routines::bessel({*CHAR(Rf_asChar(argument(call, 0)->object)),
                                       translator.flag(argument(call, 3), false), x->length,
                                       order->length, !order->is_constant()}),
                     std::max(x->length, order->length));
}

// .spectrum(a, declared): the values and then the vectors.
Value spectrum(Translator& translator, const Call& call) {
  const Value a = argument(call, 0);
  const Index n = order_of_square(translator, a);
  const bool declared = translator.flag(argument(call, 1), false);
  if (!declared &&
      !routines::is_symmetric(values_at_start(translator, {{span_of(translator, a)}}).data(), n))
    translator.refuse("its matrix is not symmetric");
  CallWriter writer(translator);
  writer.add(a);
  // Where two eigenvalues cross.
  writer.note_kinks();
  return writer.emit(routines::symmetric_eigen(n, declared), n + n * n);
}

// .exponential(a, is_dense), where the second asks for the class of the Matrix package.
Value exponential_of(Translator& translator, const Call& call) {
  const Value a = argument(call, 0);
  const Index n = order_of_square(translator, a);
  CallWriter writer(translator);
  writer.add(a);
  Shape shape = a->shape;
  shape.genre = translator.flag(argument(call, 1), false) ? Genre::Dense : Genre::Plain;
  return recast(writer.emit(routines::matrix_exponential(n), n * n), kDouble, shape);
}

}  // namespace optimlab::translator
