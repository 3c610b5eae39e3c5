//! The settings of a solve.

use super::CancelFlag;
use crate::{Error, Plan, Result, Variant};
use std::{fmt, str::FromStr, time::Duration};

/// An enum whose values are written and parsed by name.
macro_rules! named_enum {
    ($(#[$doc:meta])* $name:ident, $what:literal, { $($(#[$meta:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$meta])* $variant,)*
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $text,)* })
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self> {
                match name {
                    $($text => Ok(Self::$variant),)*
                    _ => Err(Error::input(format!("unknown {} {name:?}: use {}", $what, [$($text),*].join(", ")))),
                }
            }
        }
    };
}

named_enum!(
    /// How to look for a plan.
    Method, "method", {
        /// The strongest search, with proofs where they are cheap.
        #[default]
        Auto = "auto",
        /// The paper's randomised construction.
        Greedy = "greedy",
        /// `Greedy`, then the paper's swap search.
        Local = "local",
        /// The paper's iterated local search.
        Ils = "ils",
        /// The paper's evolutionary algorithm.
        Ea = "ea",
        /// The paper's ant colony optimisation.
        Aco = "aco",
        /// The best plan decoded from the learned policy.
        Rl = "rl",
        /// Plans from the learned policy, each improved by the swap search.
        Hrda = "hrda",
        /// A combinatorial proof of optimality, class by class.
        Exact = "exact",
        /// The paper's branch and cut.
        Milp = "milp",
    }
);

named_enum!(
    /// The instruction set of the swap scans. Every level gives the same plan.
    Simd, "SIMD level", {
        /// The widest that the processor has.
        #[default]
        Auto = "auto",
        /// Portable code.
        Scalar = "scalar",
        /// Four pairs at a time.
        Avx2 = "avx2",
        /// Eight pairs at a time.
        Avx512 = "avx512",
        /// Two pairs at a time, on 64-bit ARM.
        Neon = "neon",
    }
);

/// The settings of a solve. The defaults are variant U, method `auto`, seed 0 and one thread.
///
/// Without a time limit a method stops on a work budget, and one seed then gives one plan at any thread
/// count and SIMD level.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) variant: Variant,
    pub(crate) method: Method,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) iterations: Option<u64>,
    pub(crate) gap: Option<f64>,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    pub(crate) simd: Simd,
    pub(crate) memory_limit: usize,
    pub(crate) initial: Option<Plan>,
    pub(crate) cancel: CancelFlag,
    pub(crate) population: usize,
    pub(crate) parents: usize,
    pub(crate) ants: usize,
    pub(crate) evaporation: f64,
    pub(crate) samples: Option<usize>,
    pub(crate) weights: Option<crate::Weights>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            variant: Variant::default(),
            method: Method::default(),
            time_limit: None,
            iterations: None,
            gap: None,
            seed: 0,
            threads: 1,
            simd: Simd::default(),
            memory_limit: 2 << 30,
            initial: None,
            cancel: CancelFlag::new(),
            population: 200,
            parents: 4,
            ants: 50,
            evaporation: 0.5,
            samples: None,
            weights: None,
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the order rule.
    pub fn variant(self, variant: Variant) -> Self {
        Self { variant, ..self }
    }

    /// Sets the method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Limits the wall time of the whole solve, shortest paths included. A first plan is always finished.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Sets the work budget: moves tried by `auto`, rounds of `ils` and `aco`, generations of `ea`.
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Stops once every class, or the total time if that is the objective, is within this share of its lower
    /// bound: 0.05 is 5%. The other limits still hold.
    pub fn gap(self, gap: f64) -> Self {
        Self { gap: Some(gap), ..self }
    }

    /// Seeds the random choices.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the number of threads, the calling one included: with 1 none is started, and 0 means one per core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Forces an instruction set. One that the processor lacks is an error.
    pub fn simd(self, simd: Simd) -> Self {
        Self { simd, ..self }
    }

    /// Caps the solver's large tables, in bytes; 2 GiB by default. A proof gives up at the cap, and an
    /// instance that cannot be searched within it is refused.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Starts from a valid plan for the same instance. The result is never worse.
    pub fn initial(self, plan: Plan) -> Self {
        Self { initial: Some(plan), ..self }
    }

    /// Lets another thread stop the solve.
    pub fn cancel_flag(self, cancel: CancelFlag) -> Self {
        Self { cancel, ..self }
    }

    /// Sets the number of plans that `ea` starts from; 200 by default.
    pub fn population(self, population: usize) -> Self {
        Self { population, ..self }
    }

    /// Sets the number of best plans that `ea` breeds from; 4 by default.
    pub fn parents(self, parents: usize) -> Self {
        Self { parents, ..self }
    }

    /// Sets the number of ants in a round of `aco`; 50 by default.
    pub fn ants(self, ants: usize) -> Self {
        Self { ants, ..self }
    }

    /// Sets the share of pheromone that `aco` loses each round, the paper's rho; 0.5 by default.
    pub fn evaporation(self, evaporation: f64) -> Self {
        Self { evaporation, ..self }
    }

    /// Sets the number of plans that `rl` and `hrda` decode.
    pub fn samples(self, samples: usize) -> Self {
        Self { samples: Some(samples), ..self }
    }

    /// Gives `rl` and `hrda` a policy other than the built-in one.
    pub fn weights(self, weights: crate::Weights) -> Self {
        Self { weights: Some(weights), ..self }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        const MOST: usize = 1_000_000;
        let counts = [
            ("population", self.population, 2),
            ("parents", self.parents, 2),
            ("ants", self.ants, 1),
            ("samples", self.samples.unwrap_or(1), 1),
        ];
        if let Some((name, count, least)) =
            counts.iter().find(|(_, count, least)| !(*least..=MOST).contains(count))
        {
            return Err(Error::input(format!("`{name}` is {count}, but must be from {least} to {MOST}")));
        }
        if !(0.0..=1.0).contains(&self.evaporation) {
            return Err(Error::input(format!(
                "`evaporation` is {}, but must be from 0 to 1",
                self.evaporation
            )));
        }
        if let Some(gap) = self.gap.filter(|gap| !(0.0..f64::INFINITY).contains(gap)) {
            return Err(Error::input(format!(
                "`gap` is {gap}, but must be a share of 0 or more, such as 0.05"
            )));
        }
        Ok(())
    }
}
