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

/// The mean run of each of two commands. They take turns, and in each turn the second runs `times`
/// times, so that both can be measured for as long and under the same load.
pub fn pair(turns: usize, times: usize, [mut first, mut second]: [Command; 2]) -> [Usage; 2] {
    let mut runs = [Vec::new(), Vec::new()];
    for _ in 0..turns {
        runs[0].push(once(&mut first));
        runs[1].extend((0..times).map(|_| once(&mut second)));
    }
    runs.map(|runs| Usage {
        seconds: runs.iter().map(|run| run.seconds).sum::<f64>() / runs.len() as f64,
        bytes: runs.iter().map(|run| run.bytes).max().unwrap_or(0),
    })
}

pub fn is_installed(program: &str) -> bool {
    let found = Command::new(program).arg("-v").output().is_ok();
    if !found {
        println!("skipped: `{program}` is not installed");
    }
    found
}
