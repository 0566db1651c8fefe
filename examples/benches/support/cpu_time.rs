//! CPU time, which other programs on the machine disturb less than they do the wall clock.

/// The CPU seconds of this process and of the children that it has waited for.
#[cfg(unix)]
pub fn seconds() -> f64 {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    let used_by = |who| {
        let usage = getrusage(who).expect("the system accounts for CPU time");
        (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6
    };
    used_by(UsageWho::RUSAGE_SELF) + used_by(UsageWho::RUSAGE_CHILDREN)
}

/// Seconds on the wall clock, which stands in for CPU time on this system.
#[cfg(not(unix))]
pub fn seconds() -> f64 {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}
