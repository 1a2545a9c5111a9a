//! A problem with a closed form, and readers of what a run writes.

use std::collections::BTreeMap;
use std::fs;

use serde_json::Value;

use crate::folder::Folder;

pub(crate) const POINTS: usize = 64;

/// A folder with `p.toml`: a coherent state of the oscillator, under the force `f sin 2t`.
pub(crate) fn folder() -> Folder {
    let folder = Folder::new();
    let problem = r#"
        mass = 1
        potential = "x^2/2 - f*x*sin(2*t)"
        initial = "pi^(-1/4) * exp(-(x - 1)^2/2)"
        constants.f = 0.3
        grid.x = { min = -10, max = 10, points = 64 }
        time.end = 3
    "#;
    folder.write("p.toml", problem);
    folder
}

/// The exact row of `observables.csv`.
pub(crate) fn exact(t: f64) -> [f64; 5] {
    let x = t.cos() + 0.2 * t.sin() - 0.1 * (2.0 * t).sin();
    let p = -t.sin() + 0.2 * t.cos() - 0.2 * (2.0 * t).cos();
    let energy = (1.0 + x * x + p * p) / 2.0 - 0.3 * x * (2.0 * t).sin();
    [t, 1.0, energy, x, p]
}

impl Folder {
    pub(crate) fn summary(&self, out: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{out}/summary.json"))).unwrap()
    }

    pub(crate) fn observables(&self, out: &str) -> Vec<Vec<f64>> {
        let text = self.read(&format!("{out}/observables.csv"));
        let rows = text.strip_prefix("time,norm,energy,position,momentum\n");
        let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
        rows.unwrap().lines().map(row).collect()
    }

    /// The column of this name in a CSV file.
    #[track_caller]
    pub(crate) fn column(&self, file: &str, name: &str) -> Vec<f64> {
        let text = self.read(file);
        let mut rows = text.lines().map(|line| line.split(','));
        let index = rows
            .next()
            .unwrap()
            .position(|cell| cell == name)
            .expect(name);
        rows.map(|mut row| row.nth(index).unwrap().parse().unwrap())
            .collect()
    }

    /// The numbers in a `.npy` file, which must have this element type and shape.
    #[track_caller]
    pub(crate) fn array(&self, name: &str, element: &str, shape: &str) -> Vec<f64> {
        let bytes = fs::read(self.path(name)).unwrap();
        let header =
            format!("{{'descr': '{element}', 'fortran_order': False, 'shape': {shape}, }}");
        assert_eq!(String::from_utf8_lossy(&bytes[10..128]).trim_end(), header);
        let numbers = bytes[128..].as_chunks().0.iter();
        numbers.copied().map(f64::from_le_bytes).collect()
    }

    /// The content of each file in a folder, apart from hidden ones.
    pub(crate) fn files(&self, out: &str) -> BTreeMap<String, Vec<u8>> {
        let entries = fs::read_dir(self.path(out)).unwrap().map(Result::unwrap);
        entries
            .filter_map(|entry| {
                Some((
                    entry.file_name().into_string().ok()?,
                    fs::read(entry.path()).ok()?,
                ))
            })
            .filter(|(name, _)| !name.starts_with('.'))
            .collect()
    }

    /// Checks that two runs left the same bytes, apart from the seconds that they took.
    #[track_caller]
    pub(crate) fn assert_same_results(&self, outs: [&str; 2]) {
        let [a, b] = outs.map(|out| self.files(out));
        assert!(a.keys().eq(b.keys()));
        for name in a.keys().filter(|name| *name != "summary.json") {
            assert!(a[name] == b[name], "{name} differs");
        }
        let [mut a, b] = outs.map(|out| self.summary(out));
        a["seconds"] = b["seconds"].clone();
        assert_eq!(a, b);
    }

    /// Runs with files limited to 16 KiB, which is 15 snapshots, and checks the complaint.
    #[cfg(unix)]
    #[track_caller]
    pub(crate) fn run_out_of_room(&self, line: &str) {
        self.fails_under("ulimit -f 32", line, "limit on the size of a file");
    }

    /// Runs after a shell has set this `limit`, and checks the complaint.
    #[cfg(unix)]
    #[track_caller]
    pub(crate) fn fails_under(&self, limit: &str, line: &str, complaint: &str) {
        let script = format!("{limit}; exec \"$0\" {line}");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_zassenhaus")]);
        let output = shell.current_dir(self.path("")).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{stderr}");
        assert!(stderr.contains(complaint), "{stderr}");
    }
}
