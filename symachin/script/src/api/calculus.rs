//! Calculus, fractions and units, as methods.

use crate::error::Result;
use crate::value::Expr;

impl Expr {
    /// The derivative by a symbol.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(sin(x^2)).diff(&expr!(x))?, expr!(2*x*cos(x^2)));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn diff(&self, x: &Self) -> Result<Self> {
        Self::call("diff", [self, x])
    }

    /// The derivative of the given order.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(x^5).diff_n(&expr!(x), 3)?, expr!(60*x^2));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn diff_n(&self, x: &Self, order: u32) -> Result<Self> {
        Self::call("diff", [self, x, &order.into()])
    }

    /// The terms below the given order in `x - centre`.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(sin(x)/x).series(&expr!(x), 0, 3)?, expr!(1 - x^2/6));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn series(&self, x: &Self, centre: impl Into<Self>, order: i32) -> Result<Self> {
        Self::call("series", [self, x, &centre.into(), &order.into()])
    }

    /// With `new` in place of `old`, which is a symbol, a call or a product of powers; or lists of both.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(p*q + exp(p)).subst(&expr!(p), 0)?, expr!(1));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn subst(&self, old: &Self, new: impl Into<Self>) -> Result<Self> {
        Self::call("subst", [self, old, &new.into()])
    }

    /// One fraction in lowest terms.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!((x^2 - y^2)/(x - y)).simplify()?, expr!(x + y));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn simplify(&self) -> Result<Self> {
        Self::call("simplify", [self])
    }

    /// The numerator in lowest terms.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(1/x + 1/y).numer()?, expr!(x + y));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn numer(&self) -> Result<Self> {
        Self::call("numer", [self])
    }

    /// The denominator in lowest terms.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(1/x + 1/y).denom()?, expr!(x*y));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn denom(&self) -> Result<Self> {
        Self::call("denom", [self])
    }

    /// Opens the sums and multiples in angles.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(sin(2*x)).trig_expand()?, expr!(2*sin(x)*cos(x)));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn trig_expand(&self) -> Result<Self> {
        Self::call("trig_expand", [self])
    }

    /// Turns products of sines and cosines into sums.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(2*sin(x)*cos(x)).trig_combine()?, expr!(sin(2*x)));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn trig_combine(&self) -> Result<Self> {
        Self::call("trig_combine", [self])
    }

    /// The same value, shown in the shortest form that is found.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(a^2 + 2*a*b + b^2).tidy()?.to_string(), "(a + b)^2");
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn tidy(&self) -> Result<Self> {
        Self::call("tidy", [self])
    }

    /// The greatest common divisor.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(x^2 - 1).gcd(&expr!((x + 1)^2))?, expr!(x + 1));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn gcd(&self, other: &Self) -> Result<Self> {
        Self::call("gcd", [self, other])
    }

    /// The coefficient of a power of `x`.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!((x + y)^3).coeff(&expr!(x), 2)?, expr!(3*y));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn coeff(&self, x: &Self, power: i32) -> Result<Self> {
        Self::call("coeff", [self, x, &power.into()])
    }

    /// The highest power of `x`.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!((x + 1)^7*y).degree(&expr!(x))?, expr!(7));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn degree(&self, x: &Self) -> Result<Self> {
        Self::call("degree", [self, x])
    }

    /// As one factor, which is not multiplied out.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(a + b).keep()?.pow(10)?.term_count(), 1);
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn keep(&self) -> Result<Self> {
        Self::call("keep", [self])
    }

    /// With every `keep` opened.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(2*keep(a + b)).expand()?, expr!(2*a + 2*b));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn expand(&self) -> Result<Self> {
        Self::call("expand", [self])
    }

    /// The coefficient of a single term; 1 for a sum.
    ///
    /// ```
    /// use symachin::expr;
    ///
    /// assert_eq!(expr!(-3*x*y).scale()?, expr!(-3));
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn scale(&self) -> Result<Self> {
        Self::call("scale", [self])
    }

    /// The square root.
    pub fn sqrt(&self) -> Result<Self> {
        Self::call("sqrt", [self])
    }

    /// The exponential function.
    pub fn exp(&self) -> Result<Self> {
        Self::call("exp", [self])
    }

    /// The natural logarithm.
    pub fn log(&self) -> Result<Self> {
        Self::call("log", [self])
    }

    /// The sine.
    pub fn sin(&self) -> Result<Self> {
        Self::call("sin", [self])
    }

    /// The cosine.
    pub fn cos(&self) -> Result<Self> {
        Self::call("cos", [self])
    }

    /// The tangent.
    pub fn tan(&self) -> Result<Self> {
        Self::call("tan", [self])
    }

    /// The absolute value.
    pub fn abs(&self) -> Result<Self> {
        Self::call("abs", [self])
    }

    /// This quantity as a multiple of `unit`, which must have its dimension.
    ///
    /// ```
    /// let mut cx = symachin::Context::new();
    /// cx.run_str("import si;")?;
    /// let speed = cx.parse("36*kilo*metre/hour")?;
    /// assert_eq!(speed.convert(&cx.parse("metre/second")?)?.to_i64(), Some(10));
    /// assert_eq!(speed.dimension()?.to_string(), "metre / second");
    /// # Ok::<(), symachin::Error>(())
    /// ```
    pub fn convert(&self, unit: &Self) -> Result<Self> {
        Self::call("convert", [self, unit])
    }

    /// The product of base units that a quantity is measured in. See [`convert`](Self::convert).
    pub fn dimension(&self) -> Result<Self> {
        Self::call("dimension", [self])
    }
}
