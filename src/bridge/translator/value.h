#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "bridge/translator/origin.h"
#include "program/program.h"

// What the translator knows about an R value without knowing x.
namespace optimlab::translator {

// The storage types a value may have: more than one where branches disagree.
using Types = std::uint8_t;
constexpr Types kLogical = 1;
constexpr Types kInteger = 2;
constexpr Types kDouble = 4;

// The types that c(a, b) may have.
Types promote(Types a, Types b);

// The classes that numbers may have. I() and tables change no arithmetic, and count as Plain.
enum class Genre : std::uint8_t {
  Plain,
  Series,     // a ts
  Distances,  // a dist
  Dense,      // a product of the Matrix package
  Unknown     // perhaps a Series or Distances
};

struct Shape {
  RObject names;
  RObject dim;
  RObject dimnames;
  bool names_known = true;  // false where they depend on x, as those of x[i] do
  Genre genre = Genre::Plain;
  RObject model{};  // has the attributes of a Series or Distances; tells one Unknown from another

  bool is_array() const { return !dim.isNULL(); }
  bool is_matrix() const { return Rf_length(dim) == 2; }
  int extent(int axis) const { return INTEGER(dim)[axis]; }
};

Shape shape_of(SEXP object);
void apply_shape(const Shape& shape, SEXP object);
bool same_object(SEXP a, SEXP b);

struct Datum;
struct Frame;
class Recipe;

// Null stands for an empty argument, or for code that control has left.
using Value = std::shared_ptr<const Datum>;

struct Argument {
  SEXP name;  // a symbol, or R_NilValue
  Value value;
};
using Arguments = std::vector<Argument>;

enum class Kind : std::uint8_t {
  Constant,  // any R object that does not depend on x
  Numbers,   // a logical or numeric vector in the program's memory
  List,      // also the contents of `...`
  Scope,     // an environment that list2env() made, which can only be read
  Closure,   // a function defined within the objective
  Deferred,  // an object that only R can make, from numbers that depend on x; see recipe.h
  Default,   // an argument's default, not yet evaluated
  Unsettled  // differs in kind or size between paths, so that reading it is refused
};

struct Datum {
  Kind kind = Kind::Unsettled;
  Object object;  // a Constant's value; the code of a Closure or a Default; see make_table()
  Frame* home = nullptr;
  Arguments items;
  std::shared_ptr<Recipe> recipe;
  // A Constant that is not plain data, and yet can run no code but R's pure functions.
  bool inert = false;

  // These describe Numbers and the Constants that are plain numbers. Others have no types.
  Types types = 0;
  Index length = 0;
  Shape shape;
  std::vector<Address> scattered;  // empty when the elements lie side by side, at `span`
  mutable Span span;
  mutable BlockId gathered_in = -1;

  // Set for v[mask] with a mask that depends on x. The elements are still all those of v.
  Value mask;
  bool lists_mask = false;  // it is which(mask)
  // The variable owns this memory and assigns into it, so readers have to take a copy.
  bool in_place = false;

  SEXP outline() const { return object.outline(); }
  bool is_numeric() const { return types != 0; }
  bool is_constant() const { return kind == Kind::Constant; }
  bool is_scalar_constant() const { return is_constant() && is_numeric() && length == 1; }
};

Value make_constant(SEXP object, std::shared_ptr<Origin> origin = nullptr);
// A constant of one type, made of a vector that nothing else refers to.
Value typed_constant(SEXP doubles, Types type, const Shape& shape);
// Its two halves: the R object, and a class that the object does not show.
SEXP typed_object(SEXP doubles, Types type, const Shape& shape);
Value with_class_of(const Shape& shape, const Value& value);
Value make_numbers(Span span, Types types, Shape shape = {});
Value make_list(Arguments items);
// A List that is a data frame, with the class and the rows of `model`.
Value make_table(Arguments columns, SEXP model);
Value make_code(Kind kind, SEXP code, Frame* home);
Value make_inert(SEXP object);
Value make_unsettled();

// The same numbers under another description.
Value recast(const Value& value, Types types, Shape shape);

// item(i) for each element of an R list, with its name.
Arguments items_named_like(SEXP list, const std::function<Value(Index)>& item);
// The elements themselves, as constants.
Arguments constant_items(SEXP list);

// An R list of these elements, with the names of `items`.
Rcpp::List named_like(const Arguments& items, const Rcpp::List& elements);

// A List of constants as one constant. Any other value is returned as it is.
Value settled(const Value& value);

bool is_function(const Value& value);

// Free of classes, and so of methods, at every depth. A base data frame counts as plain.
bool is_plain(SEXP object);

// A data frame of a class whose size and columns read as those of a list.
bool is_table(SEXP object);

}  // namespace optimlab::translator
