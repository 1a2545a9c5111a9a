//! Asks for memory up front, since a later allocation that fails would abort the process, and one
//! past a container's limit would have it killed.

use std::fs;
use std::path::Path;

/// Less than this is not worth the asking.
const LITTLE: usize = 64 << 20;

/// Cached phases, thread stacks and the allocator's arenas.
const OVERHEAD: usize = 100 << 20;

pub fn has_room(bytes: usize) -> bool {
    if bytes < LITTLE {
        return true;
    }
    let bytes = bytes.saturating_add(OVERHEAD);
    let membership = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let mut trial = Vec::<u8>::new();
    let is_granted = trial.try_reserve_exact(bytes).is_ok();
    // An allocation that nothing reads could be optimised away.
    std::hint::black_box(&trial);
    is_granted
        && cgroup_limit(Path::new("/sys/fs/cgroup"), &membership).is_none_or(|limit| bytes <= limit)
}

/// Whether the process may have this much more address space, whether or not it could fill it.
pub fn has_addresses(bytes: usize) -> bool {
    // The system refuses any one allocation that is larger than all its memory.
    const PART: usize = 1 << 30;
    let bytes = bytes.saturating_add(OVERHEAD);
    let mut parts = Vec::new();
    bytes < LITTLE + OVERHEAD
        || (0..bytes).step_by(PART).all(|start| {
            let mut part = Vec::<u8>::new();
            let is_granted = part.try_reserve_exact(PART.min(bytes - start)).is_ok();
            parts.push(std::hint::black_box(part));
            is_granted
        })
}

/// The least limit on the control groups that a process is in, as Slurm and Docker set them.
///
/// A group's ancestors bind it too. A container may see its own group at the root.
fn cgroup_limit(root: &Path, membership: &str) -> Option<usize> {
    let of_line = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (root.join("memory"), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let limit = |group: &Path| {
            fs::read_to_string(mount.join(group).join(file))
                .ok()?
                .trim()
                .parse()
                .ok()
        };
        Path::new(group.trim_start_matches('/'))
            .ancestors()
            .filter_map(limit)
            .min()
    };
    membership.lines().filter_map(of_line).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_of_a_group_and_its_ancestors_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("slurm/job/step/memory.max", "max\n"),
            ("slurm/job/memory.max", "2000\n"),
            ("slurm/memory.max", "9000\n"),
            ("memory/memory.limit_in_bytes", "700\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        let limit = |membership| cgroup_limit(root.path(), membership);
        assert_eq!(limit("0::/slurm/job/step\n"), Some(2000));
        assert_eq!(limit("5:cpu:/a\n4:memory:/docker/unseen\n"), Some(700));
        assert_eq!(limit("0::/\n"), None);
    }
}
