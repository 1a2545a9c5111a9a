//! The exact type of each function and constant that the release added.
//!
//! One that takes or gives an `impl Trait` is named here with one type, or is called elsewhere.

#![allow(clippy::type_complexity, reason = "the types are what is checked")]

use std::ops::{ControlFlow, Range};
use std::path::PathBuf;

use zassenhaus::{ProblemError, ProblemFile, ProblemTree};
use zassenhaus_algebra::{
    self as algebra, Ansatz, Conditions, Derivation, Design, Designs, Dimensions, Operator,
    PotentialClass, Scheme, Search, SearchProgress, Verification, WithErrorTerm,
};
use zassenhaus_codegen::Generator;
use zassenhaus_diagnostics::{self as diagnostics, Excerpt};
use zassenhaus_runtime::stepper::{self, Formulas, IndexedTerm, Probe, Reading, Stepper};
use zassenhaus_runtime::{
    Absorber, Complex64, Eigenstates, Error, Expr, ExprError, Frame, Gradient, Grid, Objective,
    Observable, Problem, Run, Solution, Solver, Spectrum, Table, Warning, Window, schemes, units,
};

/// `'a` stands for whatever a type borrows.
macro_rules! have_types {
    ($($($item:path),+ => $type:ty;)*) => {
        #[allow(clippy::extra_unused_lifetimes, reason = "not every list borrows")]
        const _: () = {
            fn _check<'a>() {
                $($(let _: $type = $item;)+)*
            }
        };
    };
}

have_types! {
    algebra::simplify_in => fn(&str, Dimensions) -> Result<Operator, algebra::Error>;
    Dimensions::axes => fn(Dimensions) -> Option<usize>;
    Derivation::dimensions => fn(Derivation<'a>, Dimensions) -> Derivation<'a>;
    Derivation::potential => fn(Derivation<'a>, PotentialClass) -> Derivation<'a>;
    Generator::dimensions => fn(Generator<'a>, Dimensions) -> Generator<'a>;

    Scheme::dimensions => fn(&Scheme) -> Dimensions;
    Scheme::in_dimensions => fn(&Scheme, Dimensions) -> Result<Scheme, algebra::Error>;
    Scheme::potential => fn(&Scheme) -> PotentialClass;
    Scheme::verify_for => fn(&Scheme, PotentialClass) -> Verification;
    Scheme::order_for => fn(&Scheme, PotentialClass) -> Option<u32>;
    Scheme::with_error_term => fn(&Scheme) -> WithErrorTerm<'_, Scheme>;
    WithErrorTerm::<Scheme>::text, WithErrorTerm::<Scheme>::latex, WithErrorTerm::<Scheme>::json
        => fn(&WithErrorTerm<'a, Scheme>) -> String;

    Verification::leading_error => fn(&Verification) -> Operator;
    Verification::error_norm, Verification::error_per_work => fn(&Verification) -> Option<f64>;
    Verification::effective_order => fn(&Verification) -> u32;
    Verification::with_error_term => fn(&Verification) -> WithErrorTerm<'_, Verification>;
    WithErrorTerm::<Verification>::text, WithErrorTerm::<Verification>::json
        => fn(&WithErrorTerm<'a, Verification>) -> String;

    Ansatz::parse => fn(&str) -> Result<Ansatz, algebra::Error>;
    Ansatz::name => fn(&Ansatz) -> &str;
    Ansatz::order => fn(&Ansatz) -> u32;
    Ansatz::unknowns => fn(&Ansatz) -> &[String];
    Ansatz::conditions => fn(&Ansatz) -> Result<Conditions, algebra::Error>;
    Conditions::len => fn(&Conditions) -> usize;
    Conditions::is_empty => fn(&Conditions) -> bool;
    Conditions::text, Conditions::latex, Conditions::json => fn(&Conditions) -> String;

    Search::DEFAULT_STARTS => usize;
    Search::new => fn(&'a Ansatz) -> Search<'a>;
    Search::seed => fn(Search<'a>, u64) -> Search<'a>;
    Search::starts => fn(Search<'a>, usize) -> Search<'a>;
    Search::progress
        => fn(Search<'a>, &'a dyn Fn(&SearchProgress) -> ControlFlow<()>) -> Search<'a>;
    Search::run => fn(&Search<'a>) -> Result<Designs, algebra::Error>;
    Designs::best => fn(&Designs) -> &Design;
    Designs::solutions => fn(&Designs) -> &[Design];
    Designs::text, Designs::json => fn(&Designs) -> String;
    Design::value => for<'d> fn(&'d Design, &str) -> Option<&'d str>;
    Design::error_norm => fn(&Design) -> f64;
    Design::text => fn(&Design) -> &str;
    Design::scheme => fn(&Design) -> Result<Scheme, algebra::Error>;
}

have_types! {
    Expr::y, Expr::z => fn() -> Expr;
    Expr::floor, Expr::ceil, Expr::round => fn(&Expr) -> Expr;
    Expr::modulo, Expr::atan2 => fn(&Expr, f64) -> Expr;
    Expr::modulo, Expr::atan2 => fn(&Expr, Expr) -> Expr;
    Expr::modulo, Expr::atan2 => fn(&Expr, &'a Expr) -> Expr;
    Expr::parameter => fn(&str, f64) -> Expr;
    Expr::from_samples => fn(&[(f64, f64, usize)], Vec<f64>) -> Result<Expr, ExprError>;
    Table::into_parameter => fn(Table) -> Table;

    Grid::with_axis => fn(Grid, f64, f64, usize) -> Result<Grid, Error>;
    Grid::dimensions => fn(&Grid) -> usize;
    Grid::shape => fn(&Grid) -> Vec<usize>;
    Grid::cell_volume => fn(&Grid) -> f64;
    Grid::sample => fn(&Grid, &Expr) -> Result<Vec<Complex64>, ExprError>;
    Absorber::new => fn(Expr) -> Absorber;
    Absorber::layer => fn(f64) -> Absorber;

    Problem::coupled => fn(Grid, Vec<Vec<Expr>>, Vec<Complex64>, f64) -> Problem;
    Problem::with_masses => fn(Problem, [f64; 2]) -> Problem;
    Problem::with_masses => fn(Problem, std::iter::Once<f64>) -> Problem;
    Problem::with_absorber => fn(Problem, Absorber) -> Problem;
    Problem::with_initial => fn(Problem, Vec<Complex64>) -> Problem;
    Problem::with_initial_formulas => fn(Problem, Vec<Expr>) -> Result<Problem, ExprError>;
    Problem::with_eigenstate => fn(Problem, usize) -> Result<Problem, Error>;
    Problem::levels => fn(&Problem) -> usize;
    Problem::masses => fn(&Problem) -> &[f64];
    Problem::adiabatic_potential_at => fn(&Problem, f64) -> Vec<f64>;
    Problem::eigenstates => fn(&Problem, usize) -> Result<Eigenstates, Error>;
    Eigenstates::energies, Eigenstates::residuals => fn(&Eigenstates) -> &[f64];
    Eigenstates::state => fn(&Eigenstates, usize) -> &[Complex64];
    Eigenstates::is_confined_by_box => fn(&Eigenstates, usize) -> bool;
    Eigenstates::warnings => fn(&Eigenstates) -> &[Warning];

    Solver::sample_motion => fn(Solver<'a>) -> Solver<'a>;
    Solver::observe => fn(Solver<'a>, Vec<Observable>) -> Solver<'a>;
    Run::notes => fn(&Run<'a>) -> Vec<Warning>;
    Solution::notes => fn(&Solution) -> &[Warning];
    Solution::absorbed => fn(&Solution) -> &[[f64; 2]];
    Frame::positions, Frame::momenta, Frame::observables => fn(&Frame<'a>) -> &'a [f64];
    Frame::absorbed => fn(&Frame<'a>) -> &'a [[f64; 2]];
    Observable::expectation => fn(Expr) -> Observable;
    Observable::population => fn(Vec<Complex64>) -> Observable;
    Observable::autocorrelation => fn() -> [Observable; 2];
    Observable::acceleration, Observable::level, Observable::adiabatic_level
        => fn(usize) -> Observable;
    Spectrum::power => fn(&[f64], f64, Window) -> Result<Spectrum, Error>;
    Spectrum::absorption => fn(&[Complex64], f64, Window) -> Result<Spectrum, Error>;
    Spectrum::frequencies, Spectrum::values => fn(&Spectrum) -> &[f64];

    Solver::gradient => fn(&Solver<'a>, Objective<'_>, &[&str]) -> Result<Gradient, Error>;
    Solver::gradient_with => fn(
        &Solver<'a>, Objective<'_>, &[&str], &'a mut dyn FnMut(f64) -> bool,
    ) -> Result<Gradient, Error>;
    Objective::overlap => fn(Vec<Complex64>) -> Objective<'a>;
    Objective::expectation => fn(Expr) -> Objective<'a>;
    Objective::new
        => fn(Box<dyn FnOnce(&[Complex64]) -> Option<(f64, Vec<Complex64>)> + 'a>) -> Objective<'a>;
    Gradient::value => fn(&Gradient) -> f64;
    Gradient::by => for<'g> fn(&'g Gradient, &str) -> Option<&'g [f64]>;
    Gradient::solution => fn(&Gradient) -> &Solution;

    schemes::S6::order_for => fn(&schemes::S6, stepper::PotentialClass) -> Option<u32>;
    Formulas::in_any_dimension => fn(
        &[Probe<'_>], &[Reading<'_>], &[&[IndexedTerm<'_>]], &[&[(usize, usize)]],
    ) -> Formulas;
    std::convert::identity => fn(IndexedTerm<'a>) -> (f64, i16, i16, &'a [usize], &'a str);
    units::photon_energy, units::peak_field => fn(f64) -> f64;
}

have_types! {
    ProblemTree::read => fn(PathBuf) -> Result<ProblemTree, ProblemError>;
    ProblemTree::read => fn(&'a str) -> Result<ProblemTree, ProblemError>;
    ProblemTree::set => fn(&mut ProblemTree, &str, &str) -> Result<(), ProblemError>;
    ProblemFile::evaluate, ProblemFile::evaluate_equation
        => fn(&ProblemTree) -> Result<ProblemFile, ProblemError>;
    ProblemFile::evaluate_for_gradient
        => fn(&ProblemTree, &[&str]) -> Result<ProblemFile, ProblemError>;
    ProblemFile::solver => fn(&ProblemFile) -> Solver<'_>;
    ProblemFile::warnings, ProblemFile::notes => fn(&ProblemFile) -> &[String];
}

have_types! {
    diagnostics::visible, diagnostics::quotable => fn(&str) -> String;
    diagnostics::slips => fn(&str, &str) -> usize;
    diagnostics::nearest => fn(&str, Vec<&'a str>) -> Option<&'a str>;
    diagnostics::did_you_mean => fn(&str, Vec<&'a str>) -> Option<String>;
    Excerpt::new => fn(&str, Range<usize>) -> Excerpt;
    Excerpt::line, Excerpt::column => fn(&Excerpt) -> usize;
}
