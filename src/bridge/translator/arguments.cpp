#include "bridge/translator/arguments.h"

#include <algorithm>
#include <string_view>
#include <utility>

namespace optimlab::translator {

namespace {

bool abbreviates(SEXP name, SEXP formal) {
  const std::string_view start = symbol_name(name);
  return std::string_view(symbol_name(formal)).substr(0, start.size()) == start;
}

class Matcher {
 public:
  Matcher(const std::vector<SEXP>& formals, const Arguments& arguments)
      : formals_(formals),
        arguments_(arguments),
        dots_(std::find(formals.begin(), formals.end(), R_DotsSymbol) - formals.begin()),
        matched_(formals.size()),
        filled_(formals.size()),
        used_(arguments.size()) {}

  // Only exact names reach the formals after `...`.
  bool by_name(bool exact) {
    const std::vector<bool> filled_before = filled_;
    for (std::size_t i = 0; i < arguments_.size(); ++i) {
      SEXP name = arguments_[i].name;
      if (used_[i] || name == R_NilValue) continue;
      for (std::size_t j = 0; j < (exact ? formals_.size() : dots_); ++j) {
        if (j == dots_ || filled_before[j]) continue;
        if (exact ? name != formals_[j] : !abbreviates(name, formals_[j])) continue;
        if (filled_[j] || used_[i] || !arguments_[i].value) return false;
        bind(i, j);
      }
    }
    return true;
  }

  std::optional<Matched> by_position() && {
    Arguments rest;
    std::size_t next = 0;
    for (std::size_t i = 0; i < arguments_.size(); ++i) {
      if (used_[i]) continue;
      while (next < dots_ && filled_[next]) ++next;
      if (arguments_[i].name == R_NilValue && next < dots_) {
        bind(i, next);
      } else {
        rest.push_back(arguments_[i]);
      }
    }
    if (dots_ < formals_.size()) {
      matched_[dots_] = make_list(std::move(rest));
    } else if (!rest.empty()) {
      return std::nullopt;
    }
    return std::move(matched_);
  }

 private:
  void bind(std::size_t argument, std::size_t formal) {
    matched_[formal] = arguments_[argument].value;
    filled_[formal] = used_[argument] = true;
  }

  const std::vector<SEXP>& formals_;
  const Arguments& arguments_;
  std::size_t dots_;
  Matched matched_;
  std::vector<bool> filled_;
  std::vector<bool> used_;
};

}  // namespace

std::optional<Matched> match_arguments(const std::vector<SEXP>& formals,
                                       const Arguments& arguments) {
  Matcher matcher(formals, arguments);
  if (!matcher.by_name(true) || !matcher.by_name(false)) return std::nullopt;
  return std::move(matcher).by_position();
}

}  // namespace optimlab::translator
