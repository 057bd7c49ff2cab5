//! The processor time and the memory that commands take.

use std::process::{Command, Stdio};

use wait4::Wait4;

#[derive(Clone, Copy)]
pub struct Usage {
    /// User and system time together.
    pub seconds: f64,
    pub bytes: u64,
}

fn once(command: &mut Command) -> Usage {
    let ended = command.stdout(Stdio::null()).spawn().and_then(|mut child| child.wait4());
    let ended = ended.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(ended.status.success(), "{command:?}: {}", ended.status);
    Usage { seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(), bytes: ended.rusage.maxrss }
}

/// The median run of each of two commands. They take turns, so both meet the same load.
pub fn pair(runs: usize, [mut first, mut second]: [Command; 2]) -> [Usage; 2] {
    let (first, second): (Vec<_>, Vec<_>) = (0..runs).map(|_| (once(&mut first), once(&mut second))).unzip();
    [first, second].map(|mut usages| {
        usages.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        usages[runs / 2]
    })
}

pub fn is_installed(program: &str) -> bool {
    let found = Command::new(program).arg("-v").output().is_ok();
    if !found {
        println!("skipped: `{program}` is not installed");
    }
    found
}
