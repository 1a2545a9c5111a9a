//! Clocks and memory gauges for the benchmarks.

use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

/// Each contestant's least time in seconds. They take turns, so that a busy moment hits them alike.
pub fn race<C, T>(contestants: &[C], run: impl Fn(&C) -> T) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; contestants.len()];
    let begun = Instant::now();
    for round in 0..200 {
        if round >= 5 && begun.elapsed() > Duration::from_secs(3) {
            break;
        }
        for (best, contestant) in best.iter_mut().zip(contestants) {
            let start = Instant::now();
            black_box(run(contestant));
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
}

/// The words after `--` on the command line.
pub fn arguments() -> Vec<String> {
    let all = std::env::args().skip(1);
    all.filter(|word| word != "--bench").collect()
}

/// Prints the seconds that `work` takes and this process's peak memory, for [`in_a_child`] to read.
pub fn report_to_parent<T>(work: impl FnOnce() -> T) {
    let start = Instant::now();
    let result = black_box(work());
    let seconds = start.elapsed().as_secs_f64();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kibibytes = peak.and_then(|text| text.trim_end_matches("kB").trim().parse().ok());
    println!("{seconds} {}", kibibytes.unwrap_or(f64::NAN) * 1024.0 / 1e6);
    drop(result);
}

/// Runs this benchmark again in a fresh process, and returns its seconds and peak megabytes.
/// Memory is NaN where the system is not Linux.
pub fn in_a_child(arguments: &[&str], threads: usize) -> (f64, f64) {
    let output = Command::new(std::env::current_exe().unwrap())
        .arg("child")
        .args(arguments)
        .env("RAYON_NUM_THREADS", threads.to_string())
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let text = String::from_utf8(output.stdout).unwrap();
    let (seconds, megabytes) = text.trim().split_once(' ').unwrap();
    (seconds.parse().unwrap(), megabytes.parse().unwrap())
}
