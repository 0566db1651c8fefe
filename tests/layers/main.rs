//! `layers()`, in memory and in folders. These tests are a program of their own, since
//! some of them run it again as a child process, to kill it or to cap its heap.

#[cfg(unix)]
mod children;
mod control;
mod faults;
mod folders;
mod problems;
mod properties;
mod shapes;
mod stored;
