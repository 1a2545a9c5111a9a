//! Layout files that agree, and those that are refused.

use super::*;
use crate::scheme::order::Order;

fn plan(stages: &str) -> Result<Plan, String> {
    read(&format!("stages = [{stages}]")).map(|layout| layout.plan)
}

#[test]
fn a_whole_step_and_its_first_half_are_the_same_layout() {
    let lobatto = Layout::Lobatto.plan(Order::new(4).unwrap()).unwrap();
    let half = "{node = 0}, {kinetic = '1/2'}, {node = 0.5}";
    let whole = format!("{half}, {{kinetic = 5e-1}}, {{node = 1}}");
    assert_eq!(plan(half), Ok(lobatto.clone()));
    assert_eq!(plan(&whole), Ok(lobatto));
    assert_eq!(
        plan("{weight = 0.5}, {kinetic = 1}, {weight = 0.5}").unwrap(),
        plan("{weight = 0.5}, {kinetic = 0.5}").unwrap()
    );
}

#[test]
fn decimals_keep_every_digit_and_the_innermost_absorbs_rounding() {
    let stages = "{kinetic = 0.33333333333333333333}, {weight = 0.5}, {kinetic = 0.1666666}";
    let outer = plan(stages).unwrap().outer;
    let first = number("33333333333333333333/100000000000000000000")
        .unwrap()
        .value;
    assert_eq!(outer[2], Outer::Kinetic(ratio(1, 2) - &first));
    assert_eq!(outer[0], Outer::Kinetic(first));
}

#[test]
fn roots_give_the_nodes_of_the_gauss_layout() {
    let node = "'1/2 - sqrt(3)/6'";
    assert_eq!(
        plan(&format!(
            "{{kinetic = {node}}}, {{node = {node}}}, {{kinetic = '√3/6'}}"
        )),
        Ok(Layout::Gauss.plan(Order::new(4).unwrap()).unwrap())
    );
}

#[test]
fn an_inconsistent_layout_is_refused_with_the_reason() {
    for (stages, reason) in [
        ("", "add up to 0"),
        ("{kinetic = 0.4}, {weight = 0.5}", "add up to 2/5"),
        ("{kinetic = 0.5}, {weight = 0.4}", "weights add up to 4/5"),
        ("{kinetic = 0.5}", "no potential stage"),
        ("{kinetic = 1}, {weight = 1}", "not symmetric"),
        ("{kinetic = 0.5}, {node = 2}", "outside [0, 1]"),
        ("{node = 0}, {kinetic = 0.5}, {node = 1}", "repeats"),
        ("{node = 0}, {kinetic = 0.5}, {weight = 0.1}", "all by"),
        ("{kinetic = 0.5, node = 0}", "exactly one"),
        (
            "{weight = 0.2, time = 0}, {kinetic = 0.5}, {weight = 0.3}",
            "every weight",
        ),
        (
            "{weight = 0.5, time = 0}, {kinetic = 1}, {weight = 0.5, time = 0}",
            "not symmetric",
        ),
        ("{kinetic = 'sqrt(-1)'}", "real formula"),
        ("{kinetic = '1/0'}", "not a fraction"),
        ("{kinetic = nan}", "not a fraction"),
        ("{kinetic = '1e99'}", "not a fraction"),
        ("{kinetik = 0.5}", "unknown field `kinetik`"),
    ] {
        let message = plan(stages).unwrap_err();
        assert!(message.contains(reason), "{stages}: {message}");
    }
}
