//! Constants that were probably meant to set `epsilon`, `mass` or the tolerance, which they do not.

use zassenhaus_runtime::Scope;

use crate::problem_file::tree::keys::meant_by;
use crate::problem_file::tree::{Node, Value};

/// What to tell the author of a problem that can be solved as it stands.
#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    pub(crate) warnings: Vec<String>,
    pub(crate) notes: Vec<String>,
}

pub(super) fn check(root: &Node, scope: &Scope) -> Remarks {
    let mut remarks = Remarks::default();
    let value = |name: &str| scope.parse(name).and_then(|name| name.value()).ok();
    for constant in root.section("constants").unwrap_or_default() {
        let name = &*constant.name;
        if name == "tolerance" && !uses(root, name) {
            let remark =
                "the constant `tolerance` is used nowhere; the key for that is in `[time]`";
            remarks.warnings.push(constant.place.remark(remark));
        }
        let Some(key @ ("epsilon" | "mass")) = meant_by(name) else {
            continue;
        };
        let (Some(given), Some(actual)) = (value(name), value(key)) else {
            continue;
        };
        let is_used = uses(root, name);
        if is_used && (given == actual || root.get(key).is_some()) {
            continue;
        }
        let unused = if is_used { "" } else { " is used nowhere, and" };
        let remark = constant.place.remark(format_args!(
            "the constant `{name}`{unused} does not enter the kinetic energy; the key for that is \
             `{key}`, at the top of the file, and it is {actual:?}"
        ));
        // A short name that is in use may well mean something else.
        if given == actual || (is_used && !["hbar", "h_bar", "ħ", "ℏ"].contains(&name)) {
            remarks.notes.push(remark);
        } else {
            remarks.warnings.push(remark);
        }
    }
    remarks
}

fn uses(node: &Node, name: &str) -> bool {
    match &node.value {
        Value::Text(text) => Scope::free_names(text).is_ok_and(|names| names.contains(&name)),
        _ => node.children().any(|child| uses(child, name)),
    }
}
