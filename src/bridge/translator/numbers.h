#pragma once

#include <vector>

#include "bridge/translator/translator.h"

// Between numeric values and the program's memory.
namespace optimlab::translator {

// Refuses anything but plain numbers. Only `numeric_or_masked` lets v[mask] through.
const Value& numeric(const Translator& translator, const Value& value);
const Value& numeric_or_masked(const Translator& translator, const Value& value);

// The elements side by side in memory, placing a constant or gathering as needed.
Span span_of(Translator& translator, const Value& value);
// The same, recycled to `length` unless it is a single number.
Span recycled(Translator& translator, const Value& value, Index length);
Address address_of(Translator& translator, const Value& value, Index element);

Value from_addresses(std::vector<Address> addresses, Types types, Shape shape);
std::vector<Address> addresses_of(Translator& translator, const Value& value);
// These cells side by side in memory.
Span gathered(Translator& translator, std::vector<Address> addresses);
Value copy_of(Translator& translator, const Value& value, bool in_place);
Value without_attributes(Translator& translator, const Value& value);
// A truth value that is used as a number, and so is no longer a comparison. Others are unchanged.
Value counted(Translator& translator, const Value& value);
Value number(double value);
Value integer(Index value);
Value truth(bool value);
Value null_value();
// all[mask], for a mask that depends on x. A null mask keeps everything.
Value masked(const Value& all, const Value& mask);

// R's elementwise operations, with recycling and the attributes of the result.
Value map(Translator& translator, Op op, const Value& a, const Value& b = nullptr);
Value reduce(Translator& translator, Op op, const Value& value);

// Whether each element of a constant is that truth value.
bool is_all(Translator& translator, const Value& constant, bool wanted);

// Leaves to R the points at which an element of `condition` is not TRUE.
void require(Translator& translator, const Value& condition);

}  // namespace optimlab::translator
