//! Every public path of a type, and that the paths to one type give the same type.

use std::marker::PhantomData;

/// Each type is in both modules.
macro_rules! same_types {
    ($first:path = $second:path: $($name:ident $(<$life:lifetime>)?),* $(,)?) => {
        const _: () = {
            use {$first as first, $second as second};
            $(let _: PhantomData<first::$name$(<$life>)?> = PhantomData::<second::$name>;)*
        };
    };
}

same_types!(zassenhaus_algebra = zassenhaus::algebra:
    Ansatz, Basis, Bch, Conditions, Cost, CustomLayout, Derivation<'_>, Design, Designs, Dimensions,
    Error, Layout, Operator, Order, PotentialClass, Scheme, Search<'_>, SearchProgress, Verification,
);
same_types!(zassenhaus_algebra = zassenhaus:
    Basis, Derivation<'_>, Dimensions, Layout, Order, PotentialClass, Scheme,
);
same_types!(zassenhaus_codegen = zassenhaus::codegen: Generated, Generator<'_>);
same_types!(zassenhaus_codegen = zassenhaus: Generator<'_>);
same_types!(zassenhaus_runtime = zassenhaus::runtime:
    Absorber, Checkpoint, Complex64, Eigenstates, Error, Expr, ExprError, Frame<'_>, Gradient, Grid,
    Interpolation, Objective<'_>, Observable, Outside, Problem, Run<'_>, Scope, Solution, Solver<'_>,
    Spectrum, Table, TableError, Warning, Window,
);
same_types!(zassenhaus_runtime = zassenhaus:
    Absorber, Complex64, Expr, Gradient, Grid, Objective<'_>, Observable, Problem, Solution,
    Solver<'_>,
);
same_types!(zassenhaus_runtime::stepper = zassenhaus::runtime::stepper:
    Formulas, IndexedTerm<'_>, PotentialClass, Probe<'_>, Reading<'_>, Step<'_>, Term<'_>,
);
same_types!(zassenhaus_runtime::schemes = zassenhaus::schemes:
    A19, Biks, Cf6x5opt, Gauss8, Gauss10, Gradient4, Gradient6, Gradient8, Lobatto4, Lobatto6,
    Lobatto8, Mz2, Mz4, Mz6, Mz8, S6, S10, Srkn6b, Srkn11b, Srkn14a, Strang,
);

const _: () = {
    let _: PhantomData<zassenhaus_algebra::WithErrorTerm<'_, zassenhaus::Scheme>> =
        PhantomData::<zassenhaus::algebra::WithErrorTerm<'_, _>>;
    let _: PhantomData<dyn zassenhaus_runtime::Potential> =
        PhantomData::<dyn zassenhaus::runtime::Potential>;
    let _: [PhantomData<dyn zassenhaus_runtime::stepper::Stepper>; 2] = [
        PhantomData::<dyn zassenhaus::Stepper>,
        PhantomData::<dyn zassenhaus::runtime::stepper::Stepper>,
    ];
    let _: zassenhaus::schemes::S6 = zassenhaus::runtime::schemes::S6;
    assert!(zassenhaus::units::EV == zassenhaus_runtime::units::EV);
    assert!(zassenhaus::units::EV == zassenhaus::runtime::units::EV);
};
