//! What the file of a run ends with.

#[derive(Clone, Copy, Default)]
pub(super) struct Footer {
    /// The number of states.
    pub len: u64,
    /// In a layer, the digest of the sampled steps that lead to it.
    pub digest: u64,
}
