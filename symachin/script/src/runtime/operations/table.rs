//! Each operation: its summary for the manual, its name, its parameters, and the function that does it.

use super::{
    Count, Operation, Parameter, Passing, algebra, analysis, calculus, conditionals, elementary, equations, lists,
    matrices, polynomials, predicates, programs, units,
};

const fn of(name: &'static str) -> Parameter {
    Parameter { name, passing: Passing::Evaluated, count: Count::One }
}

const fn shaped(name: &'static str) -> Parameter {
    Parameter { passing: Passing::Shaped, ..of(name) }
}

const fn optional(name: &'static str) -> Parameter {
    Parameter { count: Count::AtMostOne, ..of(name) }
}

const fn whole(name: &'static str) -> Parameter {
    Parameter { passing: Passing::Whole, ..of(name) }
}

const fn with_it(name: &'static str) -> Parameter {
    Parameter { count: Count::AsBefore, ..of(name) }
}

const fn repeated(name: &'static str) -> Parameter {
    Parameter { count: Count::AtLeastOne, ..of(name) }
}

const fn held(name: &'static str) -> Parameter {
    Parameter { passing: Passing::Held, ..of(name) }
}

macro_rules! operations {
    ($($(#[doc = $summary:literal])? $name:literal $parameters:tt $run:path;)*) => {
        &[$(Operation { name: $name, parameters: &$parameters, summary: concat!($($summary)?).trim_ascii(), run: $run },)*]
    };
}

/// The manual has these among the functions of numbers.
/// Those that compute nothing with an argument that they evaluate, so that it may be a text, a tree or a function.
pub const TAKE_OBJECTS: &[&str] = &[
    "subst",
    "len",
    "transpose",
    "keys",
    "identity",
    "symbols",
    "is_number",
    "is_integer",
    "is_symbol",
    "is_list",
    "free_of",
    "same",
    "precedes",
    "parse",
    "dimension",
];

pub static LAZY_FORMS: &[Operation] = operations! {
    "ifelse" [shaped("c"), held("a"), held("b")] conditionals::if_else;
    "if" [shaped("c"), held("a")] conditionals::if_else;
    "&&" [shaped("a"), held("b")] conditionals::and;
    "||" [shaped("a"), held("b")] conditionals::or;
};

pub static OPERATIONS: &[Operation] = operations! {
    /// The derivative by the symbol `x`, taken `n` times.
    "diff" [shaped("E"), of("x"), optional("n")] calculus::diff;
    /// The derivative of a function by its arguments, with an order for each.
    "partial" [of("f(x)"), repeated("n")] calculus::partial;
    /// The terms below order `n` in `x - x0`, or in `1/x` at `infinity`.
    "series" [of("E"), of("x"), of("x0"), of("n")] calculus::series;
    /// The list of derivatives by a list of symbols.
    "grad" [shaped("E"), of("vars")] calculus::grad;
    /// The matrix with a row for each expression and a column for each symbol.
    "jacobian" [shaped("Es"), of("vars")] calculus::jacobian;

    /// `E` with `new` for `old`. With two lists, all at once.
    "subst" [shaped("E"), of("old"), shaped("new")] algebra::subst;
    /// One fraction in lowest terms.
    "simplify" [of("E")] algebra::simplify;
    /// The numerator of `simplify(E)`, with whole coefficients.
    "numer" [of("E")] algebra::numer;
    /// The denominator of `simplify(E)`, whose first term is positive.
    "denom" [of("E")] algebra::denom;
    /// The greatest common divisor of numbers or polynomials.
    "gcd" [of("A"), of("B")] algebra::gcd;
    /// The coefficient of `x^n` in a polynomial.
    "coeff" [of("E"), of("x"), of("n")] algebra::coeff;
    /// The highest power of `x` in a polynomial other than 0.
    "degree" [of("E"), of("x")] algebra::degree;
    /// Opens every `keep`.
    "expand" [of("E")] algebra::expand;
    /// The coefficient of one term; 1 for a sum.
    "scale" [of("E")] algebra::scale;
    /// -1 if `scale(E)` is negative, else 1.
    "sign" [of("E")] algebra::sign;
    /// `E/scale(E)`.
    "unscaledval" [of("E")] algebra::unscaled;
    /// `E/sign(E)`.
    "unsignedval" [of("E")] algebra::unsigned;

    /// The number of entries, or of rows.
    "len" [shaped("v")] lists::len;
    /// The sum of the entries or rows of a list; or of `E` for `k` from `a` to `b`.
    "sum" [held("E"), optional("k"), with_it("a"), with_it("b")] analysis::sum;
    /// The product of the entries of a list, in their order; or of `E` for `k` from `a` to `b`.
    "product" [held("E"), optional("k"), with_it("a"), with_it("b")] analysis::product;
    /// The same as `sum` of a list.
    "vec_sum" [shaped("v")] lists::sum;
    /// The smallest entry.
    "vec_min" [shaped("v")] lists::smallest;
    /// The largest entry.
    "vec_max" [shaped("v")] lists::largest;
    /// The scalar product.
    "dot" [shaped("a"), shaped("b")] matrices::dot;
    /// The vector product.
    "cross" [shaped("a"), shaped("b")] matrices::cross;
    /// Rows for columns. A vector stays as it is.
    "transpose" [shaped("M")] matrices::transpose;
    /// The determinant.
    "det" [shaped("M")] matrices::det;
    /// The inverse matrix, with each entry in lowest terms.
    "inverse" [shaped("M")] matrices::inverse;
    /// All solutions of the equation `A` for the symbol `b`, or of lists of both. For a matrix, the `x` with `A @ x = b`.
    "solve" [held("A"), shaped("b")] equations::solve;
    /// `M + M@M + ...`, which is `inverse(1 - M) - 1` with 1 the identity.
    "closure" [shaped("M")] matrices::closure;
    /// The Kronecker product. It pairs index sets.
    "kron" [shaped("A"), shaped("B")] matrices::kron;
    /// The identity matrix of size `n`, or over an index set.
    "identity" [of("n")] matrices::identity;
    /// The matrix with `v` on its diagonal; of a matrix, its diagonal.
    "diagonal" [shaped("v")] matrices::diagonal;
    /// The keys of an index set, or of the rows of a matrix.
    "keys" [of("Set")] lists::keys;

    /// 1 for a rational number, else 0.
    "is_number" [of("E")] predicates::is_number;
    /// 1 for a whole number, else 0.
    "is_integer" [of("E")] predicates::is_integer;
    /// 1 for a symbol, which may be an operator, else 0.
    "is_symbol" [of("E")] predicates::is_symbol;
    /// 1 for a list, else 0.
    "is_list" [of("E")] predicates::is_list;
    /// 1 if the symbol, call or declared function `x`, or each in a list, is nowhere in `E`, else 0.
    "free_of" [of("E"), of("x")] predicates::free_of;
    /// 1 if both have one normal form, else 0.
    "same" [of("A"), of("B")] predicates::same;

    /// The product of base units that `E` is measured in.
    "dimension" [of("E")] units::dimension;
    /// `E/U`, checked to be a pure number.
    "convert" [of("E"), of("U")] units::convert;
};

/// These give way to any function of their name on a left side.
pub static LATER_OPERATIONS: &[Operation] = operations! {
    /// The list `[q0, q1, ...]` of `n` symbols.
    "symbols" [held("q"), of("n")] lists::symbols;

    /// `E`, shown as its irreducible factors over the rationals; a number, as its primes.
    "factor" [of("E")] polynomials::factor;
    /// `[[factor, multiplicity], ...]` of a polynomial, less its constant; of a whole number, its primes, rising.
    "factors" [of("E")] polynomials::factors;
    /// `E`, shown by falling powers of a symbol or call, or of each in a list, with the coefficients factored.
    "collect" [of("E"), of("x")] polynomials::collect;
    /// `E`, shown in partial fractions over the rationals.
    "apart" [of("E"), of("x")] polynomials::apart;
    /// The quotient of polynomials in `x`.
    "quotient" [of("A"), of("B"), of("x")] polynomials::quotient;
    /// What that division leaves.
    "remainder" [of("A"), of("B"), of("x")] polynomials::remainder;
    /// The resultant of polynomials in `x`, which is 0 where they share a root.
    "resultant" [of("A"), of("B"), of("x")] polynomials::resultant;
    /// The least common multiple. It is the same whichever `x` is named.
    "lcm" [of("A"), of("B"), optional("x")] polynomials::lcm;

    /// The number of independent rows, for general values of the symbols.
    "rank" [shaped("M")] matrices::rank;
    /// A list of independent vectors that span the solutions of `M @ x = 0`.
    "nullspace" [shaped("M")] matrices::null_space;
    /// The sum of the diagonal.
    "trace" [shaped("M")] matrices::trace;
    /// `M @ M @ ...` with `n` factors, or the inverse of that if `n` is negative.
    "matrix_power" [shaped("M"), of("n")] matrices::power;

    /// `cos(x)/sin(x)`.
    "cot" [shaped("x")] elementary::cot;
    /// `1/cos(x)`.
    "sec" [shaped("x")] elementary::sec;
    /// `1/sin(x)`.
    "csc" [shaped("x")] elementary::csc;
    /// `1/tanh(x)`.
    "coth" [shaped("x")] elementary::coth;
    /// `1/cosh(x)`.
    "sech" [shaped("x")] elementary::sech;
    /// `1/sinh(x)`.
    "csch" [shaped("x")] elementary::csch;
    /// `atan(1/x)`.
    "acot" [shaped("x")] elementary::acot;
    /// `acos(1/x)`.
    "asec" [shaped("x")] elementary::asec;
    /// `asin(1/x)`.
    "acsc" [shaped("x")] elementary::acsc;
    /// `atanh(1/x)`.
    "acoth" [shaped("x")] elementary::acoth;
    /// `acosh(1/x)`.
    "asech" [shaped("x")] elementary::asech;
    /// `asinh(1/x)`.
    "acsch" [shaped("x")] elementary::acsch;
    /// The real cube root, of a negative number too.
    "cbrt" [shaped("x")] elementary::cbrt;

    /// An antiderivative; with bounds, the integral between them.
    "integrate" [held("E"), of("x"), optional("a"), with_it("b")] analysis::integrate;
    /// The limit as `x` tends to `a`: from above if `side` is 1, and from below if it is -1.
    "limit" [held("E"), of("x"), of("a"), optional("side")] analysis::limit;
    /// The real root number `k` of a polynomial in `x`, counted from 0 and from the lowest.
    "root" [held("P"), of("x"), of("k")] analysis::root;
    /// The solution of a differential equation, or of a list of them.
    "dsolve" [held("equation"), of("y(t)"), Parameter { count: Count::AtMostOne, ..held("conditions") }] equations::dsolve;
    /// The eigenvalues, rising, each as often as its multiplicity.
    "eigenvalues" [shaped("M")] equations::eigenvalues;
    /// A list of eigenvectors, in the order of the values.
    "eigenvectors" [shaped("M")] equations::eigenvectors;
    /// The exponential of a matrix.
    "matrix_exp" [shaped("M")] equations::matrix_exp;

    /// The list of `F` of each entry.
    "map" [held("F"), whole("v")] programs::map;
    /// The entries for which `F` holds.
    "filter" [held("F"), whole("v")] programs::filter;
    /// `F(F(start, v[0]), v[1])`, and so on.
    "fold" [held("F"), whole("start"), whole("v")] programs::fold;
    /// `F` of the entries of a list.
    "call" [held("F"), whole("arguments")] programs::call;
    /// Constants rising, and all else as `precedes` has it; or as `F(a, b)` says that `a` comes before `b`.
    "sort" [whole("v"), Parameter { count: Count::AtMostOne, ..held("F") }] programs::sort;
    /// The entries from the last to the first.
    "reverse" [whole("v")] programs::reverse;
    /// The entries of all the lists.
    "concat" [Parameter { count: Count::AtLeastOne, ..whole("v") }] programs::concat;
    /// 1 if an entry is the `same` as `E`, else 0.
    "contains" [whole("v"), whole("E")] programs::contains;
    /// The list of terms, as they are printed.
    "terms" [of("E")] programs::terms;
    /// A copy with another entry at a position or key. A new key makes or extends a keyed list.
    "updated" [whole("v"), held("key"), whole("E")] programs::updated;
    /// 1 if `A` comes before `B` in the fixed order of printing, else 0.
    "precedes" [of("A"), of("B")] programs::precedes;
    /// The printed forms joined into a text, with quoted words bare.
    "text" [Parameter { count: Count::AtLeastOne, ..whole("A") }] programs::text;
    /// The value of the expression in a text.
    "parse" [of("T")] programs::parse;
    /// The tree as it is written, with the values of parameters, labels and wildcards filled in.
    "hold" [held("E")] programs::hold;
    /// The value of a tree.
    "release" [whole("H")] programs::release;
    /// The operator or function of a tree, as a text. What has no parts is its own head.
    "head" [whole("H")] programs::head;
    /// The list of the trees within a tree.
    "parts" [whole("H")] programs::parts;
    /// The tree with this head and these parts.
    "build" [whole("head"), whole("parts")] programs::build;
    /// The rule with these trees as its sides, and as its guard.
    "rule" [whole("H1"), whole("H2"), Parameter { count: Count::AtMostOne, ..whole("when") }] programs::rule;
    /// `E` with every constant part as a decimal of `n` digits. This changes the value.
    "approximate" [of("E"), of("n")] programs::approximate;
    /// The matrix that takes numbers in one vector of units to numbers in another.
    "conversion" [of("from"), of("into")] units::conversion;
    /// The real part.
    "re" [of("z")] elementary::re;
    /// The imaginary part.
    "im" [of("z")] elementary::im;
    /// The complex conjugate.
    "conj" [of("z")] elementary::conj;
    /// The angle of a complex number, above -pi and up to pi.
    "arg" [of("z")] elementary::arg;

    /// Opens the sums and whole multiples in sines, cosines and tangents, circular or hyperbolic.
    "trig_expand" [of("E")] polynomials::trig_expand;
    /// Turns products and powers of sines and cosines into sines and cosines of sums.
    "trig_combine" [of("E")] polynomials::trig_combine;
    /// `E`, shown in the shortest form that factors, identities and the facts give.
    "tidy" [of("E")] polynomials::tidy;
};
