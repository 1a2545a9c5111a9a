//! The traits of each type that the release added, and those that the first release's test omits.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use zassenhaus_algebra as a;
use zassenhaus_diagnostics::Excerpt;
use zassenhaus_runtime::{self as r, schemes as s, stepper};

use crate::traits::implement;

/// Every auto trait.
trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

implement!([Plain + Clone + Debug]
    a::Conditions, a::Design, a::Designs, a::WithErrorTerm<'_, a::Scheme>,
    a::WithErrorTerm<'_, a::Verification>, a::CustomLayout, a::Basis, a::Order,
    zassenhaus_codegen::Generator<'_>, r::Eigenstates, r::Gradient, r::ExprError, r::TableError,
    r::Interpolation, r::Outside, stepper::Probe<'_>, zassenhaus::ProblemError,
);
implement!([Plain + Copy + Debug + Default + Display + Hash + Ord] a::Dimensions, a::PotentialClass);
implement!([Plain + Copy + Debug] a::SearchProgress);
implement!([Plain + Debug] a::Ansatz);
implement!([Plain + Copy + Debug + Default + Eq] r::Window);
implement!([Plain + Copy + Debug + Eq] stepper::PotentialClass);
implement!([Plain + Clone + Debug + PartialEq] r::Spectrum);
implement!([Plain + Clone + Debug + Display + Eq] Excerpt);
implement!([Plain] stepper::Step<'_>);
implement!([Clone + Debug + Send + Sync + Unpin] r::Absorber, r::Observable, zassenhaus::ProblemTree);
implement!([Sync + Unpin] r::Run<'_>);
implement!([Debug + Unpin] r::Objective<'_>);
implement!([Unpin] a::Derivation<'_>, a::Search<'_>);
implement!([zassenhaus_dense::Entry] f64, r::Complex64);
implement!([Plain + stepper::Stepper + Copy + Debug + Default]
    s::Gradient4, s::Gradient6, s::Gradient8, s::S6, s::S10, s::Mz2, s::Mz4, s::Mz6, s::Mz8,
    s::Lobatto4, s::Lobatto6, s::Lobatto8, s::Gauss8, s::Gauss10, s::Strang, s::Srkn6b, s::Srkn11b,
    s::Srkn14a, s::A19, s::Biks, s::Cf6x5opt,
);
