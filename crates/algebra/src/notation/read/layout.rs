//! Reads a layout that the user wrote, and refuses one that no correction could repair.

use num_traits::Signed;
use serde::Deserialize;
use toml::Spanned;
use zassenhaus_diagnostics::{Excerpt, quotable, visible};

use super::layout_numbers::{MOST_DIGITS, Rounded, number};
use crate::derive::layout::{Corrections, CustomLayout, Layout, Outer, Plan};
use crate::error::Error;
use crate::terms::kernel::Kernel;
use crate::terms::rational::{Rational, ratio, whole};

const FORMAT: u32 = 1;
const MOST_STAGES: usize = 64;
const MOST_NODES: usize = 12;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: Option<u32>,
    name: Option<String>,
    #[serde(default)]
    corrections: Corrections,
    stages: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    kinetic: Option<Spanned<toml::Value>>,
    node: Option<Spanned<toml::Value>>,
    weight: Option<Spanned<toml::Value>>,
    time: Option<Spanned<toml::Value>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Kinetic,
    Node,
    Weight,
}

#[derive(Clone)]
struct Stage {
    kind: Kind,
    value: Rational,
    /// One unit in the last place of a rounded decimal, and otherwise zero.
    slack: Rational,
    /// When a stage with a weight samples the potential. Without a time it takes the mean.
    time: Option<Rounded>,
}

impl Layout {
    /// Reads a layout file: TOML that lists the outer stages in the order in which they act.
    ///
    /// The list is either the whole step, which must be symmetric, or its first half.
    ///
    /// ```
    /// # use zassenhaus_algebra::{Layout, Order, Scheme};
    /// let simpson = Layout::parse(
    ///     r#"stages = [{ node = 0 }, { kinetic = "1/2" }, { node = 0.5 }]"#,
    /// )?;
    /// assert_eq!(Scheme::derive(Order::new(4)?, simpson)?.order(), 4);
    /// # Ok::<(), zassenhaus_algebra::Error>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self, Error> {
        read(text).map(Self::Custom).map_err(Error::Layout)
    }
}

fn read(text: &str) -> Result<CustomLayout, String> {
    let file: File = toml::from_str(text).map_err(|error| {
        match text
            .parse::<toml::Table>()
            .is_ok_and(|keys| keys.contains_key("unknowns"))
        {
            true => "the layout has unknowns; use `design` or `conditions`".into(),
            false => {
                let place = Excerpt::new(text, error.span().unwrap_or_default());
                let (line, column, message) =
                    (place.line(), place.column(), visible(error.message()));
                format!("line {line}, column {column}: {message}\n{place}")
            }
        }
    })?;
    if let Some(format) = file.format.filter(|format| *format != FORMAT) {
        return Err(format!(
            "the file has format {format}, and this version reads format {FORMAT}"
        ));
    }
    if file.stages.len() > MOST_STAGES {
        return Err(format!("a layout has at most {MOST_STAGES} stages"));
    }
    let mut stages = Vec::new();
    for (entry, number) in file.stages.iter().zip(1..) {
        let (value, slack) = total(&stages, Kind::Kinetic);
        let stage = stage(entry, text, Rounded { value, slack });
        stages.push(stage.map_err(|why| format!("stage {number}: {why}"))?);
    }

    let mut half = first_half(stages)?;
    settle(&mut half, Kind::Kinetic, "kinetic fractions")?;
    let has = |kind| half.iter().any(|stage| stage.kind == kind);
    match (has(Kind::Node), has(Kind::Weight)) {
        (true, true) => return Err("give all potential stages by node, or all by weight".into()),
        (false, false) => return Err("there is no potential stage; add a node or a weight".into()),
        (false, true) => settle(&mut half, Kind::Weight, "potential weights")?,
        (true, false) => {}
    }
    let nodes = nodes(&half)?;
    let times = times(&half)?;
    let outer = half.into_iter().map(|stage| match stage.kind {
        Kind::Kinetic => Outer::Kinetic(stage.value),
        Kind::Node => Outer::at_node(&stage.value, &nodes),
        Kind::Weight => Outer::Potential(Kernel::line([stage.value])),
    });
    Ok(CustomLayout {
        name: file.name.unwrap_or_else(|| "custom".into()),
        times,
        plan: Plan {
            outer: outer.collect(),
            corrections: file.corrections,
        },
    })
}

/// `reached` is the sum of the kinetic fractions before the stage, which the time `"t"` stands for.
fn stage(entry: &Entry, text: &str, reached: Rounded) -> Result<Stage, String> {
    let (kind, value, time) =
        match (&entry.kinetic, &entry.node, &entry.weight, &entry.time) {
            (Some(value), None, None, None) => (Kind::Kinetic, value, &None),
            (None, Some(value), None, None) | (None, None, None, Some(value)) => {
                (Kind::Node, value, &None)
            }
            (None, None, Some(value), _) => (Kind::Weight, value, &entry.time),
            (None, _, Some(value), None) => (Kind::Weight, value, &entry.node),
            _ => return Err(
                "give exactly one of `kinetic`, `node` and `weight`, or a `weight` and a `time`"
                    .into(),
            ),
        };
    let read = |value: &Spanned<toml::Value>, is_time: bool| {
        // A bare decimal is read from the text, because a float would lose its digits.
        let written = value.get_ref().as_str().unwrap_or(&text[value.span()]);
        let number = if is_time && written == "t" {
            Some(reached.clone())
        } else {
            number(written)
        };
        number.ok_or_else(|| {
            let written = quotable(written);
            format!("`{written}` is not a fraction, a decimal of at most {MOST_DIGITS} digits or a real formula")
        })
    };
    let Rounded { value, slack } = read(value, kind == Kind::Node)?;
    let time = time.as_ref().map(|time| read(time, true)).transpose()?;
    Ok(Stage {
        kind,
        value,
        slack,
        time,
    })
}

/// The time of each potential stage, or none.
fn times(half: &[Stage]) -> Result<Vec<Rational>, String> {
    let times: Vec<_> = half
        .iter()
        .filter_map(|stage| Some(stage.time.clone()?.value))
        .collect();
    let weights = half.iter().filter(|stage| stage.kind == Kind::Weight);
    if !times.is_empty() && times.len() != weights.count() {
        return Err("give every weight a time, or none".into());
    }
    Ok(times)
}

/// The sum over the stages of one kind, and how far rounding may have moved it.
fn total(stages: &[Stage], kind: Kind) -> (Rational, Rational) {
    let stages = || stages.iter().filter(|stage| stage.kind == kind);
    (
        stages().map(|stage| &stage.value).sum(),
        stages().map(|stage| &stage.slack).sum(),
    )
}

/// The kinetic fractions tell whether the list is a whole step or its first half.
fn first_half(mut stages: Vec<Stage>) -> Result<Vec<Stage>, String> {
    let (sum, slack) = total(&stages, Kind::Kinetic);
    if (&sum - ratio(1, 2)).abs() <= slack {
        return Ok(stages);
    }
    if (&sum - whole(1)).abs() > slack {
        return Err(format!(
            "the kinetic fractions add up to {sum}, but must give 1 for a whole step, \
             or 1/2 for its first half"
        ));
    }
    let count = stages.len();
    for (index, (early, late)) in stages.iter().zip(stages.iter().rev()).enumerate() {
        let mirrored = match late.kind {
            Kind::Node => whole(1) - &late.value,
            _ => late.value.clone(),
        };
        let times_mirror = match (&early.time, &late.time) {
            (Some(a), Some(b)) => (&a.value + &b.value - whole(1)).abs() <= &a.slack + &b.slack,
            (a, b) => a.is_none() && b.is_none(),
        };
        if early.kind != late.kind
            || !times_mirror
            || (&early.value - mirrored).abs() > &early.slack + &late.slack
        {
            return Err(format!(
                "the step is not symmetric in time: stage {} does not mirror stage {}",
                count - index,
                index + 1
            ));
        }
    }
    stages.truncate(count.div_ceil(2));
    if !count.is_multiple_of(2) && stages[count / 2].kind != Kind::Node {
        stages[count / 2].value /= whole(2);
    }
    Ok(stages)
}

/// Checks that half a step adds up to 1/2, and lets the innermost stage absorb any rounding.
fn settle(half: &mut [Stage], kind: Kind, what: &str) -> Result<(), String> {
    let (sum, slack) = total(half, kind);
    let missing = ratio(1, 2) - &sum;
    match half.iter_mut().rfind(|stage| stage.kind == kind) {
        Some(innermost) if missing.abs() <= slack => {
            innermost.value += missing;
            Ok(())
        }
        _ => Err(format!(
            "the {what} add up to {} over the whole step, but must give 1",
            sum * whole(2)
        )),
    }
}

/// The nodes of the whole step.
fn nodes(half: &[Stage]) -> Result<Vec<Rational>, String> {
    let mut nodes = Vec::new();
    for (stage, number) in half.iter().zip(1..).filter(|(s, _)| s.kind == Kind::Node) {
        let node = &stage.value;
        if node.is_negative() || *node > whole(1) {
            return Err(format!("stage {number}: the node {node} is outside [0, 1]"));
        }
        if nodes.contains(node) {
            return Err(format!(
                "stage {number}: the node {node} repeats an earlier node or its mirror image"
            ));
        }
        nodes.extend([node.clone(), whole(1) - node]);
    }
    nodes.dedup();
    if nodes.len() > MOST_NODES {
        return Err(format!("a layout has at most {MOST_NODES} nodes"));
    }
    Ok(nodes)
}

#[cfg(test)]
mod tests;
