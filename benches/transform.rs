//! The seconds of a transform of each shape, such as `512x512`: the mean of a forward and an
//! inverse one, at their best. `transform_fftw.py` runs this beside FFTW.

use std::cell::RefCell;

use zassenhaus_benches::{arguments, race};
use zassenhaus_kernels::fft::Plan as FftPlan;
use zassenhaus_runtime::Complex64;

fn main() {
    let mut shapes = arguments();
    if shapes.is_empty() {
        shapes = vec!["512x512".into(), "128x128x128".into()];
    }
    for name in shapes {
        let shape: Vec<usize> = name.split('x').map(|n| n.parse().unwrap()).collect();
        let points: usize = shape.iter().product();
        let plan = FftPlan::new(&shape);
        // Zeros take as long as any values, and do not overflow. They start on a cache line, as a
        // state does.
        let mut storage = vec![Complex64::ZERO; points + 4];
        let start = storage.as_ptr().addr().wrapping_neg() % 64 / size_of::<Complex64>();
        let values = RefCell::new(&mut storage[start..start + points]);
        let seconds = race(&[FftPlan::forward, FftPlan::inverse], |transform| {
            transform(&plan, &mut values.borrow_mut());
        });
        println!("{name} {:e}", (seconds[0] + seconds[1]) / 2.0);
    }
}
