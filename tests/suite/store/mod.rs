//! How states and summaries are stored.

mod calls_of_step;
mod compact;
mod long_paths;
mod storage_modes;
mod summary_reads;
mod until_expanded;
