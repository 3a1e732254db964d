// The pure functions of R. On data that do not depend on x, R itself runs them once. They are
// listed, not inferred, since running file.remove() in a branch that is never taken would be beyond
// repair. None may draw random numbers, print or read its caller.
#include <algorithm>
#include <array>
#include <sstream>
#include <string>
#include <string_view>
#include <unordered_map>

#include "bridge/translator/entries.h"

namespace optimlab::translator {

namespace {

struct PureGroup {
  const char* package;
  Role role;
  const char* names;
  const char* prefixes = "";  // one letter each
};

// A name may also have an entry that translates it, and then only its role is taken from here.
constexpr std::array<PureGroup, 12> kPureGroups = {{
    {"base", Role::Structural,
     ": I %in% abbreviate addNA agrep agrepl all.equal all.names all.vars anyDuplicated append "
     "arrayInd as.Date as.POSIXct as.POSIXlt as.array as.character as.data.frame as.difftime "
     "as.factor as.ordered as.raw as.single as.table asplit attr attributes basename casefold "
     "charToRaw character charmatch chartr class cut data.class data.matrix deparse deparse1 "
     "difftime dirname double droplevels duplicated encodeString endsWith expand.grid factor "
     "file.path format formatC getElement getRversion gettextf gl grep grepl gregexpr "
     "gsub identical integer interaction intersect intToBits intToUtf8 inverse.rle is.call "
     "is.element is.environment is.expression is.language is.name is.object is.ordered is.pairlist "
     "is.primitive is.qr is.raw is.recursive is.symbol is.table isFALSE isS4 isTRUE ISOdate "
     "ISOdatetime julian lengths levels list2DF logical make.names make.unique margin.table "
     "marginSums match mat.or.vec merge mode months nchar ngettext nlevels noquote numeric nzchar "
     "oldClass ordered packBits paste paste0 pmatch pretty prettyNum provideDimnames quarters raw "
     "rawToBits rawToChar regexec regexpr regmatches rep.int replace rle row.names seq.int seq_len "
     "sequence setdiff setequal shQuote simplify2array single slice.index sQuote dQuote "
     "split.default sprintf startsWith storage.mode strftime strptime str2expression str2lang "
     "strrep strsplit strtoi "
     "strtrim strwrap structure sub substr substring table tabulate toString tolower toupper "
     "trimws "
     "typeof unclass union unique units unsplit utf8ToInt vector weekdays xor xtfrm levels<- "
     "storage.mode<- mode<- length<- is.na<- row.names<- split<- substr<- units<-"},
    {"base", Role::Numerical,
     "Arg Conj Im Mod Re as.complex as.integer backsolve chol chol2inv complex det determinant "
     "eigen "
     "findInterval forwardsolve is.unsorted isSymmetric kappa kronecker La.svd mean norm order "
     "polyroot qr qr.Q "
     "qr.R qr.X qr.coef qr.fitted qr.qty qr.qy qr.resid qr.solve rank rcond rowsum scale solve "
     "sort "
     "sort.int sort.list summary svd zapsmall"},
    {"base", Role::Elementwise,
     "besselI besselJ besselK besselY beta bitwAnd bitwNot bitwOr bitwShiftL bitwShiftR bitwXor "
     "choose cospi lbeta lchoose logb pmax.int pmin.int psigamma round signif sinpi tanpi"},
    {"base", Role::Functional,
     "Filter Find Map Negate Position Reduce apply by lapply mapply outer rapply sapply sweep "
     "tapply "
     "vapply"},
    {"stats", Role::Structural,
     "addmargins as.dist as.hclust as.ts case.names complete.cases contr.SAS contr.helmert "
     "contr.poly "
     "contr.sum contr.treatment contrasts cutree cycle deltat df.residual end frequency ftable "
     "glm.control hasTsp is.mts is.ts knots lag make.link model.frame model.offset model.response "
     "model.weights na.contiguous na.exclude na.fail na.pass nextn nls.control nobs offset ppoints "
     "relevel reshape start time ts ts.intersect ts.union tsp variable.names window xtabs binomial "
     "poisson gaussian Gamma inverse.gaussian quasi quasibinomial quasipoisson"},
    {"stats", Role::Numerical,
     "AIC ARMAacf ARMAtoMA BIC Box.test IQR HoltWinters KalmanForecast KalmanLike KalmanRun "
     "KalmanSmooth acf acf2AR anova aov approx approxfun ar ar.burg ar.ols ar.yw arima "
     "bartlett.test binom.test bw.SJ bw.bcv bw.nrd bw.nrd0 bw.ucv cancor ccf cmdscale coef "
     "coefficients convolve cooks.distance cophenetic cor cor.test cov cov.wt decompose density "
     "deviance diffinv dist dmultinom ecdf fft filter fitted fitted.values fivenum hat hatvalues "
     "hclust isoreg "
     "kernapply kernel kruskal.test ksmooth line lm lm.fit lm.wfit loess logLik lowess lsfit mad "
     "mahalanobis makeARIMA median model.matrix mvfft p.adjust pacf pbirthday poisson.test poly "
     "polym "
     "power.anova.test power.prop.test power.t.test prcomp predict princomp prop.test qbirthday "
     "quantile resid residuals rstandard rstudent runmed shapiro.test sigma smooth smooth.spline "
     "spline "
     "splinefun splinefunH stepfun stl supsmu t.test var var.test varimax vcov weighted.mean "
     "weights "
     "wilcox.test"},
    {"stats", Role::Functional, "aggregate ave glm glm.fit integrate optimise optimize uniroot"},
    {"stats", Role::Elementwise,
     "beta binom cauchy chisq exp f gamma geom hyper lnorm logis nbinom norm pois signrank t tukey "
     "unif weibull wilcox",
     "dpq"},
    {"utils", Role::Structural, "combn hasName modifyList stack"},
    {"splines", Role::Numerical, "bs ns splineDesign"},
    {"survival", Role::Structural, "Surv is.Surv"},
    {"MASS", Role::Numerical, "ginv"},
}};

// Calls visit(group, name as a symbol).
template <class Visit>
void for_each_pure(const Visit& visit) {
  for (const PureGroup& group : kPureGroups) {
    std::istringstream words(group.names);
    for (std::string word; words >> word;) {
      if (group.prefixes[0] == '\0') visit(group, Rf_install(word.c_str()));
      for (const char prefix : std::string_view(group.prefixes))
        visit(group, Rf_install((prefix + word).c_str()));
    }
  }
}

}  // namespace

std::vector<Operation> folded_entries() {
  std::vector<Operation> entries;
  for_each_pure([&](const PureGroup& group, SEXP name) {
    entries.push_back(in(group.package, generic(pure(symbol_name(name), nullptr))));
  });
  return entries;
}

Role role_of(const Operation& operation) {
  static const std::unordered_map<std::string_view, Role> kRoles = [] {
    std::unordered_map<std::string_view, Role> roles;
    for_each_pure(
        [&](const PureGroup& group, SEXP name) { roles.emplace(symbol_name(name), group.role); });
    return roles;
  }();
  const auto found = kRoles.find(operation.name);
  return found == kRoles.end() ? Role::Structural : found->second;
}

bool draws_by_default(const Operation& operation) {
  const std::string_view name = operation.name;
  return name == "acf" || name == "pacf" || name == "ccf";
}

bool is_harmless(const Operation& operation, const Arguments& arguments) {
  const auto any = [&](const auto& test) {
    return std::any_of(arguments.begin(), arguments.end(), test);
  };
  if (draws_by_default(operation)) {
    return any([](const Argument& option) {
      return option.name == Rf_install("plot") && option.value &&
             option.value->is_scalar_constant() && Rf_asLogical(option.value->object) == FALSE;
    });
  }
  return operation.handler != nullptr || role_of(operation) != Role::Functional ||
         !any([](const Argument& text) {
           return text.value && TYPEOF(text.value->outline()) == STRSXP;
         });
}

}  // namespace optimlab::translator
