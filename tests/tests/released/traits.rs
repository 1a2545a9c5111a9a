//! The traits of each public type. These are checked by compiling.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use zassenhaus::runtime::stepper::{Formulas, Probe};
use zassenhaus::{algebra as a, codegen, runtime as r, schemes as s};

macro_rules! implement {
    ([$($bounds:tt)*] $($type:ty),* $(,)?) => {
        const _: () = {
            const fn check<T: $($bounds)*>() {}
            $(check::<$type>();)*
        };
    };
}
pub(crate) use implement;

implement!([Clone + Debug + Send + Sync + Unpin]
    a::Bch, a::Cost, a::Error, a::Layout, a::CustomLayout, a::Operator, a::Basis, a::Order,
    a::Scheme, a::Verification, codegen::Generator<'_>, codegen::Generated, r::Checkpoint, r::Error,
    r::Expr, r::ExprError, r::Scope, r::Frame<'_>, r::Grid, r::Problem, r::Solution, r::Solver<'_>,
    r::Interpolation, r::Outside, r::Table, r::TableError, r::Warning, Formulas, Probe<'_>,
    zassenhaus::Evaluated, zassenhaus::ProblemError, zassenhaus::ProblemFile,
);
implement!([UnwindSafe + RefUnwindSafe]
    a::Bch, a::Cost, a::Error, a::Layout, a::Operator, a::Scheme, a::Verification,
    codegen::Generated, r::Checkpoint, r::Error, r::Frame<'_>, r::Grid, r::Solution, r::Table,
    r::Warning, Formulas, zassenhaus::Evaluated,
);
implement!([Debug + Send] r::Run<'_>);
implement!([Copy] a::Order, a::Basis, r::Grid, r::Frame<'_>, r::Interpolation, r::Outside, Probe<'_>);
implement!([PartialEq] r::Grid, r::TableError, r::Warning);
implement!([Eq]
    a::Bch, a::Cost, a::Error, a::Layout, a::CustomLayout, a::Operator, a::Scheme, r::ExprError,
    r::Interpolation, r::Outside,
);
implement!([Eq + Hash] a::Order, a::Basis);
implement!([Ord] a::Order);
implement!([Default] a::Basis, a::Layout, r::Scope, r::Interpolation, r::Outside);
implement!([Display] a::Order, a::Cost, a::Operator, r::Warning);
implement!([serde::Serialize] a::Cost);
implement!([Error + 'static] a::Error, r::Error, r::ExprError, r::TableError, zassenhaus::ProblemError);
implement!([From<r::ExprError>] r::Error);
implement!([r::Potential] r::Expr, fn(r::Expr, r::Expr) -> r::Expr, &dyn Fn(r::Expr, r::Expr) -> r::Expr);
implement!([zassenhaus::Stepper]
    zassenhaus::Evaluated, &s::Mz2, &dyn zassenhaus::Stepper, Box<dyn zassenhaus::Stepper>,
    Arc<dyn zassenhaus::Stepper>,
);
implement!([zassenhaus::Stepper + Copy + Debug + Default]
    s::Mz2, s::Mz4, s::Mz6, s::Mz8, s::Lobatto4, s::Lobatto6, s::Lobatto8, s::Gauss8, s::Gauss10,
    s::Strang, s::Srkn6b, s::Srkn11b, s::Srkn14a, s::A19, s::Biks, s::Cf6x5opt,
);
