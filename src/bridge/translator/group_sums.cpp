// Sums over many groups at once: rowsum(), and products with a sparse matrix.
#include <utility>
#include <vector>

#include "bridge/translator/classes.h"
#include "bridge/translator/handlers.h"
#include "bridge/translator/numbers.h"

namespace optimlab::translator {

namespace {

using Groups = std::vector<std::vector<Address>>;

// Adds neighbours within all groups in each round, so the rounds are few however long a group is.
std::vector<Address> summed(Translator& translator, Groups groups) {
  for (;;) {
    std::vector<Address> left;
    std::vector<Address> right;
    for (const std::vector<Address>& group : groups) {
      for (std::size_t i = 0; i + 1 < group.size(); i += 2) {
        left.push_back(group[i]);
        right.push_back(group[i + 1]);
      }
    }
    if (left.empty()) break;
    const Span first = gathered(translator, std::move(left));
    Address next =
        translator.builder().map(Op::Add, first, gathered(translator, std::move(right))).start;
    for (std::vector<Address>& group : groups) {
      const std::size_t pairs = group.size() / 2;
      if (group.size() % 2 == 1) group[pairs] = group.back();
      for (std::size_t i = 0; i < pairs; ++i) group[i] = next++;
      group.resize(group.size() - pairs);
    }
  }
  std::vector<Address> sums;
  for (const std::vector<Address>& group : groups)
    sums.push_back(group.empty() ? translator.builder().constant(0).start : group.front());
  return sums;
}

}  // namespace

// .group_sums(x, group, count), with a fixed group from 1 to count for each element.
Value group_sums(Translator& translator, const Call& call) {
  const std::vector<Address> cells =
      addresses_of(translator, numeric(translator, call.arguments[0].value));
  const Rcpp::IntegerVector group(call.arguments[1].value->object);
  Groups groups(Rf_asInteger(call.arguments[2].value->object));
  for (Index i = 0; i < group.size(); ++i) groups.at(group[i] - 1).push_back(cells.at(i));
  return from_addresses(summed(translator, std::move(groups)), kDouble, {});
}

Value sparse_product(Translator& translator, const Value& a, const Value& b, bool cross) {
  const bool on_left = is_sparse(a->outline());
  const Value& dense = numeric(translator, on_left ? b : a);
  // Taken as the sparse matrix times columns, and transposed where it stands on the right.
  const Value transposed = truth(cross || !on_left);
  const Rcpp::List entries(
      call_package("sparse_entries", {(on_left ? a : b)->object, transposed->object}));
  const Rcpp::IntegerVector row(list_element(entries, "row"));
  const Rcpp::IntegerVector column(list_element(entries, "column"));
  const Index rows = list_count(entries, "rows");
  const Index inner = list_count(entries, "columns");
  const bool by_rows = !on_left && !cross && dense->shape.is_matrix();
  const Index extent =
      dense->shape.is_matrix() ? dense->shape.extent(by_rows ? 1 : 0) : dense->length;
  if (extent != inner || dense->length == 0 || row.size() == 0 || has_methods(dense->shape))
    translator.refuse("the dimensions do not conform");
  const Index columns = dense->length / inner;
  translator.spend(translator.unrolling > 1 ? row.size() * columns / kElementsPerEffort : 1);

  const std::vector<Address> cells = addresses_of(translator, dense);
  const Span weights = span_of(translator, make_constant(list_element(entries, "value")));
  Groups groups(rows * columns);
  for (Index j = 0; j < columns; ++j) {
    std::vector<Address> factors(row.size());
    for (Index k = 0; k < row.size(); ++k)
      factors[k] = cells[by_rows ? j + columns * column[k] : column[k] + inner * j];
    Address term = translator.builder()
                       .map(Op::Multiply, weights, gathered(translator, std::move(factors)))
                       .start;
    for (const int i : row) groups[on_left ? i + rows * j : j + columns * i].push_back(term++);
  }
  translator.builder().note_discards();
  Shape shape;
  shape.dim = Rcpp::IntegerVector::create(on_left ? rows : columns, on_left ? columns : rows);
  shape.names_known = false;
  shape.genre = Genre::Dense;
  return from_addresses(summed(translator, std::move(groups)), kDouble, shape);
}

}  // namespace optimlab::translator
