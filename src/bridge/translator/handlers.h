#pragma once

#include <functional>
#include <vector>

#include "bridge/translator/translator.h"

// The handlers that operation_table.cpp refers to, and the pieces they share.
namespace optimlab::translator {

const std::vector<Operation>& operation_table();

// control.cpp
Value block(Translator& translator, const Call& call);
Value parentheses(Translator& translator, const Call& call);
Value assignment(Translator& translator, const Call& call);
Value outer_assignment(Translator& translator, const Call& call);
Value if_else(Translator& translator, const Call& call);
Value return_from_function(Translator& translator, const Call& call);
Value define_function(Translator& translator, const Call& call);
Value stop(Translator& translator, const Call& call);
Value stop_if_not(Translator& translator, const Call& call);
Value short_circuit(Translator& translator, const Call& call);
Value switch_on_constant(Translator& translator, const Call& call);
Value from_package(Translator& translator, const Call& call);
Value condition_of(Translator& translator, SEXP code, Frame& frame);
// Translates arm(true) and arm(false) as the two sides of a branch.
Value choose(Translator& translator, Frame& frame, const Value& condition,
             const std::function<Value(bool)>& arm);

// elementwise.cpp
Value elementwise(Translator& translator, const Call& call);
Value logarithm(Translator& translator, const Call& call);
Value if_else_each(Translator& translator, const Call& call);
Value parallel_extreme(Translator& translator, const Call& call);
bool same_mask(Translator& translator, const Value& a, const Value& b);

// reductions.cpp
Value reduction(Translator& translator, const Call& call);
Value any_or_all(Translator& translator, const Call& call);
Value accumulation(Translator& translator, const Call& call);
Value mean(Translator& translator, const Call& call);
Value length(Translator& translator, const Call& call);

// rearrange.cpp
Value rearrange_first(Translator& translator, const Call& call);
Value rearrange_all(Translator& translator, const Call& call);
Value address_vector(Translator& translator, const Value& value);
Value as_double(Translator& translator, const Call& call);
// Calls `function` with the arguments at the positions in `data` replaced by their addresses.
Value rearranged(Translator& translator, SEXP function, Arguments arguments,
                 const std::vector<std::size_t>& data);

// indexing.cpp
Value subscript(Translator& translator, const Call& call);
// Assigns to a variable, or to a part of one such as y[i] or y$a[i].
void assign_into(Translator& translator, SEXP target, const Value& value, Frame& frame);
Value which(Translator& translator, const Call& call);
// x[[offset + 1]] of a vector or a list.
Value element_of(Translator& translator, const Value& x, Index offset);

// loops.cpp
Value for_loop(Translator& translator, const Call& call);
Value while_loop(Translator& translator, const Call& call);
Value repeat_loop(Translator& translator, const Call& call);
Value leave_iteration(Translator& translator, const Call& call);

// lists.cpp
Value list(Translator& translator, const Call& call);
Value as_list(Translator& translator, const Call& call);
Value unlist(Translator& translator, const Call& call);
Value dollar(Translator& translator, const Call& call);
bool is_list(const Value& value);
Arguments items_of(Translator& translator, const Value& value);
Value list_member(Translator& translator, const Value& list, const Arguments& indices);
// A list or a data frame as a List.
Value opened_list(Translator& translator, const Value& list);
// A list whose class has no method for `$` or `[[`, such as a family, as a List.
Value without_list_class(Translator& translator, const Value& value, Frame& frame);
SEXP member_name(Translator& translator, SEXP code);
// The list after list[[index]] <- value.
// A List that is `spent` gives up its items, which keeps a loop that appends linear.
Value with_member(Translator& translator, const Value& list, const Value& index, Value value,
                  bool spent = false);

// scopes.cpp
// Runs `code` with the elements of a list as variables.
Value evaluate_with(Translator& translator, SEXP code, const Value& data, Frame& frame);
Value with(Translator& translator, const Call& call);
Value pipe_into(Translator& translator, const Call& call);
Value within(Translator& translator, const Call& call);
Value assign_by_name(Translator& translator, const Call& call);
Value get_by_name(Translator& translator, const Call& call);
Value list_to_scope(Translator& translator, const Call& call);

// data_frames.cpp
Value data_frame(Translator& translator, const Call& call);
Value subset(Translator& translator, const Call& call);
Value transform(Translator& translator, const Call& call);
// A data frame of numbers as a matrix. Other values pass unchanged.
Value cells_of(Translator& translator, const Value& value);
Value elementwise_on_table(Translator& translator, const Call& call, const Value& table);
Value as_column_of(Translator& translator, SEXP table, const Value& value);
Value stacked_tables(Translator& translator, const Call& call);
// A part of a data frame. If that is within one column, the column, with its `indices` left over.
Value table_subscript(Translator& translator, const Value& table, Arguments& indices, bool single);

// questions.cpp
Value measure(Translator& translator, const Call& call);
Value type_test(Translator& translator, const Call& call);
Value is_null(Translator& translator, const Call& call);
// .stand_in(x): a constant with the attributes of x.
Value stand_in(Translator& translator, const Call& call);

// reflection.cpp
Value formula(Translator& translator, const Call& call);
Value is_missing(Translator& translator, const Call& call);
Value match_choice(Translator& translator, const Call& call);
Value get_option(Translator& translator, const Call& call);
Value quote(Translator& translator, const Call& call);
Value evaluate_quoted(Translator& translator, const Call& call);
Value attempt(Translator& translator, const Call& call);
const Operation* routine_called(Translator& translator, const Value& function, SEXP code,
                                Frame& frame);

// functionals.cpp
Value apply_to_each(Translator& translator, const Call& call);
Value do_call(Translator& translator, const Call& call);
Value vectorize(Translator& translator, const Call& call);
// Null unless Vectorize() made the function.
Value as_vectorized(Translator& translator, const Value& function);
Value apply_vectorized(Translator& translator, const Value& wrapper, const Arguments& arguments,
                       Frame& frame);

// matrices.cpp
Value matrix_product(Translator& translator, const Call& call);

// factorizations.cpp
Value solved(Translator& translator, const Call& call);
Value pivots(Translator& translator, const Call& call);
Value cholesky(Translator& translator, const Call& call);
Value back_solved(Translator& translator, const Call& call);

// routines.cpp
Value trajectory(Translator& translator, const Call& call);
Value root_between(Translator& translator, const Call& call);
Value integral_over(Translator& translator, const Call& call);
Value with_unknown(Translator& translator, const Call& call);
Value bessel_function(Translator& translator, const Call& call);
Value spectrum(Translator& translator, const Call& call);
Value exponential_of(Translator& translator, const Call& call);

// group_sums.cpp
Value group_sums(Translator& translator, const Call& call);
Value sparse_product(Translator& translator, const Value& a, const Value& b, bool cross);

// sorting.cpp
Value sorted(Translator& translator, const Call& call);
Value ordered(Translator& translator, const Call& call);
Value ranked(Translator& translator, const Call& call);

// rewrites.cpp
Value rewrite(Translator& translator, const Call& call);
Value shaped_like(Translator& translator, const Call& call);
Value shaped_along(Translator& translator, const Call& call);
Value required(Translator& translator, const Call& call);
Value unsupported(Translator& translator, const Call& call);
Value named_function(Translator& translator, const Call& call);
Value is_fixed(Translator& translator, const Call& call);

}  // namespace optimlab::translator
