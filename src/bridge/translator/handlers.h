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
Value if_else(Translator& translator, const Call& call);
Value return_from_function(Translator& translator, const Call& call);
Value define_function(Translator& translator, const Call& call);
Value stop(Translator& translator, const Call& call);
Value stop_if_not(Translator& translator, const Call& call);
Value short_circuit(Translator& translator, const Call& call);
Value switch_on_text(Translator& translator, const Call& call);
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
Value accumulation(Translator& translator, const Call& call);
Value mean(Translator& translator, const Call& call);
Value length(Translator& translator, const Call& call);

// rearrange.cpp
Value rearrange_first(Translator& translator, const Call& call);
Value rearrange_all(Translator& translator, const Call& call);
Value measure(Translator& translator, const Call& call);
Value as_double(Translator& translator, const Call& call);
// Calls `function` with the arguments at the positions in `data` replaced by their addresses.
Value rearranged(Translator& translator, SEXP function, Arguments arguments,
                 const std::vector<std::size_t>& data);

// indexing.cpp
Value subscript(Translator& translator, const Call& call);
// What the variable in `target`, a call such as y[i], becomes when `value` is assigned to it.
Value replaced(Translator& translator, SEXP target, const Value& value, Frame& frame);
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
Value is_numeric(Translator& translator, const Call& call);
Value is_null(Translator& translator, const Call& call);
Value dollar(Translator& translator, const Call& call);
Value with(Translator& translator, const Call& call);
bool is_list(const Value& value);
Arguments items_of(Translator& translator, const Value& value);
Value list_member(Translator& translator, const Value& list, const Arguments& indices);

// functionals.cpp
Value apply_to_each(Translator& translator, const Call& call);
Value do_call(Translator& translator, const Call& call);

// matrices.cpp
Value matrix_product(Translator& translator, const Call& call);

// rewrites.cpp
Value rewrite(Translator& translator, const Call& call);
Value shaped_like(Translator& translator, const Call& call);
Value required(Translator& translator, const Call& call);
Value unsupported(Translator& translator, const Call& call);
Value named_function(Translator& translator, const Call& call);

}  // namespace optimlab::translator
