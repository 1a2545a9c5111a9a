//! Seeded random problems that are smooth and resolved, for judging the error estimate.

use zassenhaus_runtime::{Expr, Problem};

use crate::build::{problem_in, scope};
use crate::random::Random;

/// Problems of one kind. The formulas may use random constants: `a` and `c` of about 1, `b` from −1
/// to 1, and the frequencies `slow` and `fast`.
pub struct Family {
    /// A short name.
    pub name: &'static str,
    /// The potential and the initial state.
    formulas: [&'static str; 2],
    epsilon: f64,
    /// Half the width of the grid, and its points.
    grid: (f64, usize),
    /// The range of the end time.
    end: (f64, f64),
}

impl Family {
    /// The member with this seed.
    pub fn draw(&self, seed: u64) -> Problem {
        let (mut random, mut scope) = (Random(seed), scope());
        let constants = [
            ("a", random.between(0.3, 1.5)),
            ("b", random.between(-1.0, 1.0)),
            ("c", random.between(0.3, 1.0)),
            ("slow", random.scale(0.5, 5.0)),
            ("fast", random.scale(20.0, 400.0)),
        ];
        for (name, value) in constants {
            scope.define(name, Expr::from(value)).unwrap();
        }
        let (axis, end) = (
            (-self.grid.0, self.grid.0, self.grid.1),
            random.scale(self.end.0, self.end.1),
        );
        problem_in(&scope, self.formulas, &[axis], end).with_epsilon(self.epsilon)
    }
}

/// A drive that shakes the state by a good part of its width, so that its averaged effect matters.
pub const STRONG_DRIVE: Family = Family {
    name: "strong drive",
    formulas: [
        "x^2/2 + 0.05*x^4 + 0.1*c*(8 + fast/5)^2*x*sin(pi*t/3)^2*sin((8 + fast/5)*t)",
        "exp(-(x - b)^2/0.6)",
    ],
    epsilon: 0.3,
    grid: (7.0, 512),
    end: (3.0, 3.0),
};

/// At first only the tail of the packet is at the barrier, where large steps resonate.
pub const BARRIER: Family = Family {
    name: "barrier",
    formulas: [
        "a*sech(1.5*c*x)^2 + 0.02*x*sin(slow*t)",
        "exp(-(x + 10)^2/8 + (1.5 + b/2)*i*x)",
    ],
    epsilon: 1.0,
    grid: (70.0, 768),
    end: (5.0, 12.0),
};

/// Every family.
pub const ALL: [Family; 13] = [
    STRONG_DRIVE,
    BARRIER,
    Family {
        name: "slow well",
        formulas: ["x^2/2 + 0.05*a*x^4 + c*x*sin(slow*t)", "exp(-(x - b)^2/2)"],
        epsilon: 1.0,
        grid: (10.0, 192),
        end: (2.0, 30.0),
    },
    Family {
        name: "chirp",
        formulas: [
            "x^4/5 - 2*x^2 + 10*c*x*exp(-4*(t - 1)^2)*sin(fast*t*(1 + b*t/4))",
            "exp(-(x + 2.2 + 0.3*b)^2/0.06)",
        ],
        epsilon: 0.04,
        grid: (5.0, 768),
        end: (1.0, 2.5),
    },
    Family {
        name: "atom",
        formulas: [
            "-1/sqrt(x^2 + 1 + a) + 0.08*c*x*sin(pi*t/12)^2*cos(slow*t/3)",
            "exp(-x^2/(4 + b))",
        ],
        epsilon: 1.0,
        grid: (120.0, 1280),
        end: (4.0, 10.0),
    },
    Family {
        name: "atom, fast pulse",
        formulas: [
            "-1/sqrt(x^2 + 1 + a) + c*fast/30*x*sin(pi*t/6)^2*cos(fast*t/4)",
            "exp(-x^2/(4 + b))",
        ],
        epsilon: 1.0,
        grid: (80.0, 1024),
        end: (6.0, 6.0),
    },
    Family {
        name: "three drives",
        formulas: [
            "x^2/2 + 3*c*x*sin(fast*t) + a/2*cos(x)*sin(c*fast*t) + 0.1*x^2*cos(slow*t)",
            "exp(-(x - b)^2/0.2 + 3*i*x)",
        ],
        epsilon: 0.1,
        grid: (6.0, 384),
        end: (1.0, 5.0),
    },
    Family {
        name: "moving well",
        formulas: [
            "-(1 + a)*exp(-(x - c/2*sin(slow*t/2))^2)",
            "exp(-(x - b/5)^2/0.03)",
        ],
        epsilon: 0.02,
        grid: (5.0, 1024),
        end: (1.0, 4.0),
    },
    Family {
        name: "weak drive",
        formulas: [
            "x^2/2 + 0.03*x^4 + c*fast/10*x*sin(pi*t/4)^2*sin(fast*t)",
            "exp(-(x - b)^2/0.3)",
        ],
        epsilon: 0.15,
        grid: (6.0, 384),
        end: (4.0, 4.0),
    },
    Family {
        name: "split well",
        formulas: [
            "x^2/2 + 3*a*exp(-2*c*x^2) + 0.2*x*cos(slow*t)",
            "exp(-(x - 2.5 - b)^2)",
        ],
        epsilon: 0.5,
        grid: (12.0, 320),
        end: (3.0, 25.0),
    },
    Family {
        name: "shaken pendulum",
        formulas: [
            "1 - cos(x) + c*(5 + fast/8)*sin(x)*sin((10 + fast/4)*t)",
            "exp(-(x - 0.4*b)^2/0.2)",
        ],
        epsilon: 0.1,
        grid: (std::f64::consts::PI, 384),
        end: (2.0, 8.0),
    },
    Family {
        name: "ripple",
        formulas: [
            "x^2/2 + 0.1*a^4*cos((2 + 3*c)*x + sin(slow*t))",
            "exp(-(x - 2*b)^2/2)",
        ],
        epsilon: 1.0,
        grid: (22.0, 640),
        end: (2.0, 20.0),
    },
    Family {
        name: "fine ripple",
        formulas: [
            "x^2/2 + (slow/8)^5*cos((10 + 6*b)*x) + 0.2*x*sin(t)",
            "exp(-(x - a)^2/2)",
        ],
        epsilon: 1.0,
        grid: (12.0, 640),
        end: (1.0, 8.0),
    },
];
